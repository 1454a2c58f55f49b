// Package adsorption packs particles by Feder's random sequential adsorption: each is tried at uniform
// positions until it fits, and never moves again.
package adsorption

import (
	"math/rand/v2"

	"github.com/periodize/periodize/stages/gen/internal/geometry"
	"github.com/periodize/periodize/stages/gen/internal/neighbor"
	"github.com/periodize/periodize/stages/gen/internal/orientation"
)

// Saturation is approached as a power of the tries, so a draw counts as jammed past a budget.
const (
	triesPerSphere = 3000
	triesPerFiber  = 1000
	spareParticles = 20 // added to the count, since the tries of a few particles vary widely
	// triesPerAxis bounds the directions tried for a fibre that meets its own images.
	triesPerAxis = 1000
)

// A Packer keeps its buffers from one draw to the next. Its zero value is ready for use.
type Packer struct {
	grid   grid
	shadow shadow
}

// Pack places the particles in their order, and then reorders them. It returns false if the draw
// jammed. The state is nil unless they are fibres.
//
// A fibre keeps its direction from one try to the next. Drawing it anew would favour those that fit.
func (p *Packer) Pack(cell geometry.Cell, particles []geometry.Particle, state *orientation.State, rng *rand.Rand) bool {
	if len(particles) == 0 {
		return true
	}
	p.grid.reset(cell, particles)
	p.shadow.reset(cell, particles)
	budget := triesPerSphere * (len(particles) + spareParticles)
	if state != nil {
		budget = triesPerFiber * (len(particles) + spareParticles)
	}
	for i := range particles {
		particle := &particles[i]
		if state != nil && !orient(cell, particle, state, rng) {
			return false
		}
		for placed := false; !placed; placed = !p.shadow.covers(particle.Centre) && p.grid.fits(particle) {
			if budget--; budget < 0 {
				return false
			}
			particle.Centre = cell.Uniform(rng)
		}
		p.grid.insert(int32(i))
		p.shadow.cast(particle)
	}
	neighbor.Sort(cell, particles)
	return true
}

// orient draws a direction in which the fibre clears its own images.
func orient(cell geometry.Cell, fiber *geometry.Particle, state *orientation.State, rng *rand.Rand) bool {
	for range triesPerAxis {
		if fiber.Axis = state.Draw(rng); !cell.MeetsItself(fiber) {
			return true
		}
	}
	return false
}
