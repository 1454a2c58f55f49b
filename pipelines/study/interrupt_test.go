//go:build unix

package main

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/periodize/periodize/internal/stagetest"
)

// manyTasks has six short tasks.
const manyTasks = `samples = 20
[gen]
shape = "disk"
protocol = ["periodized", "snapshot"]
size = [2, 3, 4]
`

func (l lab) start(args ...string) *exec.Cmd {
	study := exec.Command(filepath.Join(l.bin, "study"), args...)
	study.Dir = l.dir
	if err := study.Start(); err != nil {
		l.Fatal(err)
	}
	return study
}

func (l lab) await(what string, happened func() bool) {
	l.Helper()
	for deadline := time.Now().Add(time.Minute); !happened(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			l.Fatalf("still waiting for %s", what)
		}
	}
}

// Each kill comes a random time after a random number of stages have started work, so the kills
// spread over tasks and reducing on a machine of any speed.
func TestTwentyKillsLoseNothing(t *testing.T) {
	slow(t)
	l := newLab(t, manyTasks)
	l.must("bin/study run study.toml -d unbroken")
	want := l.read("unbroken/summary.json")
	random := rand.New(rand.NewPCG(1, 2))
	working, midway := regexp.MustCompile(`--threads|--format|--report`), 0
	for kills := 0; kills < 20; {
		l.write("calls.log", "")
		study := l.start("run", "study.toml", "-d", "out", "-j", "2")
		ended := make(chan struct{})
		go func() {
			_ = study.Wait()
			close(ended)
		}()
		calls := random.IntN(13)
		l.await("stages", func() bool {
			return len(l.glob("out/summary.json")) > 0 || len(working.FindAllString(l.read("calls.log"), -1)) >= calls
		})
		time.Sleep(time.Duration(random.IntN(20_000)) * time.Microsecond)
		_ = study.Process.Kill()
		if <-ended; !study.ProcessState.Exited() {
			kills++
		}
		if done := len(l.glob("out/cache/records/*/*.receipt")); done > 0 && done < 6 {
			midway++
		}
		if len(l.glob("out/summary.json")) > 0 {
			l.same(l.read("out/summary.json"), want)
			l.must("rm -r out/summary.json out/cache/{particles,grids,records}")
		}
	}
	l.must(run)
	l.same(l.read("out/summary.json"), want)
	if left := append(l.glob("out/cache/tmp/*/*"), l.glob("out/.*")...); len(left) > 0 || midway < 3 {
		t.Errorf("%d kills came midway, and left %v", midway, left)
	}
}

func TestCtrlCLeavesNoChild(t *testing.T) {
	stagetest.Tool(t, "ps")
	t.Parallel()
	l := newLab(t, strings.Replace(disks, "12", "100000", 1)+"command = './stubborn'")
	l.write("stubborn", "#!/bin/sh\ntrap '' INT TERM\nsleep 600 &\necho \"$! sleep\n$$ stubborn\" >>calls.log\nwait\n")
	l.write("calls.log", "")
	study := l.start("run", "study.toml", "-d", "out", "-j", "2")
	l.await("two tasks", func() bool { return strings.Count(l.read("calls.log"), "stubborn") == 2 })
	_ = study.Process.Signal(os.Interrupt)
	if _ = study.Wait(); study.ProcessState.ExitCode() != 128+int(syscall.SIGINT) {
		t.Errorf("study ended with %v", study.ProcessState)
	}
	pids := strings.Join(regexp.MustCompile(`(?m)^\d+`).FindAllString(l.read("calls.log"), -1), ",")
	l.await("the children to die", func() bool { return l.shell("ps -o stat= -p "+pids+" | grep -v Z").Stdout == "" })
	if left := append(l.glob("out/cache/tmp/*/*"), l.glob("out/cache/failed/*")...); len(left) > 0 {
		t.Errorf("it left %v", left)
	}
}

func TestTwoRunsShareAFolder(t *testing.T) {
	t.Parallel()
	l := newLab(t, manyTasks)
	l.must("bin/study run study.toml -d alone")
	calls := l.calls(run + " -j 1 & first=$!; " + run + " -j 3; wait $first")
	l.same(l.read("out/summary.json"), l.read("alone/summary.json"))
	if times := generated(calls)[19]; times != 6 {
		t.Errorf("the last sample of six settings was generated %d times", times)
	}
}
