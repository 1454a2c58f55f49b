package contraction

import (
	"github.com/periodize/periodize/stages/gen/internal/descent"
	"github.com/periodize/periodize/stages/gen/internal/geometry"
	"github.com/periodize/periodize/stages/gen/internal/neighbor"
)

// spheres is the [descent.System] of spheres or disks.
type spheres struct {
	cell      geometry.Cell
	particles []geometry.Particle // as of the last search
	scale     float64             // of their reach

	shifts []vector // since the last search
	moves  []vector // of the current step
	balls  []neighbor.Ball
	finder neighbor.Finder
}

func (s *spheres) reset(cell geometry.Cell, particles []geometry.Particle, scale float64) {
	s.cell, s.particles, s.scale = cell, particles, scale
	s.shifts = append(s.shifts[:0], make([]vector, len(particles))...)
	s.moves = append(s.moves[:0], make([]vector, len(particles))...)
	s.balls = append(s.balls[:0], make([]neighbor.Ball, len(particles))...)
}

// commit adds the shifts to the centres.
func (s *spheres) commit() {
	for i := range s.particles {
		p := &s.particles[i]
		p.Centre = s.cell.Wrap(p.Centre.Add(s.shifts[i].Double()))
	}
	clear(s.shifts)
}

// Search shares each overlap in inverse proportion to the cross-sections, so equal particles move
// half of it each. If a large particle did so too, its many small neighbours would throw it about.
func (s *spheres) Search(pairs []descent.Pair, skin float32) []descent.Pair {
	s.commit()
	padding := float64(skin) / 2
	for i := range s.particles {
		s.balls[i] = neighbor.Ball{Centre: s.particles[i].Centre, Radius: s.scale*s.particles[i].Reach + padding}
	}
	s.finder.Search(s.cell, s.balls, func(i int32, hits []neighbor.Hit) {
		ri := s.balls[i].Radius - padding
		for _, hit := range hits {
			rj := s.balls[hit.Ball].Radius - padding
			share := float32(rj * rj / (ri*ri + rj*rj))
			pairs = append(pairs, descent.Pair{
				Offset: hit.Offset.Single(), Reach: float32(ri + rj),
				ShareI: share, ShareJ: 1 - share, I: i, J: hit.Ball,
			})
		}
	})
	return pairs
}

func (s *spheres) Drift() float32 {
	var longest float32
	for i := range s.shifts {
		if square := s.shifts[i].Square(); square > longest {
			longest = square
		}
	}
	return geometry.Sqrt(longest)
}

func (s *spheres) Overlaps(depths []float32, pairs []descent.Pair) { overlaps(depths, pairs, s.shifts) }

func (s *spheres) Step(pairs []descent.Pair) (stride float32, settled bool) {
	if push(s.moves, pairs, s.shifts) < tolerance {
		return 0, true
	}
	return geometry.Sqrt(advance(s.shifts, s.moves)), false
}

func (s *spheres) Penalty() float64 { return 0 }
