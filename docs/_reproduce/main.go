// Command _reproduce fills the tables of docs/reproduction.md from the folders of three studies, and copies
// their summaries and some plots beside it. Run it through "just reproduce".
package main

import (
	"encoding/base64"
	"flag"
	"fmt"
	"html"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

const (
	page   = "docs/reproduction.md"
	folder = "docs/reproduction"
)

func main() {
	runs := flag.String("runs", "runs", "the folder that holds paper, section5 and nyquist")
	tables := flag.String("tables", "../shared/paper/tables.csv", "the rows of the paper's tables")
	flag.Parse()
	log.SetFlags(0)
	paper, section5 := readStudy(*runs, "paper", "paper"), readStudy(*runs, "section5", "section5")
	nyquist, published := readStudy(*runs, "nyquist", folder+"/nyquist.toml"), readPublished(*tables)
	text := string(must(os.ReadFile(page)))
	text = fill(text, map[string]string{
		"sphere": rowsTables(paper, published, "sphere"), "disk": rowsTables(paper, published, "disk"),
		"fiber": rowsTables(paper, published, "fiber"), "rates": ratesTable(paper, published),
		"scatter": scatterTable(section5), "sweeps": sweepsTable(section5), "nyquist": nyquistTable(nyquist),
		"cost": costTable(paper, published, section5, nyquist),
	})
	check(os.WriteFile(page, []byte(text), 0o666))
	for _, s := range []*study{paper, section5, nyquist} {
		check(os.WriteFile(filepath.Join(folder, s.name+".csv"), s.csv(), 0o666))
	}
	copyPlots(text, *runs)
}

// fill replaces what stands between <!-- table NAME --> and <!-- end -->.
func fill(text string, tables map[string]string) string {
	slot := regexp.MustCompile(`(?s)<!-- table (\w+) -->.*?<!-- end -->`)
	return slot.ReplaceAllStringFunc(text, func(old string) string {
		name := slot.FindStringSubmatch(old)[1]
		if tables[name] == "" {
			log.Fatalf("%s asks for a table %q, and there is none", page, name)
		}
		return fmt.Sprintf("<!-- table %s -->\n\n%s\n<!-- end -->", name, tables[name])
	})
}

// copyPlots saves each plot that the page shows as reproduction/STUDY.N.NAME.svg: the Nth of that name, from 0,
// in the study's report.
func copyPlots(text, runs string) {
	for _, link := range regexp.MustCompile(`reproduction/((\w+)\.(\d+)\.([\w-]+\.svg))`).FindAllStringSubmatch(text, -1) {
		report := html.UnescapeString(string(must(os.ReadFile(filepath.Join(runs, link[2], "report.html")))))
		plots := regexp.MustCompile(`base64,([^"]+)" download="`+regexp.QuoteMeta(link[4])).FindAllStringSubmatch(report, -1)
		if index := int(number(link[3])); index < len(plots) {
			check(os.WriteFile(filepath.Join(folder, link[1]), must(base64.StdEncoding.DecodeString(plots[index][1])), 0o666))
		} else {
			log.Fatalf("the report of %s lacks the plot %s", link[2], link[1])
		}
	}
}

// A table is Markdown, with its first columns to the left and the rest to the right.
type table struct{ strings.Builder }

func newTable(left int, columns ...string) *table {
	t := &table{}
	t.row(columns...)
	t.WriteString("|" + strings.Repeat("---|", left) + strings.Repeat("--:|", len(columns)-left) + "\n")
	return t
}

func (t *table) row(cells ...string) { t.WriteString("| " + strings.Join(cells, " | ") + " |\n") }

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
