// Package migration packs fibres by Schneider's sequential addition and migration.
//
// Fibres are added to a fixed cell in a few stages. After each, they descend on the overlap of their
// spherocylinders plus a penalty on the error of the fourth-order orientation tensor.
package migration

//go:generate go -C ../_generate run . -pkg migration -out ../migration/kernel_amd64.s -stubs ../migration/stubs_amd64.go

import (
	"math"
	"math/rand/v2"

	"github.com/periodize/periodize/stages/gen/internal/descent"
	"github.com/periodize/periodize/stages/gen/internal/geometry"
	"github.com/periodize/periodize/stages/gen/internal/neighbor"
	"github.com/periodize/periodize/stages/gen/internal/orientation"
)

const (
	// fractionStep is about how much fraction a stage adds.
	fractionStep = 0.05
	// leastPerStage keeps enough fibres in the first stage to meet the 14 conditions on the tensor.
	leastPerStage = 20

	overlapStep = 0.3
	penaltyStep = 0.5

	overlapTolerance = 0.01 // diameters
	tensorTolerance  = 1e-4 // Frobenius norm
	// rounding bounds the error of a distance in single precision, relative to the longest fibre.
	rounding = 4e-6

	// skinPerRadius sets the skin of the neighbour search from the inflated radius.
	skinPerRadius = 5
)

// A Packer keeps its buffers from one draw to the next. Its zero value is ready for use.
type Packer struct {
	descent descent.Descent
	fibers  fibers
}

// Pack gives fibres of one radius their centres and axes, and reorders them. It returns false if the
// draw jammed. The nominal fraction sets the number of stages.
func (p *Packer) Pack(cell geometry.Cell, particles []geometry.Particle, fraction float64, state *orientation.State, rng *rand.Rand) bool {
	n := len(particles)
	if n == 0 {
		return true
	}
	rng.Shuffle(n, func(i, j int) { particles[i], particles[j] = particles[j], particles[i] })
	stages := max(min(int(math.Round(fraction/fractionStep)), n/leastPerStage), 1)
	placed := 0
	for stage := 1; stage <= stages; stage++ {
		for ; placed*stages < n*stage; placed++ {
			particles[placed].Centre, particles[placed].Axis = cell.Uniform(rng), state.Draw(rng)
		}
		neighbor.Sort(cell, particles[:placed])
		p.fibers.reset(cell, particles[:placed], state)
		if !p.migrate() {
			return false
		}
	}
	return true
}

// migrate descends until the fibres settle. A few fibres, or nearly aligned ones, may be unable to
// take on the fourth-order tensor. If nothing else is amiss, they settle for the second-order one.
func (p *Packer) migrate() bool {
	f := &p.fibers
	for {
		settled := p.descent.Run(f, float32(skinPerRadius*f.particles[0].Reach), descent.Unlimited)
		f.commit()
		if settled || f.worst >= f.tolerance || f.penalty.secondOrder {
			return settled
		}
		f.penalty.secondOrder = true
	}
}
