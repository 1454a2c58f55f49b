package machine

import (
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// system is the root of a file tree that holds proc and sys.
type system struct{ fs.FS }

func host() system { return system{os.DirFS("/")} }

func quotaCores() int { return host().quotaCores() }

func availableMemory() int64 {
	s := host()
	return min(s.memory(), s.roomUnder(unix.RLIMIT_AS, "VmSize:"), s.roomUnder(unix.RLIMIT_DATA, "VmData:"))
}

func (s system) quotaCores() int {
	cores := math.MaxInt
	limit := func(quota, period int64) {
		if quota > 0 && period > 0 {
			cores = min(cores, int((quota+period-1)/period))
		}
	}
	for _, dir := range s.cgroups("") {
		if words := s.words(dir + "/cpu.max"); len(words) == 2 {
			limit(parse(words[0]), parse(words[1]))
		}
	}
	for _, dir := range s.cgroups("cpu") {
		limit(s.number(dir+"/cpu.cfs_quota_us", ""), s.number(dir+"/cpu.cfs_period_us", ""))
	}
	return cores
}

func (s system) memory() int64 {
	room := int64(math.MaxInt64)
	if kilobytes := s.number("proc/meminfo", "MemAvailable:"); kilobytes >= 0 {
		room = kilobytes << 10
	}
	// Only anonymous pages count as used: the kernel evicts cached files before it kills.
	for _, version := range []struct{ controller, limit, used string }{
		{"", "memory.max", "anon"},
		{"memory", "memory.limit_in_bytes", "total_rss"},
	} {
		for _, dir := range s.cgroups(version.controller) {
			if limit := s.number(dir+"/"+version.limit, ""); limit >= 0 {
				room = min(room, limit-max(0, s.number(dir+"/memory.stat", version.used)))
			}
		}
	}
	return max(0, room)
}

// roomUnder returns what is left of a resource limit, whose use stands under key in the process's status.
func (s system) roomUnder(resource int, key string) int64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil || limit.Cur > math.MaxInt64 {
		return math.MaxInt64
	}
	return max(0, int64(limit.Cur)-s.number("proc/self/status", key)<<10)
}

// cgroups lists the folders of the process's control group and its ancestors. Version 2 has the
// controller "".
func (s system) cgroups(controller string) (dirs []string) {
	for _, line := range s.words("proc/self/cgroup") {
		parts := strings.SplitN(line, ":", 3)
		if len(parts) < 3 || !slices.Contains(strings.Split(parts[1], ","), controller) {
			continue
		}
		for group := path.Clean("/" + parts[2]); ; group = path.Dir(group) {
			dirs = append(dirs, path.Join("sys/fs/cgroup", controller, group))
			if group == "/" {
				break
			}
		}
	}
	return dirs
}

// number returns the number that follows key in a file, the first word for key "", or else -1.
func (s system) number(name, key string) int64 {
	words := s.words(name)
	at := slices.Index(words, key) + 1
	if at == len(words) || at == 0 && key != "" {
		return -1
	}
	return parse(words[at])
}

func (s system) words(name string) []string {
	content, _ := fs.ReadFile(s, name) // a file that is absent sets no limit
	return strings.Fields(string(content))
}

func parse(word string) int64 {
	number, err := strconv.ParseInt(word, 10, 64)
	if err != nil {
		return -1
	}
	return number
}
