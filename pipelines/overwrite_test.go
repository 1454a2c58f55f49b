package pipelines

import (
	"testing"

	"github.com/periodize/periodize/internal/stagetest"
)

func TestNoCommandWritesOverItsInput(t *testing.T) {
	dir := t.TempDir()
	stagetest.MustShell(t, dir, `
		printf 'diameter,share\n0.5,1\n' > sizes.csv
		gen --shape disk --size 2 | tee particles | voxelize | tee grids | solve -o records
		render grids -o scan.npy; ln -s grids link`)
	var refusals []stagetest.Refusal
	for _, script := range []string{
		"gen --shape disk --size 2 --size-table sizes.csv -o sizes.csv", "voxelize particles -o ./particles",
		"solve grids -o link", "measure -o grids < grids", "ingest scan.npy -o scan.npy", "render scan.npy -o scan.npy",
		"reduce records -o records", "reduce --reference records --report records < /dev/null",
	} {
		refusals = append(refusals, stagetest.Refusal{Script: script, Status: 2, Says: "is an input"})
	}
	stagetest.Refuses(t, dir, refusals)
}
