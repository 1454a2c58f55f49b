package pipelines

import (
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"testing"

	"github.com/periodize/periodize/internal/stagetest"
)

func TestSmallInputsThatAskForMuchAreRefusedUnderACap(t *testing.T) {
	if stagetest.Racing() {
		t.Skip("the race detector's own memory exceeds the cap")
	}
	dir := t.TempDir()
	stagetest.MustShell(t, dir, `
		printf '\x93NUMPY\x01\x00\x76\x00%-117s\n' "{'descr': '|u1', 'fortran_order': False, 'shape': (4000, 4000, 4000), }" > huge.npy
		{ printf '{"a":'; head -c 1000000 /dev/zero | tr '\0' '['; echo; } > deep.jsonl
		printf 'x,y,z,radius\n1,1,1,1\n' > one.csv
		list="[$(seq -s, 1000)]"
		printf 'samples = 1\n[gen]\nshape = "disk"\nsize = %s\nseed = %s\ncount = %s\n' $list $list $list > sweep.toml`)
	refusals := []stagetest.Refusal{
		{"solve huge.npy", 1, "huge.npy|cut short"},
		{"measure huge.npy", 1, "huge.npy|cut short"},
		{"ingest huge.npy -o out", 1, "huge.npy"},
		{"render huge.npy -o out.png", 1, "huge.npy"},
		{"reduce deep.jsonl", 1, "deep.jsonl|line 1"},
		{"gen --shape sphere --size 100000 -o out", 2, "particles"},
		{"voxelize one.csv --cell 100000,100000,100000 -o out", 1, "voxels"},
		{"study run sweep.toml", 1, "sweep.toml|settings"},
	}
	for i := range refusals {
		refusals[i].Script = "ulimit -d 1000000; " + refusals[i].Script
	}
	stagetest.Refuses(t, dir, refusals)
}

// peakKilobytes runs a command from one file to the next, and returns its largest resident set.
func peakKilobytes(t *testing.T, dir string, args ...string) int64 {
	command := exec.Command(args[0], args[1:]...)
	command.Dir, command.Stderr = dir, os.Stderr
	if err := command.Run(); err != nil {
		t.Fatal(args, err)
	}
	return command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
}

func TestMemoryIsFlatInTheNumberOfSamples(t *testing.T) {
	if testing.Short() {
		t.Skip("solves 100,000 cells")
	}
	peaks := func(samples int) map[string]int64 {
		dir, peak := t.TempDir(), map[string]int64{}
		for _, args := range [][]string{
			{"gen", "--shape=disk", "--size=1", fmt.Sprint("--samples=", samples), "--threads=2", "-o", "particles"},
			{"voxelize", "particles", "--resolution=8", "--threads=2", "-o", "grids"},
			{"solve", "grids", "--threads=2", "-o", "records"},
			{"reduce", "records", fmt.Sprint("--expect=", samples), "-o", "table"},
		} {
			peak[args[0]] = peakKilobytes(t, dir, args...)
		}
		return peak
	}
	few, many := peaks(1000), peaks(100_000)
	for stage, kilobytes := range many {
		if perSample := (kilobytes - few[stage]) * 1024 / 99_000; perSample > 200 { // a record alone takes 500
			t.Errorf("%s grows from %d to %d kB", stage, few[stage], kilobytes)
		}
	}
}
