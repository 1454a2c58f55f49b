package lanczos

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/periodize/periodize/stages/solve/internal/material"
)

// diagonal is an operator whose quadratic form is a plain sum.
type diagonal struct {
	eigenvalues, b                         []float64
	current, previous, direction, solution []float64
}

func (d *diagonal) Start(material.Vector) (mean, norm2 float64) {
	n := len(d.b)
	d.current, d.previous, d.direction, d.solution = append([]float64(nil), d.b...), make([]float64, n), make([]float64, n), make([]float64, n)
	return 0.5, floats.Dot(d.b, d.b)
}

func (d *diagonal) Energy(bool) (energy float64) {
	for i, u := range d.current {
		energy += d.eigenvalues[i] * u * u
	}
	return energy
}

func (d *diagonal) Advance(gain, mix, lag float64) float64 {
	for i, u := range d.current {
		d.current[i], d.previous[i] = (gain*d.eigenvalues[i]+mix)*u+lag*d.previous[i], u
	}
	return floats.Dot(d.current, d.current)
}

func (d *diagonal) Accumulate(add, keep, step float64) {
	floats.Scale(keep, d.direction)
	floats.AddScaled(d.direction, add, d.current)
	floats.AddScaled(d.solution, step, d.direction)
}

func (*diagonal) Rounding() float64 { return 0x1p-51 }

// newDiagonal draws a spectrum whose weights vanish at both ends, as a two-phase cell's do, so that every
// answer is positive.
func newDiagonal(random *rand.Rand, n int) *diagonal {
	d := &diagonal{}
	for range n {
		x := random.Float64()
		d.eigenvalues, d.b = append(d.eigenvalues, x), append(d.b, math.Sqrt(0.4*x*(1-x)/float64(n)))
	}
	return d
}

func (d *diagonal) exact(p Problem) float64 {
	k := p.Shift + p.Scale*0.5
	for i, b := range d.b {
		k -= p.Scale * p.Scale * b * b / (p.Shift + p.Scale*d.eigenvalues[i])
	}
	return k
}

func silent(int, float64) {}

func TestTheBracketHoldsAtEveryStep(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		d := newDiagonal(random, 1+random.IntN(3)*random.IntN(200))
		problems := []Problem{{Shift: 0.2, Scale: 1}, {Shift: 1, Scale: 999}, {Shift: 1000, Scale: -999}}
		for i := range problems {
			problems[i].Relative = 1e-10
		}
		for _, steps := range []int{1, 2, 3, 5, 8, 20, 1000} {
			for i, got := range Solve(d, material.Vector{1}, problems, steps, silent) {
				if want := d.exact(problems[i]); !(math.Abs(got.Value-want) <= got.Error) || !got.Guaranteed {
					t.Fatalf("seed %d, %d steps: %+v, want %v", seed, steps, got, want)
				}
				if steps == 1000 && (got.Outcome != Converged || got.RelativeError() > 1e-10) {
					t.Fatalf("seed %d: %+v", seed, got)
				}
			}
		}
	}
}

func TestWithoutALowerBoundTheEstimateCoversTheError(t *testing.T) {
	for _, tolerance := range []float64{1e-2, 1e-3, 1e-4} {
		d, p := newDiagonal(rand.New(rand.NewPCG(1, 0)), 20000), Problem{Scale: 1, Relative: tolerance}
		got := Solve(d, material.Vector{1}, []Problem{p}, 10000, silent)[0]
		if got.Guaranteed || got.Outcome != Converged || !(math.Abs(got.Value-d.exact(p)) <= got.Error) {
			t.Errorf("%+v, want %v", got, d.exact(p))
		}
	}
}

func TestTheSolutionMeetsItsResidual(t *testing.T) {
	d, p := newDiagonal(rand.New(rand.NewPCG(2, 0)), 300), Problem{Shift: 9, Scale: -8, Relative: 1e-3, Residual: 1e-9}
	Solve(d, material.Vector{1}, []Problem{p}, 1000, silent)
	for i, x := range d.solution {
		if want := 8 * d.b[i] / (9 - 8*d.eigenvalues[i]); math.Abs(x-want) > 1e-8 {
			t.Fatalf("component %d is %v, want %v", i, x, want)
		}
	}
}
