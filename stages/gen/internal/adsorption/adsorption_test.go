package adsorption

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/periodize/periodize/stages/gen/internal/geometry"
)

// The grid and the shadow may neither admit an overlap nor refuse a free place.
func TestPackMatchesPlainAdsorption(t *testing.T) {
	for _, cell := range []geometry.Cell{geometry.NewCell(4, 5, 3), geometry.NewCell(1.1, 9, 2), geometry.NewCell(12, 7)} {
		got := make([]geometry.Particle, int(cell.Volume()))
		for i := range got {
			got[i].Reach = 0.44 - 0.1*float64(i)/cell.Volume()
		}
		want := slices.Clone(got)
		if !new(Packer).Pack(cell, got, nil, rand.New(rand.NewPCG(1, 2))) {
			t.Fatalf("cell %v jammed", cell)
		}
		rng := rand.New(rand.NewPCG(1, 2))
		for i := range want {
			p := &want[i]
			for blocked := true; blocked; {
				p.Centre = cell.Uniform(rng)
				blocked = slices.ContainsFunc(want[:i], func(q geometry.Particle) bool {
					d, e := p.Centre.Sub(q.Centre), cell.Edge
					nearest := geometry.Vec{X: math.Remainder(d.X, e.X), Y: math.Remainder(d.Y, e.Y), Z: math.Remainder(d.Z, e.Z)}
					return nearest.Norm() < p.Reach+q.Reach
				})
			}
			if !slices.Contains(got, *p) {
				t.Fatalf("cell %v: particle %d is not at %v", cell, i, p.Centre)
			}
		}
	}
}
