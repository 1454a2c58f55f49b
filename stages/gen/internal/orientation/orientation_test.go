package orientation

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestClosedForms(t *testing.T) {
	for _, c := range []struct {
		principal  [3]float64
		xxxx, xxyy float64
	}{
		{[3]float64{1.0 / 3, 1.0 / 3, 1.0 / 3}, 1.0 / 5, 1.0 / 15},
		{[3]float64{0.5, 0.5, 0}, 3.0 / 8, 1.0 / 8},
		{[3]float64{0.8, 0.2, 0}, 0.8 * 1.8 / 2, 0.8 * 0.2 / 2}, // in a plane, A1122 = A11·A22/2
		{[3]float64{1, 0, 0}, 1, 0},
	} {
		s := New(c.principal)
		if xxxx, xxyy := s.Fourth(0, 0, 0, 0), s.Fourth(0, 0, 1, 1); math.Abs(xxxx-c.xxxx)+math.Abs(xxyy-c.xxyy) > 1e-8 {
			t.Errorf("%v: A1111 = %g and A1122 = %g, want %g and %g", c.principal, xxxx, xxyy, c.xxxx, c.xxyy)
		}
	}
}

func TestDrawsHaveTheTensors(t *testing.T) {
	const n = 100_000
	rng := rand.New(rand.NewPCG(1, 2))
	for _, principal := range [][3]float64{{0.6, 0.3, 0.1}, {0.01, 0.01, 0.98}, {0.3, 0, 0.7}, {0.5, 0.5 - 1e-9, 1e-9}} {
		s := New(principal)
		var fourth [3][3]float64
		for range n {
			p := s.Draw(rng).Array()
			for k := range 9 {
				fourth[k/3][k%3] += p[k/3] * p[k/3] * p[k%3] * p[k%3] / n
			}
		}
		for a, row := range fourth {
			allowed := 4 * math.Sqrt(principal[a]*(1-principal[a])/n)
			if second := row[0] + row[1] + row[2]; math.Abs(second-principal[a]) > allowed {
				t.Errorf("%v: draws have %g along axis %d", principal, second, a)
			}
			for b := a; b < 3; b++ {
				if math.Abs(row[b]-s.Fourth(a, a, b, b)) > allowed+1e-8 {
					t.Errorf("%v: draws have %g for entry %d,%d, want %g", principal, row[b], a, b, s.Fourth(a, a, b, b))
				}
			}
		}
	}
}
