//go:build unix

// Command _bench times solve beside a C program for the published method, and prints the tables of
// docs/performance.md. Run it on an idle machine, through "just bench".
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"runtime"
	"strings"

	"github.com/periodize/periodize/internal/simd"
)

// A workload is a stream of grids and the flags to solve it with.
type workload struct {
	name, gen string
	samples   int
	voxels    float64
	flags     string
}

var (
	spheres128 = workload{"spheres 128³", "--shape sphere --size 8", 60, 128 * 128 * 128, ""}
	spheres512 = workload{"spheres 512³", "--shape sphere --size 32", 8, 512 * 512 * 512, ""}
	workloads  = []workload{
		{"spheres 32³", "--shape sphere --size 2", 3000, 32 * 32 * 32, ""},
		{"spheres 64³", "--shape sphere --size 4", 500, 64 * 64 * 64, ""},
		spheres128,
		{"spheres 256³", "--shape sphere --size 16", 10, 256 * 256 * 256, ""},
		{"spheres 256³, one alone", "--shape sphere --size 16", 1, 256 * 256 * 256, ""},
		{"fibres 100³", "--shape fiber --size 1", 60, 1e6, ""},
		{"fibres 200³", "--shape fiber --size 2", 16, 8e6, ""},
		{"fibres 300³", "--shape fiber --size 3", 8, 27e6, ""},
		{"disks 256²", "--shape disk --size 16", 2000, 256 * 256, ""},
		{"disks 1024²", "--shape disk --size 64", 120, 1024 * 1024, ""},
		{"spheres 127³", "--shape sphere --size 7.9375 --count 500", 16, 127 * 127 * 127, ""},
		{"spheres 101×203×97", "--shape sphere --size 6.3125,12.6875,6.0625 --count 486", 16, 101 * 203 * 97, ""},
		{"spheres 128³, double", spheres128.gen, 60, spheres128.voxels, "--precision double"},
	}
)

func main() {
	source := flag.String("baseline", "stages/solve/_bench/fftw/eyremilton.c", "the C program to compare with")
	only := flag.String("only", "", "run only the rows whose names match this pattern; the second table is named parts")
	threads := flag.Int("threads", 2, "for both programs")
	flag.Parse()
	log.SetFlags(0)
	dir, err := os.MkdirTemp("", "periodize-bench-")
	check(err)
	defer os.RemoveAll(dir)
	b, wanted := newBench(dir, *source, *threads), regexp.MustCompile(*only)

	tiers := simd.Available()
	tiers = tiers[min(1, len(tiers)-1):] // plain Go only where there is nothing else
	fmt.Printf("%s/%s, %d threads, against %s. Times are ns per voxel.\n\n| work | baseline |", runtime.GOOS, runtime.GOARCH, *threads, *source)
	for _, tier := range tiers {
		fmt.Printf(" %s | ratio |", tier)
	}
	fmt.Printf(" peak memory |\n|---|%s\n", strings.Repeat("--:|", 2+2*len(tiers)))
	for _, w := range workloads {
		if !wanted.MatchString(w.name) {
			continue
		}
		baseline, peak := b.baseline(w), 0.0
		fmt.Printf("| %s | %.0f |", w.name, baseline)
		for _, tier := range tiers {
			own := b.solve(w, tier, w.flags)
			peak = max(peak, own.bytes)
			fmt.Printf(" %.1f | **%.1f** |", own.time, baseline/own.time)
		}
		fmt.Printf(" %.0f MB |\n", peak/1e6)
	}
	if wanted.MatchString("parts") {
		b.printParts(tiers[0])
	}
}

// printParts shows where the gain comes from, and what scales how.
func (b *bench) printParts(tier simd.Tier) {
	w := spheres128
	baseline, single, double := b.baseline(w), b.solve(w, tier, "").time, b.solve(w, tier, "--precision double").time
	published := b.solve(w, tier, "--solver eyre-milton").time
	fmt.Printf("\n| on %s, %s | ratio |\n|---|--:|\n", w.name, tier)
	row := func(name string, ratio float64) { fmt.Printf("| %s | %.2f |\n", name, ratio) }
	row("gain from kernels and layout: the baseline over `--solver eyre-milton`", baseline/published)
	row("gain from fewer steps: that over `--precision double`", published/double)
	row("gain from float32: that over the default", double/single)
	row("plain Go over "+string(tier), b.solve(w, simd.Generic, "").time/single)
	row("the whole pipe over `solve` alone", b.pipe(w, tier)/single)

	var ten string
	for _, k := range []string{"0.1", "0.5", "2", "3", "6", "10", "20", "30", "50", "100"} {
		ten += " --conductivity 1," + k
	}
	few := w
	few.samples = 8
	row("ten pairs of conductivities over the hardest alone", b.solve(few, tier, ten).time/b.solve(few, tier, "--conductivity 1,100").time)

	large := b.solve(spheres512, tier, "")
	row("time per voxel at 512³ over that at 128³", large.time/single)
	fmt.Printf("\nAt 512³ solve takes %.1f bytes per voxel. ", large.bytes/spheres512.voxels)
	reached, available := bytesMoved/large.time, bandwidth(b.threads)
	fmt.Printf("It moves %.0f GB/s, which is %.0f%% of the %.0f GB/s of a plain update in place.\n", reached, 100*reached/available, available)
}

// bytesMoved is the memory traffic per voxel of seven steps and their start, less what the two ends skip. A
// field is 4 bytes. An inner sweep reads and writes two and reads the labels; an outer sweep reads four and
// writes three.
const bytesMoved = 7*(4*4+1) + 7*(7*4)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
