// Package descent removes overlaps by plain gradient descent, and tells when that has jammed.
//
// The path of the descent is part of the ensemble, so speed comes only from leaving out pairs that
// cannot touch. A wide list holds the pairs that were within a skin of touching at the last search. A
// near list, pruned from it, holds those that could touch in the next few steps, and shrinks to the
// active contacts as the steps get shorter.
package descent

import (
	"math"
	"slices"

	"github.com/periodize/periodize/stages/gen/internal/geometry"
)

// A Pair is two particles, or a particle and its own image, that may overlap.
//
// Positions are kept as displacements since the last search, so single precision resolves an overlap
// equally well in a cell of any size. The kernels rely on this layout of 32 bytes.
type Pair struct {
	Offset         geometry.Vec32 // from the image of J to I, at the last search
	Reach          float32        // the distance below which they overlap
	ShareI, ShareJ float32        // the part of the overlap by which each moves in a step
	I, J           int32
}

// A System is a set of particles with its rule of motion.
type System interface {
	// Search appends the pairs that are less than skin from touching.
	Search(pairs []Pair, skin float32) []Pair
	// Drift bounds how far any point of a particle has moved since the last search.
	Drift() float32
	// Overlaps gives the depth of each pair's overlap, which is negative for a gap.
	Overlaps(depths []float32, pairs []Pair)
	// Step moves down the gradient, and bounds how far any point went. If the system is within its
	// tolerances already, it reports that it has settled and does not move.
	Step(pairs []Pair) (stride float32, settled bool)
	// Penalty is the part of the energy that is not overlap, in units of length².
	Penalty() float64
}

// A descent has jammed if window steps leave more than stallRatio of the energy.
const (
	window     = 500
	stallRatio = 0.95
)

// Unlimited lets a descent run until it settles or jams.
const Unlimited = math.MaxInt

// A Descent keeps its buffers from one run to the next. Its zero value is ready for use.
type Descent struct {
	wide, near []Pair
	depths     []float32
}

// Run descends for at most limit steps, and reports whether the system settled. The skin affects the
// speed alone.
func (d *Descent) Run(system System, skin float32, limit int) bool {
	d.wide = system.Search(d.wide[:0], skin)
	pairs, slack := d.wide, skin // every pair that is not in pairs is at least slack from touching
	checkpoint := math.Inf(1)
	for step := range limit {
		if step%window == window-1 {
			energy := d.energy(system, pairs)
			if !(energy < stallRatio*checkpoint) {
				return false
			}
			checkpoint = energy
		}
		stride, settled := system.Step(pairs)
		if settled {
			return true
		}
		slack -= 2 * stride

		// Pruning to a margin m costs about stride/m per step, and keeps about m/skin of the pairs.
		margin := min(geometry.Sqrt(4*stride*skin), skin)
		switch {
		case slack > 2*margin:
			pairs, slack = d.prune(system, pairs, margin), margin
		case slack < 0:
			pairs, slack = d.wide, skin-2*system.Drift()
			if slack < margin/4 {
				d.wide = system.Search(d.wide[:0], skin)
				pairs, slack = d.wide, skin
			}
			if slack = min(slack, margin); slack > 8*stride {
				pairs = d.prune(system, pairs, slack)
			}
		}
	}
	return false
}

// prune returns the near list of the pairs that are within margin of touching.
func (d *Descent) prune(system System, pairs []Pair, margin float32) []Pair {
	n := 0
	d.near = slices.Grow(d.near[:0], len(pairs))[:len(pairs)]
	for k, depth := range d.overlaps(system, pairs) {
		d.near[n] = pairs[k]
		keep := 0
		if depth > -margin {
			keep = 1
		}
		n += keep // not a branch, which could not be predicted
	}
	return d.near[:n]
}

// energy returns ½·Σ overlap², with the penalty.
func (d *Descent) energy(system System, pairs []Pair) float64 {
	energy := system.Penalty()
	for _, depth := range d.overlaps(system, pairs) {
		if depth > 0 {
			energy += float64(depth) * float64(depth) / 2
		}
	}
	return energy
}

func (d *Descent) overlaps(system System, pairs []Pair) []float32 {
	d.depths = slices.Grow(d.depths[:0], len(pairs))[:len(pairs)]
	system.Overlaps(d.depths, pairs)
	return d.depths
}
