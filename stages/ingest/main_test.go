package main

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/periodize/periodize/formats/grid"
	"github.com/periodize/periodize/internal/stagetest"
)

func TestMain(m *testing.M) { stagetest.Main(m, "ingest") }

func grids(t *testing.T, dir, script string) []*grid.Grid {
	t.Helper()
	var all []*grid.Grid
	for r := grid.NewReader(strings.NewReader(stagetest.MustShell(t, dir, script))); ; {
		g, err := r.Read()
		if errors.Is(err, io.EOF) {
			return all
		}
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, g)
	}
}

// fixtures writes a folder of small scans. The 4×5×11 voxels of ramp.raw and of slices/ count from 0.
func fixtures(t *testing.T) string {
	dir := t.TempDir()
	write := func(name string, data []byte) {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, data, 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	picture := func(name string, m image.Image) {
		var b bytes.Buffer
		_ = png.Encode(&b, m)
		write(name, b.Bytes())
	}
	ramp := make([]byte, 4*5*11)
	for i := range ramp {
		ramp[i] = byte(i)
	}
	write("ramp.raw", ramp)
	for z := range 11 {
		picture(fmt.Sprintf("slices/s%d.png", z), &image.Gray{Pix: ramp[20*z:], Stride: 4, Rect: image.Rect(0, 0, 4, 5)})
	}
	write("slices/._s0.png", []byte("a resource fork"))
	write("slices/log.txt", []byte("80 kV"))
	picture("unequal/1.png", image.NewGray(image.Rect(0, 0, 4, 5)))
	picture("unequal/2.png", image.NewGray(image.Rect(0, 0, 5, 4)))
	picture("depths/1.png", image.NewGray(image.Rect(0, 0, 4, 5)))
	picture("depths/2.png", image.NewGray16(image.Rect(0, 0, 4, 5)))
	picture("palettes/1.png", image.NewPaletted(image.Rect(0, 0, 4, 5), color.Palette{color.Black, color.White}))
	picture("palettes/2.png", image.NewPaletted(image.Rect(0, 0, 4, 5), color.Palette{color.White, color.Black}))
	picture("colour.png", &image.NRGBA{Pix: []byte{9, 0, 0, 255, 0, 7, 0, 255, 9, 0, 0, 255}, Stride: 12, Rect: image.Rect(0, 0, 3, 1)})
	write("floats.raw", []byte{0x3f, 0x33, 0x33, 0x33, 0xbf, 0x80, 0, 0, 0x7f, 0xc0, 0, 0}) // 0.7, −1, NaN
	write("records.jsonl", []byte(`{"format":"periodize.record/1"}`))
	return dir
}

func TestOneVolumeInAnyFormIsOneSample(t *testing.T) {
	all := grids(t, fixtures(t), `
		ingest ramp.raw --raw 4,5,11 --labels
		cat ramp.raw | ingest --raw 4,5,11 --labels
		ingest slices --labels -o out.grids; cat out.grids`)
	if len(all) != 3 {
		t.Fatalf("got %d grids", len(all))
	}
	for i, g := range all {
		if !slices.Equal(g.Shape, []int{4, 5, 11}) || !slices.IsSorted(g.Labels) || g.Labels[219] != 219 || g.Periodic {
			t.Errorf("grid %d: shape %v, labels %v", i, g.Shape, g.Labels)
		}
		if g.Source == "" || g.Source != all[0].Source || g.Setting.Key() != `{"size":"4,5,11"}` {
			t.Errorf("grid %d: source %q, setting %s", i, g.Source, g.Setting.Key())
		}
	}
}

func TestTilesOfACrop(t *testing.T) {
	tiles := grids(t, fixtures(t), "ingest slices --labels --crop :,1:5,3:10 --tiles 2 --spacing 0.15,0.15,0.1")
	if len(tiles) != 8 {
		t.Fatalf("got %d tiles", len(tiles))
	}
	for i, g := range tiles {
		var want []uint8
		for j := range 2 * 2 * 3 {
			x, y, z := i%2*2+j%2, 1+i/2%2*2+j/2%2, 3+i/4*3+j/4
			want = append(want, uint8(x+4*y+20*z))
		}
		if g.Sample != int64(i) || !slices.Equal(g.Labels, want) || !slices.Equal(g.Cell, []float64{0.3, 0.3, 0.3}) {
			t.Errorf("tile %d: sample %d, cell %v, labels %v, want %v", i, g.Sample, g.Cell, g.Labels, want)
		}
		if key := g.Setting.Key(); key != `{"size":0.3,"crop":"0:4,1:5,3:10","spacing":"0.15,0.15,0.1","tiles":2}` {
			t.Errorf("tile %d: setting %s", i, key)
		}
	}
}

func TestLabels(t *testing.T) {
	dir := fixtures(t)
	const floats = "ingest floats.raw --raw 3,1 --dtype float32be --crop 0:2,0:1"
	for _, c := range []struct {
		script, note string
		want         []uint8
	}{
		{floats, "-1 → 0, 0.69", []uint8{1, 0}},
		{floats + " --threshold -1,0.7", "", []uint8{2, 1}},
		{floats + " --threshold 90", "every voxel label 0", []uint8{0, 0}},
		{"ingest slices --crop 0:4,0:1,0:1 --threshold otsu", "--threshold 2", []uint8{0, 0, 1, 1}},
		{"ingest colour.png --labels", "rgb(0,7,0) → 0, rgb(9,0,0) → 1", []uint8{1, 0, 1}},
		{"ingest colour.png --channel green", "", []uint8{0, 7, 0}},
	} {
		if got := grids(t, dir, c.script)[0].Labels; !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.script, got, c.want)
		}
		if said := stagetest.Shell(t, dir, c.script).Stderr; !strings.Contains(said, c.note) || c.note == "" && said != "" {
			t.Errorf("%s: said %q, want %q", c.script, said, c.note)
		}
	}
}

func TestFaultsNameTheCauseAndTheWayOut(t *testing.T) {
	dir := fixtures(t)
	refusals := []stagetest.Refusal{
		{"ramp.raw", 1, "ramp.raw|220 bytes|--raw"},
		{"ramp.raw --raw 4,5,12", 1, "220 bytes|240|--raw 4,5,11"},
		{"ramp.raw --raw 2,5,11", 1, "--dtype uint16"},
		{"ramp.raw --raw 60000,60000,60000", 1, "220 bytes"},
		{"slices", 1, "slices|not segmented|--threshold|--labels"},
		{"unequal", 1, "2.png has 5×4|1.png has 4×5|equal size"},
		{"depths", 1, "2.png stores uint16"},
		{"palettes", 1, "2.png has another palette"},
		{"colour.png", 1, "colour|--channel|--threshold|--labels"},
		{"colour.png --threshold 5", 1, "colour|--channel"},
		{"floats.raw --raw 3,1 --dtype '>f4'", 1, "[2 0]|NaN|--crop"},
		{"depths/1.png --threshold otsu", 1, "every voxel has the value 0"},
		{"records.jsonl", 1, "reduce"},
		{"</dev/null", 1, "standard input|empty"},
		{"missing.tif", 1, "missing.tif"},
		{"slices --crop 0:5,0:5", 2, "along x|0:4,0:5,0:11"},
		{"slices --crop 2:2,0:5", 2, "--crop"},
		{"slices --tiles 5", 2, "4 voxels along x"},
		{"slices --tiles 0", 2, "--tiles"},
		{"slices --spacing 1,1", 2, "needs 3 numbers"},
		{"slices --spacing 1,0,1", 2, "--spacing"},
		{"slices --threshold 9,9", 2, "above the one before"},
		{"slices --threshold nan", 2, "not a number"},
		{"slices --threshold 9 --labels", 2, "--threshold|--labels"},
		{"slices --dtype uint16", 2, "--raw"},
		{"slices/s*.png", 2, "name their folder"},
	}
	for i := range refusals {
		refusals[i].Script = "ingest -o out.grids " + refusals[i].Script
	}
	stagetest.Refuses(t, dir, refusals)
}

func TestPublicScansHaveTheirPublishedFractions(t *testing.T) {
	for _, c := range []struct {
		arguments           string
		label               byte
		fraction, lastDigit float64
	}{
		{"cast-iron-100x100x100.raw --raw 100,100,100", 87, 0.113944, 1e-6},
		{"fiberform.tif --threshold 90", 0, 0.83286, 1e-5},
		{"electrode.tiff", 0, 0.4499174, 1e-7},
	} {
		g := grids(t, stagetest.Shared(t, "scans"), "ingest "+c.arguments)[0]
		if got := float64(bytes.Count(g.Labels, []byte{c.label})) / float64(g.Voxels()); math.Abs(got-c.fraction) > c.lastDigit/2 {
			t.Errorf("%s: fraction %v, want %v", c.arguments, got, c.fraction)
		}
	}
}
