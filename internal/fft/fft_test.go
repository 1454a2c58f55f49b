package fft

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/periodize/periodize/internal/simd"
)

func lengths() []int {
	all := []int{97, 100, 127, 128, 203, 256, 300, 323, 512, 1000, 2048}
	for n := 1; n <= 66; n++ {
		all = append(all, n)
	}
	return all
}

func onEveryTier(t *testing.T, single func(*testing.T, *simd.Kernels[float32], float64), double func(*testing.T, *simd.Kernels[float64], float64)) {
	for _, tier := range simd.Available() {
		t.Run(fmt.Sprint(tier, "/single"), func(t *testing.T) { single(t, simd.For[float32](tier), 3e-6) })
		t.Run(fmt.Sprint(tier, "/double"), func(t *testing.T) { double(t, simd.For[float64](tier), 1e-12) })
	}
}

func noise[T simd.Float](n int) []T {
	random, values := rand.New(rand.NewPCG(1, uint64(n))), make([]T, n)
	for i := range values {
		values[i] = T(2*random.Float64() - 1)
	}
	return values
}

func TestPlanMatchesGonum(t *testing.T) { onEveryTier(t, planMatchesGonum, planMatchesGonum) }

func planMatchesGonum[T simd.Float](t *testing.T, k *simd.Kernels[T], tolerance float64) {
	for _, n := range lengths() {
		for _, stride := range []int{k.Row(), k.Row() + 3} {
			plan := NewPlan(k, n)
			signal, spectrum, scratch := noise[T](n*stride), make([]T, n*k.Row()), &Work[T]{Scratch: noise[T](ScratchRows(n) * k.Row())}
			plan.Forward(spectrum, signal, stride, scratch)
			for _, lane := range []int{0, k.Lanes - 1} {
				pencil := make([]complex128, n)
				for j := range pencil {
					pencil[j] = complex(float64(signal[j*stride+lane]), float64(signal[j*stride+k.Lanes+lane]))
				}
				want := fourier.NewCmplxFFT(n).Coefficients(nil, pencil)
				for at, mode := range plan.Modes() {
					got := complex(float64(spectrum[at*k.Row()+lane]), float64(spectrum[at*k.Row()+k.Lanes+lane]))
					if !(cmplx.Abs(got-want[mode]) <= tolerance*math.Sqrt(float64(n))) {
						t.Fatalf("n=%d lane %d mode %d: got %v, want %v", n, lane, mode, got, want[mode])
					}
				}
			}
			back := slices.Clone(signal)
			plan.Backward(back, stride, spectrum, scratch)
			for i, x := range signal {
				if i%stride >= k.Row() && back[i] != x {
					t.Fatalf("n=%d: wrote between the rows, at %d", n, i)
				} else if i%stride < k.Row() && !(math.Abs(float64(back[i]/T(n)-x)) <= tolerance) {
					t.Fatalf("n=%d: number %d came back as %v, not %v", n, i, back[i]/T(n), x)
				}
			}
		}
	}
}

func TestBasisDiagonalizesTheSecondDifference(t *testing.T) {
	onEveryTier(t, basisDiagonalizes, basisDiagonalizes)
}

func basisDiagonalizes[T simd.Float](t *testing.T, k *simd.Kernels[T], tolerance float64) {
	row := k.Row()
	for _, n := range lengths() {
		for _, ends := range []Ends{Periodic, Insulated, Grounded} {
			basis := NewBasis(k, n, ends)
			cells, scratch := noise[T](n*row), &Work[T]{Scratch: noise[T]((n + ScratchRows(n)) * row)}
			cell := func(j, column int) T {
				switch inside := min(max(j, 0), n-1); {
				case ends == Periodic:
					return cells[(j+n)%n*row+column]
				case ends == Grounded && inside != j:
					return -cells[inside*row+column]
				default:
					return cells[inside*row+column]
				}
			}
			result := make([]T, n*row)
			basis.Forward(result, row, cells, row, scratch)
			if before, after := k.Dot(cells, cells, n), k.Dot(result, result, n); !(math.Abs(after/before-1) <= tolerance) {
				t.Fatalf("n=%d ends=%d: the squared norm went from %v to %v", n, ends, before, after)
			}
			for at, eigenvalue := range basis.Eigenvalues() {
				for column := range row {
					result[at*row+column] *= T(eigenvalue)
				}
			}
			basis.Backward(result, row, result, row, scratch)
			for i, got := range result {
				j, column := i/row, i%row
				if want := 2*cell(j, column) - cell(j-1, column) - cell(j+1, column); !(math.Abs(float64(got-want)) <= 4*tolerance) {
					t.Fatalf("n=%d ends=%d cell %d: got %v, want %v", n, ends, j, got, want)
				}
			}
		}
	}
}

func TestFastLenNeedsNoChirp(t *testing.T) {
	for n := 1; n < 3000; n++ {
		if _, rough := factor(FastLen(n)); rough != 1 || FastLen(n) < n {
			t.Fatalf("FastLen(%d) = %d", n, FastLen(n))
		}
	}
}

func BenchmarkThereAndBack(b *testing.B) {
	for _, tier := range simd.Available() {
		for _, n := range []int{32, 64, 100, 127, 128, 200, 256, 300, 512, 1024} {
			b.Run(fmt.Sprint(tier, "/", n), func(b *testing.B) {
				k := simd.For[float32](tier)
				plan := NewPlan(k, n)
				pencil, scratch := simd.Make[float32](n*k.Row()), &Work[float32]{Scratch: simd.Make[float32](ScratchRows(n) * k.Row())}
				for b.Loop() {
					plan.Forward(pencil, pencil, k.Row(), scratch)
					plan.Backward(pencil, k.Row(), pencil, scratch)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(2*n*b.N), "ns/row")
			})
		}
	}
}
