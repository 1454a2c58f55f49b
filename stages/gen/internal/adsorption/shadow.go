package adsorption

import (
	"math"

	"github.com/periodize/periodize/stages/gen/internal/geometry"
	"github.com/periodize/periodize/stages/gen/internal/neighbor"
)

// voxelsPerParticle bounds the size of a shadow.
const voxelsPerParticle = 64

// A shadow marks the voxels in which no particle can have its centre any more. Nearly every try
// among dense spheres lands in one, and a bit per voxel stays in cache long after the grid has left it.
type shadow struct {
	x, y, z    neighbor.Axis
	leastReach float64
	bits       []uint64
}

func (s *shadow) reset(cell geometry.Cell, particles []geometry.Particle) {
	s.leastReach = math.Inf(1)
	for i := range particles {
		s.leastReach = min(s.leastReach, particles[i].Reach)
	}
	s.x, s.y, s.z = neighbor.Divide(cell, s.leastReach/2, voxelsPerParticle*len(particles))
	s.bits = append(s.bits[:0], make([]uint64, s.x.Bins*s.y.Bins*s.z.Bins/64+1)...)
}

func (s *shadow) covers(point geometry.Vec) bool {
	voxel := uint(neighbor.BinOf(&s.x, &s.y, &s.z, point))
	return s.bits[voxel/64]>>(voxel%64)&1 != 0
}

// cast marks the voxels that lie wholly within reach of p's centre.
func (s *shadow) cast(p *geometry.Particle) {
	c, reach := p.Centre, p.Reach+s.leastReach
	ys := s.y.Span(c.Y, reach)
	for z := s.z.Span(c.Z, reach); z.Left > 0; z = s.z.Next(z) {
		dz := s.z.Furthest(z, c.Z)
		for y := ys; y.Left > 0; y = s.y.Next(y) {
			dy := s.y.Furthest(y, c.Y)
			square := reach*reach - dy*dy - dz*dz
			if square <= 0 {
				continue
			}
			row := (z.Bin*s.y.Bins + y.Bin) * s.x.Bins
			for x := s.x.Next(s.x.Span(c.X, math.Sqrt(square))); x.Left > 1; x = s.x.Next(x) { // all but the ends
				voxel := uint(row + x.Bin)
				s.bits[voxel/64] |= 1 << (voxel % 64)
			}
		}
	}
}
