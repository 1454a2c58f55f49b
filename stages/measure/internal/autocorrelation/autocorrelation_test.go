package autocorrelation

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/periodize/periodize/internal/simd"
)

// bruteForce evaluates the definition of h for label 1: every shift, and for each every pair of voxels.
func bruteForce(g Geometry, labels []uint8, fraction, width float64, count int) []float64 {
	n := g.Shape
	atShift := func(s [3]int) float64 {
		var sum, pairs float64
	voxels:
		for i, label := range labels {
			p := [3]int{i%n[0] + s[0], i/n[0]%n[1] + s[1], i/n[0]/n[1] + s[2]}
			for a := range p {
				if !g.Periodic && (p[a] < 0 || p[a] >= n[a]) {
					continue voxels
				}
				p[a] = (p[a] + n[a]) % n[a]
			}
			sum, pairs = sum+(float64(label)-fraction)*(float64(labels[p[0]+n[0]*(p[1]+n[1]*p[2])])-fraction), pairs+1
		}
		return sum / pairs / (fraction * (1 - fraction))
	}
	h, shifts := make([]float64, count), make([]float64, count)
	for z := 1 - n[2]; z < n[2]; z++ {
		for y := 1 - n[1]; y < n[1]; y++ {
			for x := 1 - n[0]; x < n[0]; x++ {
				length := math.Hypot(math.Hypot(float64(x)*g.Spacing[0], float64(y)*g.Spacing[1]), float64(z)*g.Spacing[2])
				if j := int(math.Round(length / width)); j < count {
					h[j], shifts[j] = h[j]+atShift([3]int{x, y, z}), shifts[j]+1
				}
			}
		}
	}
	for j := range h {
		h[j] /= shifts[j]
	}
	return h
}

func TestAgreesWithABruteForceSum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		largest := rapid.SampledFrom([][]int{{41, 41}, {20, 14, 13}, {70, 1, 40}, {1, 9, 9}}).Draw(t, "largest")
		var shape []int
		var cell []float64
		width, radius := math.Inf(1), math.Inf(1)
		for _, most := range largest {
			n, spacing := min(most, 2+random.IntN(most)), rapid.SampledFrom([]float64{0.1, 0.1, 0.1 * math.E / 2}).Draw(t, "spacing")
			shape, cell = append(shape, n), append(cell, float64(n)*spacing)
			if n > 1 {
				width, radius = min(width, spacing), min(radius, float64(n)*spacing/2)
			}
		}
		g := NewGeometry(shape, cell, rapid.Bool().Draw(t, "periodic"))
		labels := make([]uint8, g.Shape[0]*g.Shape[1]*g.Shape[2])
		labels[0] = 1
		for i := 2; i < len(labels); i++ {
			if labels[i] = labels[i-1]; random.IntN(4) == 0 {
				labels[i] ^= 1
			}
		}
		fraction := float64(bytes.Count(labels, []byte{1})) / float64(len(labels))
		want := bruteForce(g, labels, fraction, width, int(radius/width+0.5001))

		for _, tier := range simd.Available() {
			alone, err1 := New(g, simd.For[float64](tier), 1)
			together, err2 := New(g, simd.For[float64](tier), 3)
			if err1 != nil || err2 != nil {
				t.Fatal(err1, err2)
			}
			got := alone.Measure(labels, 1, fraction)
			together.Measure(labels, 0, 0.5) // must leave no trace
			if again := together.Measure(labels, 1, fraction); !reflect.DeepEqual(again, got) {
				t.Fatalf("%s: %+v gives %v at first, and %v again on three threads", tier, g, got, again)
			}
			alone.Free()
			together.Free()
			if len(got.H) != len(want) {
				t.Fatalf("%s: %+v has %d shells, want %d", tier, g, len(got.H), len(want))
			}
			for j := range want {
				if !(math.Abs(got.H[j]-want[j]) < 1e-12) || math.Abs(got.Distance[j]-float64(j)*width) > 1e-10 {
					t.Fatalf("%s: %+v has h(%g) = %v, want h(%g) = %v", tier, g, got.Distance[j], got.H[j], float64(j)*width, want[j])
				}
			}
		}
	})
}

func TestThePapersLargestCellFitsInSixteenGigabytes(t *testing.T) {
	for _, periodic := range []bool{true, false} {
		const n = 1024
		g := NewGeometry([]int{n, n, n}, []float64{64, 64, 64}, periodic)
		if need := n*n*n + Bytes(g, simd.For[float64](simd.Generic), 8); need > 16e9 {
			t.Errorf("%+v needs %d bytes", g, need)
		}
	}
}
