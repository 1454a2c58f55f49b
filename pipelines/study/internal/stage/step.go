// Package stage turns the sections of a study into calls of executables, vetted before any work.
package stage

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/periodize/periodize/pipelines/study/internal/cache"
)

// A Step is one call of a stage.
type Step struct {
	Stage   string   `json:"stage"`
	Program []string `json:"program"` // the executable, and the other words of a user's command
	Args    []string `json:"args"`
	// Identity covers the program, the options and the content of the files that they name.
	Identity string `json:"identity"`
	// Files holds the checksum of each of those files, by path.
	Files    map[string]string `json:"files"`
	Threaded bool              `json:"threaded,omitempty"` // it takes --threads
}

// Command returns the words of the call, with more flags. With 0 threads the stage chooses.
func (s Step) Command(threads int, flags ...string) []string {
	if s.Threaded && threads > 0 {
		flags = slices.Concat(flags, []string{"--threads", strconv.Itoa(threads)})
	}
	return slices.Concat(s.Program, s.Args, flags)
}

// Without returns the step with some flags left out. Its identity stays that of the whole.
func (s Step) Without(flags ...string) Step {
	dropping := false
	s.Args = slices.DeleteFunc(slices.Clone(s.Args), func(arg string) bool {
		if name, _, _ := strings.Cut(arg, "="); strings.HasPrefix(arg, "--") { // as no separate value is
			dropping = slices.Contains(flags, name)
		}
		return dropping
	})
	return s
}

// Flag returns the value of a flag, or "" if the step has none.
func (s Step) Flag(name string) string {
	for i, arg := range s.Args {
		if value, ok := strings.CutPrefix(arg, name+"="); ok {
			return value
		} else if arg == name && i+1 < len(s.Args) {
			return s.Args[i+1]
		}
	}
	return ""
}

// Verify returns an error if a program or an input is no longer what a step's identity says.
func Verify(steps []Step) error {
	files := map[string]string{}
	for _, step := range steps {
		maps.Copy(files, step.Files)
	}
	for _, path := range slices.Sorted(maps.Keys(files)) {
		sum, err := contentSum(path)
		if err != nil {
			return err
		}
		if sum != files[path] {
			return fmt.Errorf("%s has changed since the study was exported: export it again", path)
		}
	}
	return nil
}

// contentSum returns the checksum of a file, or of the names and content of a folder's visible files.
func contentSum(path string) (string, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return "", err
	case info.Mode().IsRegular():
		return cache.FileSum(path)
	case !info.IsDir():
		return "", fmt.Errorf("%s is neither a file nor a folder", path)
	}
	entries, err := os.ReadDir(path)
	sums := map[string]string{}
	for _, entry := range entries {
		if file := filepath.Join(path, entry.Name()); err == nil && isFile(file) && !strings.HasPrefix(entry.Name(), ".") {
			sums[entry.Name()], err = cache.FileSum(file)
		}
	}
	return cache.Key(sums), err
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
