package descent

import (
	"math"
	"math/bits"
	"slices"

	"github.com/periodize/periodize/stages/gen/internal/geometry"
)

// lists keep the active pairs a superset of those that overlap.
type lists struct {
	system     System
	skin       float32
	wide, near []Pair
	depths     []float32

	active []Pair  // wide or near
	margin float32 // by which pairs were within touching when near was pruned; 0 while wide is active
	slack  float32 // every pair that is not active is at least this far from touching
}

func (l *lists) reset(system System, skin float32) {
	l.system, l.skin = system, skin
	l.wide = system.Search(l.wide[:0], skin)
	l.active, l.margin, l.slack = l.wide, 0, skin
}

// These only trade one cost against another.
const (
	leastStrides = 3 // in a margin that is worth pruning to
	mostExcess   = 3 // of the present margin over the best, before pruning again
)

// follow updates the lists after a step in which no point went further than stride.
func (l *lists) follow(stride float32) {
	// The sum of the strides is cheap but pessimistic, since the longest are those of particles that
	// swing to and fro. So the true travel is measured before a list is given up.
	if l.slack -= 2 * stride; l.slack < 0 && l.margin > 0 {
		l.slack = l.margin - 2*l.system.Travel()
	}
	// Pruning to a margin m costs about stride/m per step, and keeps about m/skin of the pairs.
	margin := min(geometry.Sqrt(2*stride*l.skin), l.skin)
	if l.slack >= 0 && l.margin <= mostExcess*margin {
		return
	}
	l.slack = l.skin - 2*l.system.Drift()
	if l.slack < margin/4 {
		l.wide = l.system.Search(l.wide, l.skin)
		l.slack = l.skin - 2*l.system.Drift()
	}
	l.active, l.margin = l.wide, 0
	if margin = min(margin, l.slack); margin > leastStrides*stride {
		l.prune(margin)
	}
}

// prune makes the near list active.
func (l *lists) prune(margin float32) {
	l.near = AppendWithin(l.near[:0], l.wide, l.overlaps(l.wide), margin)
	l.system.Mark()
	l.active, l.margin, l.slack = l.near, margin, margin
}

// AppendWithin appends the pairs that, by the depths of their overlaps, are within margin of touching.
// It gathers the tests as bits, since a branch on each could not be predicted.
func AppendWithin(kept, pairs []Pair, depths []float32, margin float32) []Pair {
	for first := 0; first < len(pairs); first += 64 {
		var within uint64
		for _, depth := range slices.Backward(depths[first:min(first+64, len(pairs))]) {
			within = within<<1 | uint64(math.Float32bits(-margin-depth)>>31)
		}
		var added []Pair
		kept, added = Extend(kept, bits.OnesCount64(within))
		for k := range added {
			added[k] = pairs[first+bits.TrailingZeros64(within)]
			within &= within - 1
		}
	}
	return kept
}

// Extend adds n pairs to a list, for the caller to set. The list grows by doubling, which copies a
// long one far less often than append does.
func Extend(list []Pair, n int) (extended, added []Pair) {
	if len(list)+n > cap(list) {
		list = append(make([]Pair, 0, max(2*cap(list), len(list)+n)), list...)
	}
	return list[:len(list)+n], list[len(list) : len(list)+n]
}

func (l *lists) overlaps(pairs []Pair) []float32 {
	l.depths = slices.Grow(l.depths[:0], len(pairs))[:len(pairs)]
	l.system.Overlaps(l.depths, pairs)
	return l.depths
}
