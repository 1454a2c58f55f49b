package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/periodize/periodize/formats/particles"
	"github.com/periodize/periodize/internal/stagetest"
)

func TestMain(m *testing.M) { stagetest.Main(m, "gen") }

func TestASampleDependsOnlyOnSettingSeedAndIndex(t *testing.T) {
	for _, flags := range []string{
		"--shape sphere --size 4 --protocol poisson",
		"--shape disk --size 5 --fraction 0.82 --gap 0",
		"--shape disk --size 6,3 --method rsa --protocol snapshot --lognormal 0.3",
		"--shape fiber --size 1.2 --fraction 0.08 --orientation 0.6,0.4,0",
	} {
		run := func(script string) string {
			return stagetest.MustShell(t, t.TempDir(), fmt.Sprintf(`g() { gen %s --format csv "$@"; }; %s`, flags, script))
		}
		whole := run("g --samples 6 --threads 1")
		if whole != run("g --samples 0:2 --threads 2; g --samples 2:6 --threads 3 | tail -n +2") {
			t.Errorf("%s: threads or ranges change the samples", flags)
		}
		if whole != run("PERIODIZE_CPU=generic g --samples 6") {
			t.Errorf("%s: the plain kernels give other samples", flags)
		}
		if whole == run("g --samples 6 --seed 2") {
			t.Errorf("%s: the seed changes nothing", flags)
		}
	}
}

// Users name samples by seed and index, so the random stream may never change.
func TestTheStreamIsStable(t *testing.T) {
	const want = "sample,x,y,radius\n3,1.8357682649672236,0.3027009779566967,0.5\n"
	got := stagetest.MustShell(t, t.TempDir(), "gen --shape disk --size 2 --count 1 --diameter 1 --seed 7 --samples 3:4 --format csv")
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestArrowFileDescribesItsEnsemble(t *testing.T) {
	out := stagetest.MustShell(t, t.TempDir(), `printf 'length,share\n0.5,50\n1.5,50\n' > t.csv
		gen --shape fiber --size 1,1,2 --protocol snapshot --size-table t.csv --fraction 0.05 --coating 0.001 \
			--orientation 0.25,0.25,0.5 --seed 9 --samples 4:6`)
	reader, err := particles.NewReader(strings.NewReader(out))
	if err != nil {
		t.Fatal(err)
	}
	const want = `{"shape":"fiber","protocol":"snapshot","size":"1,1,2","aspect":20,"coating":0.001,"count":52,"diameter":0.05,` +
		`"fraction":0.05,"gap":0.2,"method":"sam","orientation":"0.25,0.25,0.5","size-table":"0.5:0.5,1.5:0.5"}`
	if h := reader.Header(); h.Setting.Key() != want || h.Periodic || h.Seed != 9 || h.First != 4 || h.End != 6 {
		t.Errorf("header %+v", h)
	}
	if s, err := reader.Read(); err != nil || s.Index != 4 || s.Attempts < 1 || s.Coating[0] != 0.001 {
		t.Errorf("first sample %+v, %v", s, err)
	}
}

func TestARefusalNamesAFractionThatIsReached(t *testing.T) {
	for _, c := range []struct{ flags, fraction string }{
		{"--shape sphere --size 14", "0.4"},
		{"--shape disk --size 3", "0.65"},
		{"--shape disk --size 50 --method rsa", "0.5"},
		{"--shape fiber --size 1.1 --aspect 10", "0.7"},
	} {
		refusal := stagetest.Shell(t, t.TempDir(), "gen --format csv "+c.flags+" --fraction "+c.fraction)
		reach := regexp.MustCompile(`reaches (0\.\d+)`).FindStringSubmatch(refusal.Stderr)
		if refusal.Status != 1 || reach == nil {
			t.Fatalf("%s: status %d, %s", c.flags, refusal.Status, refusal.Stderr)
		}
		stagetest.MustShell(t, t.TempDir(), "gen -o reached.arrow "+c.flags+" --fraction "+reach[1])
	}
}

func TestBadCallsGetOneLineAndNoFile(t *testing.T) {
	for _, c := range []struct {
		flags  string
		status int
		cause  string
	}{
		{"--shape sphere --size 100000", 2, "limit"},
		{"--shape fiber --size 100000", 2, "limit"},
		{"--shape sphere --size 4 --diameter 1e-6 --fraction 0.1", 2, "limit"},
		{"--shape sphere --size NaN", 2, "--size"},
		{"--shape sphere --size 4,4", 2, "--size"},
		{"--shape sphere --size 4x4x4", 2, "not a number"},
		{"--shape sphere --size 4 --fraction 30", 2, "0.3 for 30%"},
		{"--shape sphere --size 4 --count 0", 2, "--count"},
		{"--shape sphere --size 4 --gap -1", 2, "--gap"},
		{"--shape sphere --size 4 --count 5 --fraction 0.1 --diameter 1", 2, "leave one out"},
		{"--shape sphere --size 1 --fraction 0.1 --diameter 1", 2, "too small"},
		{"--shape sphere --size 4 --samples 5:5", 2, "range"},
		{"--shape sphere --size 4 --aspect 5", 2, "--shape fiber"},
		{"--shape sphere --size 4 --method sam", 2, "for fibres"},
		{"--shape fiber --size 2 --orientation 1,1,1", 2, "sum to 1"},
		{"--shape fiber --size 2 --stop-after 1", 2, "--stop-after"},
		{"--shape fiber --size 0.001", 2, "larger --size"},
		{"--shape fiber --size 1 --orientation 1,0,0", 1, "own images"},
		{"--shape sphere --size 4 --diameter 9", 1, "out of reach"},
		{"--shape sphere --size 2 --fraction 0.42", 1, "sample 0"},
		{"--shape sphere --size 4 --size-table missing.csv", 1, "missing.csv"},
	} {
		dir := t.TempDir()
		result := stagetest.Shell(t, dir, "gen -o out.arrow "+c.flags)
		if result.Status != c.status || !strings.Contains(result.Stderr, c.cause) || strings.Count(result.Stderr, "\n") != 1 {
			t.Errorf("%s: status %d, %q", c.flags, result.Status, result.Stderr)
		}
		if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
			t.Errorf("%s: leaves %v, %v", c.flags, left, err)
		}
	}
}

func FuzzSampleRange(f *testing.F) {
	f.Add("10")
	f.Add("3:7")
	f.Fuzz(func(t *testing.T, text string) {
		var r sampleRange
		if r.UnmarshalText([]byte(text)) == nil && (r.first < 0 || r.first >= r.end || r.end > maxSample) {
			t.Errorf("%q gives %+v", text, r)
		}
	})
}
