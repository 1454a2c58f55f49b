package shell

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/periodize/periodize/internal/stagetest"
)

var words = rapid.SliceOfN(rapid.StringOf(rapid.RuneFrom([]rune("ab =$#'\"\\`;|&*~{}()!\n\té"))), 1, 5)

func TestShellReadsJoinedWordsBack(t *testing.T) {
	sh := stagetest.Tool(t, "sh")
	rapid.Check(t, func(t *rapid.T) {
		want := words.Draw(t, "words")
		output, err := exec.Command(sh, "-c", `printf '%s\0' `+Join(want...)).Output()
		if got := strings.Split(strings.TrimSuffix(string(output), "\x00"), "\x00"); err != nil || !slices.Equal(got, want) {
			t.Fatalf("sh read %q (%v), want %q", got, err, want)
		}
	})
}

func TestSplit(t *testing.T) {
	for text, want := range map[string][]string{
		`python3  solver.py --tol=1e-3`: {"python3", "solver.py", "--tol=1e-3"},
		`"my solver" 'a "b"' c\ d ''`:   {"my solver", `a "b"`, "c d", ""},
		`sh -c 'a | b' $HOME #x`:        {"sh", "-c", "a | b", "$HOME", "#x"},
		`C:\tools\solver.exe`:           {`C:\tools\solver.exe`},
		`a | b`:                         nil,
		`a 'b`:                          nil,
	} {
		if got, err := Split(text); !slices.Equal(got, want) || (err == nil) != (want != nil) {
			t.Errorf("Split(%s) = %q, %v; want %q", text, got, err, want)
		}
	}
}

func FuzzSplit(f *testing.F) {
	f.Add(`a 'b c' "d\"" e\ f ''`)
	f.Fuzz(func(t *testing.T, text string) {
		want, err := Split(text)
		if err != nil {
			return
		}
		if got, err := Split(Join(want...)); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%q came back as %q, %v", want, got, err)
		}
	})
}
