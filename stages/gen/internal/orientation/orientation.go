// Package orientation describes fibre directions by the angular central Gaussian: the direction of a
// centred normal vector. It has one member for each second-order tensor, planar and aligned ones
// included, and so supplies the fourth-order tensor that migration aims at.
package orientation

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/periodize/periodize/stages/gen/internal/geometry"
)

// A State is a distribution of directions whose principal axes are x, y and z.
type State struct {
	principal [3]float64    // means of p_a²
	variance  [3]float64    // of the normal vector
	fourth    [3][3]float64 // means of p_a²·p_b²
}

// New returns the state whose second-order tensor has the given diagonal, which must sum to 1.
func New(principal [3]float64) *State {
	s := &State{principal: principal, variance: principal}
	for range 200 {
		s.integrate()
		change := 0.0
		for a, row := range s.fourth {
			if principal[a] > 0 {
				ratio := principal[a] / (row[0] + row[1] + row[2])
				s.variance[a] *= ratio
				change = max(change, math.Abs(ratio-1))
			}
		}
		if change < 1e-10 {
			break
		}
	}
	return s
}

// integrate sets the fourth moments from the variances v. With 1/|g|⁴ = ∫ t·exp(−t|g|²) dt and
// w_a = v_a/(1 + 2t·v_a), the mean of p_a²·p_b² is
//
//	(1 + 2δ_ab) ∫ t·w_a·w_b / √Π(1 + 2t·v_c) dt,
//
// for which the trapezoid rule in log t converges geometrically.
func (s *State) integrate() {
	const ratio = 1.5
	step := math.Log(ratio)
	s.fourth = [3][3]float64{}
	for t := 1e-9; t < 1e30; t *= ratio {
		var w [3]float64
		product := 1.0
		for a, v := range s.variance {
			w[a] = v / (1 + 2*t*v)
			product *= 1 + 2*t*v
		}
		weight := step * t * t / math.Sqrt(product)
		for a := range w {
			for b := range w {
				s.fourth[a][b] += weight * w[a] * w[b]
			}
			s.fourth[a][a] += 2 * weight * w[a] * w[a]
		}
	}
}

// Fourth returns the entry of the fourth-order tensor with indices a ≤ b ≤ c ≤ d.
func (s *State) Fourth(a, b, c, d int) float64 {
	if a != b || c != d {
		return 0
	}
	return s.fourth[a][c]
}

// Support is 1 along each axis in which directions have a component, and otherwise 0.
func (s *State) Support() geometry.Vec {
	var support [3]float64
	for a, v := range s.variance {
		if v > 0 {
			support[a] = 1
		}
	}
	return geometry.Vec{X: support[0], Y: support[1], Z: support[2]}
}

// Flat reports whether the directions spread over a plane, and hardly leave it.
func (s *State) Flat() bool {
	sorted := slices.Sorted(slices.Values(s.principal[:]))
	return sorted[0] < 0.02 && sorted[1] > 0
}

// Draw returns a direction at random.
func (s *State) Draw(rng *rand.Rand) geometry.Vec {
	var g [3]float64
	for a, v := range s.variance {
		if v > 0 {
			g[a] = math.Sqrt(v) * rng.NormFloat64()
		}
	}
	if v := (geometry.Vec{X: g[0], Y: g[1], Z: g[2]}); v.Square() > 0 {
		norm := v.Norm() // dividing gives an aligned fibre exactly ±1
		return geometry.Vec{X: v.X / norm, Y: v.Y / norm, Z: v.Z / norm}
	}
	return s.Draw(rng)
}

// MeanSine estimates the mean sine of the angle between two fibres, to a few percent.
func (s *State) MeanSine() float64 {
	const pairs = 500
	rng, sum := rand.New(rand.NewPCG(0, 0)), 0.0
	for range pairs {
		sum += s.Draw(rng).Cross(s.Draw(rng)).Norm()
	}
	return sum / pairs
}
