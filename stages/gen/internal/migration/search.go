package migration

import (
	"math"
	"slices"

	"github.com/periodize/periodize/stages/gen/internal/descent"
	"github.com/periodize/periodize/stages/gen/internal/geometry"
	"github.com/periodize/periodize/stages/gen/internal/neighbor"
)

// A search finds the fibres that are near each other. A ball around a whole thin fibre would hold
// thousands of others, so fibres are cut into pieces, each in a ball of its own.
type search struct {
	finder neighbor.Finder
	balls  []neighbor.Ball
	pieces []piece

	candidates []descent.Pair // not yet measured
	depths     []float32
	found      []descent.Pair // near, and perhaps met through several pieces
	cursors    []int32
	latest     []int32 // for each fibre, where it was last kept as J
}

// A piece is the part of a fibre that one ball holds.
type piece struct {
	fiber int32
	arm   geometry.Vec // from the fibre's centre to the ball's
}

// pieceLength balances the cost of visiting a piece against that of its hits, whose number goes with
// the length of fibre per volume times the square of the piece's length.
func pieceLength(f *fibers, width float64) float64 {
	total := 0.0
	for i := range f.particles {
		total += f.particles[i].Length
	}
	return max(3*math.Sqrt(f.cell.Volume()/total), 2*width)
}

// run appends the pairs that are less than skin from touching.
func (s *search) run(pairs []descent.Pair, f *fibers, skin float32) []descent.Pair {
	s.cut(f, f.reach+float64(skin))
	s.found = s.found[:0]
	reach := float32(f.reach)
	s.finder.Search(f.cell, s.balls, func(ball int32, hits []neighbor.Hit) {
		own := &s.pieces[ball]
		for _, hit := range hits {
			other := &s.pieces[hit.Ball]
			offset := hit.Offset.Sub(own.arm).Add(other.arm).Single()
			s.candidates = append(s.candidates, descent.Pair{Offset: offset, Reach: reach, I: own.fiber, J: other.fiber})
		}
		if len(s.candidates) >= 512 {
			s.measure(f, skin)
		}
	})
	s.measure(f, skin)
	return s.appendDistinct(pairs, f)
}

// cut covers the fibres with balls that overlap wherever two axes are less than width apart.
func (s *search) cut(f *fibers, width float64) {
	s.balls, s.pieces = s.balls[:0], s.pieces[:0]
	longest := pieceLength(f, width)
	for i := range f.particles {
		p := &f.particles[i]
		count := math.Ceil(p.Length / longest)
		length := p.Length / count
		for k := 0.5; k < count; k++ {
			arm := p.Axis.Scale(k*length - p.Length/2)
			s.balls = append(s.balls, neighbor.Ball{Centre: p.Centre.Add(arm), Radius: (length + width) / 2})
			s.pieces = append(s.pieces, piece{int32(i), arm})
		}
	}
}

// measure moves the near candidates to found, with I ≤ J.
func (s *search) measure(f *fibers, skin float32) {
	s.depths = slices.Grow(s.depths[:0], len(s.candidates))[:len(s.candidates)]
	f.Overlaps(s.depths, s.candidates)
	for k, pair := range s.candidates {
		if s.depths[k] <= -skin {
			continue
		}
		if pair.I > pair.J {
			pair.I, pair.J, pair.Offset = pair.J, pair.I, pair.Offset.Scale(-1)
		}
		s.found = append(s.found, pair)
	}
	s.candidates = s.candidates[:0]
}

// appendDistinct sorts what was found by I, drops repeats, and shares out each overlap. A long fibre
// has more contacts, so it yields less to each.
func (s *search) appendDistinct(pairs []descent.Pair, f *fibers) []descent.Pair {
	n, base := len(f.particles), len(pairs)
	s.cursors = append(s.cursors[:0], make([]int32, n+1)...)
	for k := range s.found {
		s.cursors[s.found[k].I+1]++
	}
	for i := range n {
		s.cursors[i+1] += s.cursors[i]
	}
	pairs = slices.Grow(pairs, len(s.found))
	sorted := pairs[base : base+len(s.found)]
	for _, pair := range s.found {
		sorted[s.cursors[pair.I]] = pair
		s.cursors[pair.I]++
	}

	// Offsets to different images differ by at least an edge.
	edge := float32(slices.Min(f.cell.Edges()))
	coincide := func(a, b geometry.Vec32) bool { return a.Sub(b).Square() < edge*edge/4 }
	s.latest = append(s.latest[:0], make([]int32, n)...)
	row, rowStart := int32(-1), base
	for _, pair := range sorted {
		if pair.I != row {
			row, rowStart = pair.I, len(pairs)
		}
		if pair.I == pair.J && coincide(pair.Offset, geometry.Vec32{}) {
			continue
		}
		repeat := false
		for k := int(s.latest[pair.J]) - 1; k >= rowStart && !repeat; k-- {
			kept := &pairs[k]
			repeat = kept.J == pair.J && (coincide(kept.Offset, pair.Offset) ||
				pair.I == pair.J && coincide(kept.Offset, pair.Offset.Scale(-1)))
		}
		if !repeat {
			hi, hj := f.rods[pair.I].half, f.rods[pair.J].half
			pair.ShareI, pair.ShareJ = 2*overlapStep*hj/(hi+hj), 2*overlapStep*hi/(hi+hj)
			pairs = append(pairs, pair)
			s.latest[pair.J] = int32(len(pairs))
		}
	}
	return pairs
}
