package geometry

import (
	"math"
	"math/rand/v2"
	"testing"
)

// leastDistance nests two ternary searches, which converge since the distance is convex.
func leastDistance(r, p, q Vec, halfP, halfQ float64) float64 {
	least := func(half float64, f func(float64) float64) float64 {
		low, high := -half, half
		for range 70 {
			if a, b := (2*low+high)/3, (low+2*high)/3; f(a) < f(b) {
				high = b
			} else {
				low = a
			}
		}
		return f(low)
	}
	return least(halfP, func(s float64) float64 {
		return least(halfQ, func(t float64) float64 { return r.Add(p.Scale(s)).Sub(q.Scale(t)).Norm() })
	})
}

func TestClosestMatchesASearchAtEveryAngle(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	normal := func() Vec { return Vec{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()} }
	for _, angle := range []float64{0, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1, 100} {
		for range 100 {
			p := normal().Unit()
			q := p.Add(normal().Scale(angle)).Unit()
			r := p.Scale(2*rng.Float64() - 1).Add(normal().Scale(math.Pow(10, -3*rng.Float64())))
			halfP, halfQ := 0.5, 0.5*rng.Float64()
			want := leastDistance(r, p, q, halfP, halfQ)
			if got, _, _ := Closest(r, p, q, halfP, halfQ); math.Abs(got.Norm()-want) > 1e-9 {
				t.Fatalf("angle %g: distance %g, want %g", angle, got.Norm(), want)
			}
			got, _, _ := Closest(r.Single(), p.Single(), q.Single(), float32(halfP), float32(halfQ))
			if math.Abs(float64(got.Norm())-want) > 1e-6 {
				t.Fatalf("angle %g: distance %g in single precision, want %g", angle, got.Norm(), want)
			}
		}
	}
}

func TestWrapStaysInsideTheCell(t *testing.T) {
	cell := NewCell(0.3, 2)
	for _, c := range []struct{ x, want float64 }{{-1e-20, 0}, {0.3, 0}, {0.1, 0.1}, {-0.1, 0.2}, {1, 0.1}} {
		if got := cell.Wrap(Vec{X: c.x}).X; got < 0 || got >= 0.3 || math.Abs(got-c.want) > 1e-15 {
			t.Errorf("%g wraps to %g, want %g", c.x, got, c.want)
		}
	}
}
