package contraction

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/periodize/periodize/stages/gen/internal/descent"
	"github.com/periodize/periodize/stages/gen/internal/geometry"
)

// plainStep is the descent as the method defines it: each of a pair moves half the overlap.
func plainStep(cell geometry.Cell, centres []geometry.Vec, diameter float64) {
	next := slices.Clone(centres)
	for i := range centres {
		for j := range centres {
			for n := range 9 * (2*cell.Dim - 3) {
				image := geometry.Vec{X: float64(n%3 - 1), Y: float64(n/3%3 - 1), Z: float64(n/9 - cell.Dim + 2)}
				between := centres[i].Sub(centres[j]).Add(image.Times(cell.Edge))
				if distance := between.Norm(); distance > 0 && distance < diameter {
					next[i] = next[i].Add(between.Scale(0.5 * (diameter - distance) / distance))
				}
			}
		}
	}
	for i := range next {
		centres[i] = cell.Wrap(next[i])
	}
}

func TestListsLeaveTheDescentUnchanged(t *testing.T) {
	const reach, steps = 0.46, 50
	for _, cell := range []geometry.Cell{geometry.NewCell(4, 4, 4), geometry.NewCell(1, 3, 5), geometry.NewCell(9, 9)} {
		relax := func(steps int) (centres []geometry.Vec) {
			list := slices.Repeat([]geometry.Particle{{Reach: reach}}, int(cell.Volume()))
			new(Packer).Relax(cell, list, steps, rand.New(rand.NewPCG(3, 4)))
			for _, p := range list {
				centres = append(centres, p.Centre)
			}
			return centres
		}
		want := relax(0)
		for range steps {
			plainStep(cell, want, 2*reach*inflation)
		}
		for i, got := range relax(steps) {
			if miss := got.Sub(want[i]).Norm(); miss > 1e-3 {
				t.Fatalf("cell %v: particle %d is %g from where plain descent puts it", cell, i, miss)
			}
		}
	}
}

func TestKernelsMatchTheirSpecification(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	random := func() geometry.Vec32 {
		return geometry.Vec32{X: rng.Float32(), Y: -rng.Float32(), Z: rng.Float32() - 0.5}
	}
	for _, n := range []int{1, 7, 8, 9, 64, 255, 256, 300, 20_000} {
		shifts, pairs := make([]vector, n), make([]descent.Pair, n)
		for i := range n {
			shifts[i].Vec32 = random()
			pairs[i] = descent.Pair{
				Offset: random(), Reach: 1, ShareI: rng.Float32(), ShareJ: rng.Float32(), I: rng.Int32N(int32(n)), J: rng.Int32N(int32(n)),
			}
		}
		pairs[0].Offset, pairs[0].J = geometry.Vec32{}, pairs[0].I
		depths, wantDepths := make([]float32, n), make([]float32, n)
		overlaps(depths, pairs, shifts)
		overlapsGo(wantDepths, pairs, shifts)
		moves, wantMoves, wantShifts := make([]vector, n), make([]vector, n), slices.Clone(shifts)
		if !slices.Equal(depths, wantDepths) {
			t.Errorf("overlaps differs for %d pairs", n)
		}
		if push(moves, pairs, shifts) != pushGo(wantMoves, pairs, shifts) || !slices.Equal(moves, wantMoves) {
			t.Errorf("push differs for %d pairs", n)
		}
		longest := advance(shifts, moves)
		if longest != advanceGo(wantShifts, wantMoves) ||
			!slices.Equal(shifts, wantShifts) || !slices.Equal(moves, wantMoves) {
			t.Errorf("advance differs for %d particles", n)
		}
	}
}
