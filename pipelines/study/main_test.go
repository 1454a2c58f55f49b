//go:build unix

package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/periodize/periodize/internal/shell"
	"github.com/periodize/periodize/internal/stagetest"
)

var stages = []string{"gen", "voxelize", "ingest", "solve", "measure", "reduce", "render"}

func TestMain(m *testing.M) { stagetest.Main(m, append(stages, "study")...) }

// slow starts a parallel test that -short skips, and that needs some outside programs.
func slow(t *testing.T, tools ...string) {
	if testing.Short() {
		t.Skip("takes many seconds")
	}
	for _, tool := range tools {
		if _, err := os.Stat("/usr/sbin/" + tool); err != nil {
			stagetest.Tool(t, tool)
		}
	}
	t.Parallel()
}

// disks is a study of two settings that takes a fraction of a second.
const disks = `samples = 12
[gen]
shape = "disk"
size = [2, 3]
[solve]
conductivity = "0.2,1.2"
`

// A lab is a folder with study.toml, and a copy of study whose stages log their calls.
type lab struct {
	*testing.T
	dir, bin string
}

func newLab(t *testing.T, study string) lab { return labIn(t, t.TempDir(), study) }

func labIn(t *testing.T, dir, study string) lab {
	l := lab{t, dir, filepath.Join(dir, "bin")}
	l.write("study.toml", study)
	for _, stage := range stages {
		l.write("bin/"+stage, fmt.Sprintf("#!/bin/sh\nprintf '%%s\\n' \"$$ %s $*\" >>%s\nexec %s \"$@\"\n",
			stage, shell.Join(filepath.Join(dir, "calls.log")), shell.Join(stagetest.Tool(t, stage))))
	}
	if err := os.Link(stagetest.Tool(t, "study"), filepath.Join(l.bin, "study")); err != nil {
		t.Fatal(err)
	}
	return l
}

// write creates an executable file. A child forked meanwhile would hold it open, and make it busy.
func (l lab) write(name, content string) {
	l.Helper()
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	path := filepath.Join(l.dir, name)
	if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o777)); err != nil {
		l.Fatal(err)
	}
}

func (l lab) read(name string) string {
	l.Helper()
	content, err := os.ReadFile(filepath.Join(l.dir, name))
	if err != nil {
		l.Fatal(err)
	}
	return string(content)
}

func (l lab) edit(old, replacement string) {
	l.write("study.toml", strings.Replace(l.read("study.toml"), old, replacement, 1))
}

func (l lab) glob(pattern string) []string {
	paths, _ := fs.Glob(os.DirFS(l.dir), pattern)
	return paths
}

func (l lab) shell(script string) stagetest.Result { return stagetest.Shell(l, l.dir, script) }

func (l lab) must(script string) string {
	l.Helper()
	return stagetest.MustShell(l, l.dir, script)
}

const run = "bin/study run study.toml -d out"

// calls runs a script, and returns the calls of stages that it made, each as "stage argument…".
func (l lab) calls(script string) string {
	l.Helper()
	l.must(": >calls.log; " + script)
	return regexp.MustCompile(`(?m)^\d+ `).ReplaceAllString(l.read("calls.log"), "")
}

// started reports whether calls has one of any of the stages in a pattern such as "gen|voxelize".
func started(calls, stages string) bool {
	return regexp.MustCompile(`(?m)^(` + stages + `) `).MatchString(calls)
}

// generated counts how often each sample was asked of gen.
func generated(calls string) map[int]int {
	counts := map[int]int{}
	for _, flag := range regexp.MustCompile(`--samples \d+:\d+`).FindAllString(calls, -1) {
		var first, end int
		_, _ = fmt.Sscanf(flag, "--samples %d:%d", &first, &end)
		for sample := first; sample < end; sample++ {
			counts[sample]++
		}
	}
	return counts
}

type statistics struct {
	Case    string
	Partial bool
	Setting map[string]any
	N       int
	Mean    float64
}

func decode[T any](t testing.TB, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return value
}

func (l lab) summary() []statistics { return decode[[]statistics](l, l.read("out/summary.json")) }

func (l lab) contains(text string, wanted ...string) {
	l.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			l.Errorf("%q is not in:\n%.3000s", want, text)
		}
	}
}

func (l lab) same(got, want string) {
	l.Helper()
	if got != want {
		l.Fatalf("got\n%.2000s\nwant\n%.2000s", got, want)
	}
}
