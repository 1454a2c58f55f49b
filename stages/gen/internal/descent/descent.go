// Package descent removes overlaps by plain gradient descent, and tells when that has jammed.
//
// The path of the descent is part of the ensemble, so speed comes only from leaving out pairs that
// cannot touch. Each particle has an anchor, a place where it was recently. A wide list holds the pairs
// whose anchors are within a skin of touching. A near list, pruned from it, holds those that could
// touch in the next few steps, and shrinks to the active contacts as the steps get shorter.
package descent

import (
	"math"

	"github.com/periodize/periodize/stages/gen/internal/geometry"
)

// A Pair is two particles, or a particle and its own image, that may overlap.
//
// Positions are kept as shifts from the anchors, so single precision resolves an overlap
// equally well in a cell of any size. The kernels rely on this layout of 32 bytes.
type Pair struct {
	Offset         geometry.Vec32 // from the anchor of J, or an image of it, to that of I
	Reach          float32        // the distance below which they overlap
	ShareI, ShareJ float32        // the part of the overlap by which each moves in a step
	I, J           int32
}

// A System is a set of particles with its rule of motion.
type System interface {
	// Search updates the wide list, which is empty at first. It moves anchors up to their particles
	// until the drift is at most a quarter of the skin.
	Search(wide []Pair, skin float32) []Pair
	// Drift bounds how far any point of a particle is from its place at the anchor.
	Drift() float32
	// Mark remembers the present positions, until the next search.
	Mark()
	// Travel bounds how far any point of a particle is from its place at the mark.
	Travel() float32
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
type Descent struct{ lists lists }

// Reserve makes room for a wide list of about the given length, which spares the garbage of growing it.
func (d *Descent) Reserve(pairs int) {
	if l := &d.lists; cap(l.wide) < pairs {
		l.wide, l.near, l.depths = make([]Pair, 0, pairs), make([]Pair, 0, pairs), make([]float32, 0, pairs)
	}
}

// Run descends for at most limit steps, and reports whether the system settled. The skin affects the
// speed and the order of sums, but not the descent.
func (d *Descent) Run(system System, skin float32, limit int) bool {
	d.lists.reset(system, skin)
	checkpoint := math.Inf(1)
	for step := range limit {
		if step%window == window-1 {
			energy := d.energy(system)
			if !(energy < stallRatio*checkpoint) {
				return false
			}
			checkpoint = energy
		}
		stride, settled := system.Step(d.lists.active)
		if settled {
			return true
		}
		d.lists.follow(stride)
	}
	return false
}

// energy returns ½·Σ overlap², with the penalty.
func (d *Descent) energy(system System) float64 {
	energy := system.Penalty()
	for _, depth := range d.lists.overlaps(d.lists.active) {
		if depth > 0 {
			energy += float64(depth) * float64(depth) / 2
		}
	}
	return energy
}
