package migration

import (
	"slices"

	"github.com/periodize/periodize/stages/gen/internal/descent"
	"github.com/periodize/periodize/stages/gen/internal/geometry"
	"github.com/periodize/periodize/stages/gen/internal/orientation"
)

// fibers is the [descent.System] of spherocylinders.
type fibers struct {
	cell      geometry.Cell
	particles []geometry.Particle // at their anchors
	tolerance float32             // of an overlap
	slide     float32             // the step of slideApart per length, or 0
	reach     float64             // the distance at which two axes touch, with the tolerance added

	rods           []rod
	anchors, marks []rod
	moves          []move
	worst          float32 // overlap in the last step
	depths         []float32
	penalty        penalty
	search         search
}

func (f *fibers) reset(cell geometry.Cell, particles []geometry.Particle, state *orientation.State) {
	f.cell, f.particles = cell, particles
	f.moves = append(f.moves[:0], make([]move, len(particles))...)
	f.rods = f.rods[:0]
	longest := 0.0
	for i := range particles {
		length := particles[i].Length
		f.rods = append(f.rods, rod{axis: particles[i].Axis.Single(), half: float32(length / 2), spin: float32(12 / (length * length))})
		longest = max(longest, length)
	}
	tolerance := overlapTolerance * 2 * particles[0].Radius
	f.tolerance, f.reach = float32(tolerance), 2*particles[0].Reach*(1+rounding)+tolerance+rounding*longest
	f.anchors = append(f.anchors[:0], f.rods...)
	f.penalty.reset(state)
	if f.slide = 0; state.Flat() {
		f.slide = float32(overlapStep / longest)
	}
}

// anchor moves the anchor of fibre i to where the fibre is.
func (f *fibers) anchor(i int) {
	p, rod := &f.particles[i], &f.rods[i]
	p.Centre, p.Axis = f.cell.Wrap(p.Centre.Add(rod.shift.Double())), rod.axis.Double().Unit()
	rod.shift = geometry.Vec32{}
	f.anchors[i] = *rod
}

// commit brings all the particles up to date.
func (f *fibers) commit() {
	for i := range f.particles {
		f.anchor(i)
	}
}

func (f *fibers) Search(wide []descent.Pair, skin float32) []descent.Pair {
	if len(wide) == 0 {
		f.search.reset()
	}
	return f.search.update(wide, f, skin)
}

func (f *fibers) Drift() float32 { return f.furthest(f.anchors) }

func (f *fibers) Mark() { f.marks = append(f.marks[:0], f.rods...) }

func (f *fibers) Travel() float32 { return f.furthest(f.marks) }

// furthest returns the greatest departure of the rods from earlier ones.
func (f *fibers) furthest(earlier []rod) (furthest float32) {
	for i := range f.rods {
		if distance := f.rods[i].departure(&earlier[i]); distance > furthest {
			furthest = distance
		}
	}
	return furthest
}

// departure bounds how far any point of a rod is from its earlier place.
func (r *rod) departure(earlier *rod) float32 {
	return r.shift.Sub(earlier.shift).Norm() + float32(r.half*r.axis.Sub(earlier.axis).Norm())
}

func (f *fibers) Overlaps(depths []float32, pairs []descent.Pair) { overlaps(depths, pairs, f.rods) }

func (f *fibers) Step(pairs []descent.Pair) (stride float32, settled bool) {
	f.worst = push(f.moves, pairs, f.rods)
	f.penalty.measure(f.rods)
	if f.worst < f.tolerance && f.penalty.squaredError < tensorTolerance*tensorTolerance {
		return 0, true
	}
	if f.slide > 0 {
		f.slideApart(pairs)
	}
	return advance(f.rods, f.moves, &f.penalty.field), false
}

// slideApart also pushes the centres of each overlapping pair apart. Fibres that cross in a plane push
// each other only along its normal, and would otherwise lock into stacks at a fraction near 0.04.
func (f *fibers) slideApart(pairs []descent.Pair) {
	f.depths = slices.Grow(f.depths[:0], len(pairs))[:len(pairs)]
	f.Overlaps(f.depths, pairs)
	for k, depth := range f.depths {
		if pair := &pairs[k]; depth > 0 {
			slide := pair.Offset.Add(f.rods[pair.I].shift).Sub(f.rods[pair.J].shift).Scale(f.slide * depth)
			i, j := &f.moves[pair.I].shift, &f.moves[pair.J].shift
			*i, *j = i.Add(slide), j.Sub(slide)
		}
	}
}

// Penalty is weighted so that the step is a descent on its sum with the overlap.
func (f *fibers) Penalty() float64 {
	inertia := 0.0
	for i := range f.rods {
		inertia += 1 / float64(f.rods[i].spin)
	}
	return penaltyStep / overlapStep * inertia * f.penalty.squaredError / 2
}
