package machine

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestLimitsComeFromTheTightestGroup(t *testing.T) {
	const meminfo = "MemTotal: 9000000 kB\nMemAvailable: 4000000 kB\n"
	for name, c := range map[string]struct {
		files  map[string]string
		cores  int
		memory int64
	}{
		"nothing to read": {nil, math.MaxInt, math.MaxInt64},
		"no limits": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "0::/job\n",
			"sys/fs/cgroup/job/memory.max": "max\n", "sys/fs/cgroup/job/cpu.max": "max 100000\n",
		}, math.MaxInt, 4096000000},
		"version 2, limited above": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max": "max\n", "sys/fs/cgroup/job/memory.max": "1000\n",
			"sys/fs/cgroup/job/memory.stat": "anon 300\nfile 600\n", "sys/fs/cgroup/job/cpu.max": "150000 100000\n",
		}, 2, 700},
		"version 1, in a container": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "5:memory:/docker/a\n3:cpu,cpuacct:/docker/a\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "5000\n", "sys/fs/cgroup/memory/memory.stat": "rss 1\ntotal_rss 2000\n",
			"sys/fs/cgroup/cpu/cpu.cfs_quota_us": "50000\n", "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
		}, 1, 3000},
	} {
		files := fstest.MapFS{}
		for path, content := range c.files {
			files[path] = &fstest.MapFile{Data: []byte(content)}
		}
		if s := (system{files}); s.quotaCores() != c.cores || s.memory() != c.memory {
			t.Errorf("%s: %d cores and %d bytes, want %d and %d", name, s.quotaCores(), s.memory(), c.cores, c.memory)
		}
	}
}
