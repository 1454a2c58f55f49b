// Package stagetest lets tests use the commands as users do, beside outside programs and data.
package stagetest

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Root returns the top folder of the checkout.
func Root() string { return root }

// root is found before any test can leave the folder of its package.
var root = func() string {
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	panic("the tests must start inside the checkout")
}()

// A Result is what a shell script left.
type Result struct {
	Stdout, Stderr string
	Status         int
}

// Shell runs a script in dir under bash, with errexit and pipefail.
func Shell(t testing.TB, dir, script string) Result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	shell := exec.Command(Tool(t, "bash"), "-e", "-o", "pipefail", "-c", script)
	shell.Dir, shell.Stdout, shell.Stderr = dir, &stdout, &stderr
	var exit *exec.ExitError
	if err := shell.Run(); err != nil && !errors.As(err, &exit) {
		t.Fatal(err)
	}
	return Result{stdout.String(), stderr.String(), shell.ProcessState.ExitCode()}
}

// MustShell is [Shell] for a script that has to succeed. It returns the standard output.
func MustShell(t testing.TB, dir, script string) string {
	t.Helper()
	result := Shell(t, dir, script)
	if result.Status != 0 {
		t.Fatalf("%s\nexit status %d: %s", script, result.Status, result.Stderr)
	}
	return result.Stdout
}

// A Refusal is a script that must fail with one line on standard error.
type Refusal = struct {
	Script string
	Status int
	Says   string // what the line holds, in parts split by |
}

// Refuses runs each script in dir, and checks that none leaves a file there.
func Refuses(t *testing.T, dir string, refusals []Refusal) {
	t.Helper()
	before, _ := filepath.Glob(filepath.Join(dir, "*"))
	for _, c := range refusals {
		r := Shell(t, dir, c.Script)
		missing := func(part string) bool { return !strings.Contains(r.Stderr, part) }
		if r.Status != c.Status || strings.Count(r.Stderr, "\n") != 1 || slices.ContainsFunc(strings.Split(c.Says, "|"), missing) {
			t.Errorf("%s: status %d, said %q; want %d, %q", c.Script, r.Status, r.Stderr, c.Status, c.Says)
		}
	}
	if after, _ := filepath.Glob(filepath.Join(dir, "*")); !slices.Equal(before, after) {
		t.Errorf("failures left files: %v became %v", before, after)
	}
}

// Tool returns the path of an outside program. See [Missing] for where there is none.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name)
	}
	return path
}

// Python returns an interpreter that can import the given modules.
func Python(t testing.TB, modules ...string) string {
	t.Helper()
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import "+strings.Join(modules, ",")).Run() == nil {
			return python
		}
	}
	Missing(t, "Python with "+strings.Join(modules, " and "))
	return ""
}

// Shared returns the path of a file in the folder of reference data, "shared" beside the checkout.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(), "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		Missing(t, "../shared/"+name)
	}
	return path
}

// Missing skips a test that lacks something. With CI=true it fails instead, so that no check goes
// unrun unnoticed.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is missing", what)
	}
	t.Skipf("%s is missing", what)
}
