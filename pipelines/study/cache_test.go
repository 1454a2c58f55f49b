//go:build unix

package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestOnlyWhatChangedIsComputed(t *testing.T) {
	t.Parallel()
	l := newLab(t, disks)
	l.must(run)
	first := l.read("out/summary.json")
	const allButReduce = "gen|voxelize|solve|render"
	if calls := l.calls(run); started(calls, allButReduce) || !started(calls, "reduce") {
		t.Errorf("with nothing changed:\n%s", calls)
	}

	l.edit("0.2,1.2", "0.2,5")
	if calls := l.calls(run); started(calls, "gen|voxelize") || !started(calls, "solve") || l.read("out/summary.json") == first {
		t.Errorf("with another conductivity:\n%s", calls)
	}

	l.edit("samples = 12", "samples = 15")
	if got := generated(l.calls(run)); !maps.Equal(got, map[int]int{12: 2, 13: 2, 14: 2}) || l.summary()[0].N != 15 {
		t.Errorf("with three more samples of two settings, gen made %v", got)
	}

	l.write("study.toml", "samples = 7\n[solve]\nconductivity = '0.2,1.2'\n[gen]\nsize = [3.0, 2]\nshape = 'disk'\n")
	if calls := l.calls(run); started(calls, allButReduce) || l.summary()[0].N != 7 {
		t.Errorf("with fewer samples, spelt otherwise:\n%s", calls)
	}

	l.write("bin/voxelize", l.read("bin/voxelize")+"# another build\n")
	if calls := l.calls(run); started(calls, "gen") || !started(calls, "voxelize") || !started(calls, "solve") {
		t.Errorf("with another voxelize:\n%s", calls)
	}
}

func TestKeepChoosesWhatIsStored(t *testing.T) {
	t.Parallel()
	l := newLab(t, "keep = []\n"+disks)
	stored := func() string {
		return fmt.Sprint(len(l.glob("out/cache/particles/*/*.arrow")), len(l.glob("out/cache/grids/*/*.zst")))
	}
	l.must(run)
	l.same(stored(), "0 0")
	l.edit("[]", "['grids']")
	if calls := l.calls(run); started(calls, "solve") {
		t.Errorf("to keep the grids:\n%s", calls)
	}
	l.same(stored(), "0 2")
	l.same(l.must("cat out/cache/grids/*/*.zst | solve | reduce --format json"), l.read("out/summary.json"))
}

func TestASweepOfSolveSharesItsGrids(t *testing.T) {
	t.Parallel()
	l := newLab(t, strings.NewReplacer("[2, 3]", "2", `"0.2,1.2"`, `["1,2", "1,3", "1,50"]`).Replace(disks))
	for sample, times := range generated(l.calls(run + " -j 3")) {
		if times != 1 {
			t.Errorf("sample %d was generated %d times", sample, times)
		}
	}
	if rows := l.summary(); len(rows) != 3 {
		t.Errorf("got %+v", rows)
	}
}

func TestAUsersScriptCountsByItsContent(t *testing.T) {
	t.Parallel()
	l := newLab(t, "samples = 3\ngen = { shape = 'disk', size = 2 }\nsolve.command = 'sh solver.sh'\n")
	for _, k := range []string{"1,2", "1,3"} {
		l.write("solver.sh", "solve --conductivity "+k)
		l.must(run)
		l.same(fmt.Sprint(l.summary()[0].Setting["conductivity"]), k)
	}
}

func TestAFullDiskLosesNothing(t *testing.T) {
	t.Parallel()
	l := newLab(t, disks)
	l.must(run + " --samples 2")
	result := l.shell(": >calls.log; ulimit -f 16; " + run + " --samples 200") // in KiB, for any one file
	if l.contains(result.Stderr, "file too large"); result.Status != 1 {
		t.Errorf("%+v", result)
	}
	if calls := generated(l.calls(run)); calls[1] != 0 || l.summary()[0].N != 12 || len(l.glob("out/cache/tmp/*/*")) > 0 {
		t.Errorf("afterwards gen made %v, and left %v", calls, l.glob("out/cache/tmp/*/*"))
	}
}

func TestDamagedFilesAreMadeAgain(t *testing.T) {
	t.Parallel()
	l := newLab(t, strings.Replace(disks, "[2, 3]", "2", 1))
	l.must(run)
	want := l.read("out/summary.json")
	files := append(l.glob("out/cache/*/*/*-*"), "out/cache/answers")
	if len(files) != 9 {
		t.Fatalf("want four artifacts with their receipts, and the answers: %v", files)
	}
	flip := func(name string) (damaged string) {
		content := []byte(l.read(name))
		content[len(content)/2] ^= 1
		if err := os.WriteFile(filepath.Join(l.dir, name), content, 0o666); err != nil {
			t.Fatal(err)
		}
		return string(content)
	}
	// The artifacts, then their receipts and the answers.
	for _, receipts := range []bool{false, true} {
		damaged := map[string]string{}
		for _, name := range files {
			if receipts == slices.Contains([]string{".receipt", ""}, filepath.Ext(name)) {
				damaged[name] = flip(name)
			}
		}
		l.must(run)
		for name, content := range damaged {
			if l.read(name) == content {
				t.Errorf("%s was not made again", name)
			}
		}
		l.same(l.read("out/summary.json"), want)
	}

	// A failing disk changes no time stamp.
	grids := l.glob("out/cache/grids/*/*.zst")[0]
	l.must("touch -r " + grids + " stamp")
	damaged := flip(grids)
	l.contains(l.must("touch -r stamp "+grids+"; rm -r out/cache/records; "+run+" 2>&1"), grids+" is damaged")
	if l.same(l.read("out/summary.json"), want); l.read(grids) == damaged {
		t.Errorf("%s was not made again", grids)
	}
}
