package pipelines

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/periodize/periodize/internal/stagetest"
)

func TestMain(m *testing.M) {
	stagetest.Main(m, "gen", "voxelize", "solve", "reduce", "ingest", "measure", "render", "study")
}

type statistics struct{ N, Mean, SD float64 }

func published(t *testing.T) map[string]statistics {
	file, err := os.Open(stagetest.Shared(t, "paper/tables.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	byFlags := map[string]statistics{}
	for _, row := range rows[1:] {
		number := func(column int) float64 {
			x, err := strconv.ParseFloat(row[column], 64)
			if err != nil {
				t.Fatal(err)
			}
			return x
		}
		byFlags[fmt.Sprintf("--shape %s --protocol %s --size %s", row[0], row[1], row[2])] = statistics{number(4), number(5), number(6)}
	}
	return byFlags
}

func TestRowsOfThePaper(t *testing.T) {
	if testing.Short() {
		t.Skip("solves 6,000 cells")
	}
	paper := published(t)
	for _, cell := range []string{"sphere --protocol %s --size 4", "disk --protocol %s --size 4", "disk --protocol %s --size 16"} {
		for _, protocol := range []string{"periodized", "snapshot"} {
			flags := "--shape " + fmt.Sprintf(cell, protocol)
			var rows []statistics
			output := stagetest.MustShell(t, "", "gen "+flags+" --samples 1000 | voxelize | solve | reduce --format json --expect 1000")
			if err := json.Unmarshal([]byte(output), &rows); err != nil {
				t.Fatal(err)
			}
			got, want := rows[0], paper[flags]
			if !(math.Abs(got.Mean-want.Mean) <= 4*want.SD/math.Sqrt(got.N) && math.Abs(got.SD/want.SD-1) <= 0.15) {
				t.Errorf("%s: got %+v, the paper has %+v", flags, got, want)
			}
		}
	}
}
