package cache

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
)

// A Range holds the samples from First up to, but not including, End.
type Range struct {
	First int64 `json:"first"`
	End   int64 `json:"end"`
}

// Len returns the number of samples.
func (r Range) Len() int64 { return r.End - r.First }

// Holds reports whether the sample lies in the range.
func (r Range) Holds(sample int64) bool { return r.First <= sample && sample < r.End }

// String spells the range as gen takes it.
func (r Range) String() string { return fmt.Sprintf("%d:%d", r.First, r.End) }

// Pieces are the stored parts of one artifact, in the order of their first samples. They may overlap.
type Pieces []Piece

// Sorted puts the pieces in order, the longer first where two start together, and returns them.
func (pieces Pieces) Sorted() Pieces {
	slices.SortFunc(pieces, func(p, q Piece) int { return cmp.Or(cmp.Compare(p.First, q.First), cmp.Compare(q.End, p.End)) })
	return pieces
}

// Within yields the part of r that each piece adds to those before it, so that no sample comes twice.
func (pieces Pieces) Within(r Range) iter.Seq2[Piece, Range] {
	return func(yield func(Piece, Range) bool) {
		next := r.First
		for _, piece := range pieces {
			part := Range{max(next, piece.First), min(r.End, piece.End)}
			if part.Len() <= 0 {
				continue
			}
			if !yield(piece, part) {
				return
			}
			next = part.End
		}
	}
}

// Count returns how many samples of r are stored.
func (pieces Pieces) Count(r Range) (count int64) {
	for _, part := range pieces.Within(r) {
		count += part.Len()
	}
	return count
}

// Cover reports whether all samples of r are stored.
func (pieces Pieces) Cover(r Range) bool { return pieces.Count(r) == r.Len() }

// Unbroken returns the first sample that is not stored.
func (pieces Pieces) Unbroken() (end int64) {
	for _, piece := range pieces {
		if piece.First <= end {
			end = max(end, piece.End)
		}
	}
	return end
}
