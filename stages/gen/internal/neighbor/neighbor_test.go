package neighbor

import (
	"maps"
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/periodize/periodize/stages/gen/internal/geometry"
)

// A meeting is ball i and an image of ball j.
type meeting struct {
	i, j  int32
	image geometry.Vec
}

func TestFinderMatchesBruteForce(t *testing.T) {
	var finder Finder
	rapid.Check(t, func(t *rapid.T) {
		cell := geometry.NewCell(rapid.SliceOfN(rapid.Float64Range(0.7, 6), 2, 3).Draw(t, "edges")...)
		ratio := rapid.SampledFrom([]float64{1, 3, 30}).Draw(t, "ratio")
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		balls := make([]Ball, rapid.IntRange(0, 40).Draw(t, "count"))
		for i := range balls {
			centre := cell.Uniform(rng).Sub(cell.Uniform(rng).Scale(0.5))
			balls[i] = Ball{centre, 0.6 * math.Pow(ratio, -rng.Float64())}
		}

		want := map[meeting]int{}
		depth := 3 * (cell.Dim - 2)
		for i, a := range balls {
			for j, b := range balls {
				for n := range 7 * 7 * (2*depth + 1) {
					image := geometry.Vec{X: float64(n%7 - 3), Y: float64(n/7%7 - 3), Z: float64(n/49 - depth)}
					if a.Centre.Sub(b.Centre).Sub(image.Times(cell.Edge)).Norm() < a.Radius+b.Radius {
						want[meeting{int32(i), int32(j), image}]++
					}
				}
			}
		}
		identify := func(i int32, hit Hit) meeting {
			shift := balls[i].Centre.Sub(balls[hit.Ball].Centre).Sub(hit.Offset)
			return meeting{i, hit.Ball, geometry.Vec{
				X: math.Round(shift.X / cell.Edge.X), Y: math.Round(shift.Y / cell.Edge.Y), Z: math.Round(shift.Z / cell.Edge.Z),
			}}
		}

		finder.Fill(cell, balls)
		around, pairs := map[meeting]int{}, map[meeting]int{}
		for i, ball := range balls {
			for _, hit := range finder.Around(ball) {
				around[identify(int32(i), hit)]++
			}
		}
		finder.Pairs(func(i int32, hits []Hit) {
			pairs[meeting{i: i, j: i}]++
			for _, hit := range hits {
				m := identify(i, hit)
				pairs[m]++
				pairs[meeting{m.j, m.i, m.image.Scale(-1)}]++
			}
		})
		if !maps.Equal(around, want) || !maps.Equal(pairs, want) {
			t.Fatalf("Around has %d meetings and Pairs %d, want the same %d once each", len(around), len(pairs), len(want))
		}
	})
}
