package fourier

import (
	"fmt"
	"testing"
	"time"

	"github.com/periodize/periodize/internal/machine"
	"github.com/periodize/periodize/internal/pages"
	"github.com/periodize/periodize/internal/simd"
	"github.com/periodize/periodize/stages/solve/internal/material"
	"github.com/periodize/periodize/stages/solve/internal/voxels"
)

// BenchmarkSweeps times the two halves of a step, in ns per voxel, on the tier that PERIODIZE_CPU names.
func BenchmarkSweeps(b *testing.B) {
	tier, err := simd.Selected()
	if err != nil {
		b.Fatal(err)
	}
	for _, n := range []int{64, 128, 256, 400, 512} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			cell := voxels.Cell{Geometry: voxels.Geometry{Dims: 3, Size: [3]int{n, n, n}, Spacing: [3]float64{1, 1, 1}}, Labels: make([]uint8, n*n*n)}
			var memory pages.Block
			defer memory.Free()
			o, err := New(simd.For[float32](tier), Config{Geometry: cell.Geometry, Workers: machine.Cores()}, &memory)
			if err != nil {
				b.Skip(err)
			}
			o.Load(cell, material.Mixture{{Share: 1}})
			step := func() (inner, outer time.Duration) {
				start := time.Now()
				o.Energy(false)
				inner = time.Since(start)
				o.Advance(1, 0, 0)
				return inner, time.Since(start) - inner
			}
			step() // touches each page
			step()
			inner, outer := step()
			for b.Loop() {
				i, o := step()
				inner, outer = min(inner, i), min(outer, o)
			}
			b.ReportMetric(float64(inner)/float64(cell.Voxels()), "inner")
			b.ReportMetric(float64(outer)/float64(cell.Voxels()), "outer")
		})
	}
}
