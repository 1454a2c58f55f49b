package stagetest

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"testing"
)

// Racing reports whether the tests run under the race detector. The commands then do too.
func Racing() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// Build compiles the named commands into dir.
func Build(dir string, commands ...string) error {
	args := []string{"build", "-ldflags=-w", fmt.Sprint("-race=", Racing()), "-o", dir + string(filepath.Separator)}
	for _, command := range commands {
		if command == "study" {
			args = append(args, "./pipelines/study")
		} else {
			args = append(args, "./stages/"+command)
		}
	}
	build := exec.Command("go", args...)
	build.Dir = Root()
	if output, err := build.CombinedOutput(); err != nil {
		return errors.Join(err, errors.New(string(output)))
	}
	return nil
}

// Main builds the named commands, puts them first on PATH, runs the tests and exits. A race in any
// command fails the run, also where a test expects that command to fail.
func Main(m *testing.M, commands ...string) {
	status, err := runWith(m, commands)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		status = 1
	}
	os.Exit(status)
}

func runWith(m *testing.M, commands []string) (status int, err error) {
	dir, err := os.MkdirTemp("", "periodize-bin-")
	if err != nil {
		return 0, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	raceLog := filepath.Join(dir, "race")
	if err := errors.Join(
		Build(dir, commands...),
		os.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH")),
		os.Setenv("GORACE", "atexit_sleep_ms=0 log_path="+raceLog),
	); err != nil {
		return 0, err
	}
	status = m.Run()
	races, err := filepath.Glob(raceLog + ".*")
	for _, race := range races {
		text, unread := os.ReadFile(race)
		err = errors.Join(err, unread, errors.New(string(text)))
	}
	return status, err
}
