package pipelines

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/periodize/periodize/internal/stagetest"
)

func blocks(t *testing.T, page, language string) (all []string) {
	text, err := os.ReadFile(filepath.Join(stagetest.Root(), page))
	if err != nil {
		t.Fatal(err)
	}
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(string(text), -1) {
		all = append(all, match[1])
	}
	return all
}

func TestTheReadmeAndTheTutorialRunAndPrintWhatTheyShow(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the study quick")
	}
	// The commands run in an empty folder, so the build is pointed at the checkout, and the tests are this one.
	elsewhere := strings.NewReplacer("go build -o bin/", fmt.Sprintf(`go -C %q build -o "$PWD/bin/"`, stagetest.Root()), "go test ./...", ":")
	for _, page := range []string{"README.md", "docs/tutorial.md"} {
		dir, printed := t.TempDir(), ""
		for _, script := range blocks(t, page, "sh") {
			printed += stagetest.MustShell(t, dir, elsewhere.Replace(script))
		}
		if !strings.Contains(printed, "Report: ") {
			t.Errorf("%s never gets to a study's report:\n%s", page, printed)
		}
		for _, shown := range blocks(t, page, "text") {
			if runtime.GOARCH == "amd64" && !strings.Contains(printed, shown) { // samples differ between architectures
				t.Errorf("%s shows\n%s\nbut its commands print\n%s", page, shown, printed)
			}
		}
	}
}

func TestThePythonSnippetsReadWhatTheStagesWrite(t *testing.T) {
	dir, python := t.TempDir(), stagetest.Python(t, "numpy", "zstandard")
	stagetest.Tool(t, "zstd")
	stagetest.MustShell(t, dir, `
		gen --shape sphere --size 2 --samples 2 --format csv -o spheres.csv
		gen --shape sphere --size 2 --samples 2 | voxelize | tee spheres.grid | solve -o spheres.jsonl
		zstd -d spheres.grid -o spheres.npy`)
	printed := ""
	for _, snippet := range blocks(t, "docs/formats.md", "python") {
		if !strings.Contains(snippet, "pyarrow") { // which Debian lacks
			printed += stagetest.MustShell(t, dir, fmt.Sprintf("%q - <<'END'\n%sEND", python, snippet))
		}
	}
	// The radius at which a sphere fills 0.3, the fractions of the first grid and of both, and the conductivities.
	want := `^0\.41528\d+\n\(32, 32, 32\) 0\.(29|30)\d*\n0 0\.(29|30)\d*\n1 0\.(29|30)\d*\n\[0\.3\d+, 0\.3\d+\]\n$`
	if !regexp.MustCompile(want).MatchString(printed) {
		t.Errorf("the snippets print\n%s", printed)
	}
	// A third at 4 and two thirds at 1, in series.
	if got := stagetest.MustShell(t, dir, "solve --conductivity 1,4 layers.npy"); !strings.Contains(got, `"xx":1.3333`) {
		t.Errorf("the layers give %s", got)
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(stagetest.Root(), "docs", "*.md"))
	for _, page := range append(pages, filepath.Join(stagetest.Root(), "README.md")) {
		text, _ := os.ReadFile(page)
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`).FindAllStringSubmatch(string(text), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			content, err := os.ReadFile(target)
			heading := regexp.MustCompile(`(?mi)^#+ ` + strings.ReplaceAll(link[2], "-", `\W+`) + `\W*$`)
			if err != nil || link[2] != "" && !heading.Match(content) {
				t.Errorf("%s: %s leads nowhere", page, link[0])
			}
		}
	}
}
