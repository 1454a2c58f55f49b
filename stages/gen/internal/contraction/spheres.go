package contraction

import (
	"github.com/periodize/periodize/stages/gen/internal/descent"
	"github.com/periodize/periodize/stages/gen/internal/geometry"
	"github.com/periodize/periodize/stages/gen/internal/neighbor"
)

// spheres is the [descent.System] of spheres or disks.
type spheres struct {
	cell      geometry.Cell
	particles []geometry.Particle // at their anchors
	scale     float64             // of their reach

	shifts []vector // from the anchors
	marks  []vector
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
	pairs = pairs[:0]
	padding := float64(skin) / 2
	for i := range s.particles {
		s.balls[i] = neighbor.Ball{Centre: s.particles[i].Centre, Radius: s.scale*s.particles[i].Reach + padding}
	}
	s.finder.Fill(s.cell, s.balls)
	s.finder.Pairs(func(i int32, hits []neighbor.Hit) {
		ri := s.balls[i].Radius - padding
		var added []descent.Pair
		pairs, added = descent.Extend(pairs, len(hits))
		for k, hit := range hits {
			rj := s.balls[hit.Ball].Radius - padding
			share := float32(0.5)
			if ri != rj {
				share = float32(rj * rj / (ri*ri + rj*rj))
			}
			pair := &added[k] // set in place, which is much quicker than copying a literal
			pair.Offset, pair.Reach = hit.Offset.Single(), float32(ri+rj)
			pair.ShareI, pair.ShareJ, pair.I, pair.J = share, 1-share, i, hit.Ball
		}
	})
	return pairs
}

func (s *spheres) Drift() float32 { return s.furthest(s.moves) } // all zero between steps

func (s *spheres) Mark() { s.marks = append(s.marks[:0], s.shifts...) }

func (s *spheres) Travel() float32 { return s.furthest(s.marks) }

// furthest returns the greatest distance between the shifts and earlier ones.
func (s *spheres) furthest(earlier []vector) float32 {
	var longest float32
	for i, shift := range s.shifts {
		if square := shift.Sub(earlier[i].Vec32).Square(); square > longest {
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
