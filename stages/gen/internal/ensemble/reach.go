package ensemble

import (
	"fmt"
	"math"
	"slices"

	"github.com/periodize/periodize/internal/decimal"
	"github.com/periodize/periodize/stages/gen/internal/geometry"
)

// How far a method reaches depends on the gap, the sizes, the orientation and the cell, so it is found
// by trial in a pilot: the same ensemble in a cell of about pilotCount particles. Trials have streams
// of their own, and change no sample.
const pilotCount = 400

// hopelessCrossings is a mean number of others that a fibre placed at random would overlap. The descent
// jams near 8.
const hopelessCrossings = 14

// CheckReach refuses, in a small part of the time that its draws would take, an ensemble that cannot
// be packed.
func (e *Ensemble) CheckReach() error {
	reachable := !e.hopeless()
	if reachable && e.options.StopAfter == nil && len(e.sizes) > 4*pilotCount {
		if pilot := e.pilot(e.fraction); pilot != nil && len(e.sizes) > 4*len(pilot.sizes) {
			reachable = pilot.packs(1, 5)
		}
	}
	if !reachable {
		return fmt.Errorf("fraction %g is out of reach: %s", e.fraction, e.advice())
	}
	return nil
}

// advice tells what to change when the ensemble jams: as a rule, the highest fraction that is reached.
func (e *Ensemble) advice() string {
	reached, missed := 0.0, min(e.fraction, 1)
	for missed > e.fraction*1e-7 || reached > 0 {
		trial := decimal.Round((reached+missed)/2, 2)
		if trial <= reached || trial >= missed || missed < 1.025*reached {
			break
		}
		if pilot := e.pilot(trial); pilot != nil && pilot.packs(3, e.attempts()/20) {
			reached = trial
		} else {
			missed = trial
		}
	}
	if reached > 0 {
		return fmt.Sprintf("with --gap %g, --method %s reaches %g here; lower --fraction or --gap", e.options.Gap, e.method, reached)
	}
	if e.options.Shape == Fiber {
		return "no fraction is reached, since the fibres meet their own images or are too few for the orientation; give a larger --size"
	}
	return "no fraction is reached, since a particle with its gap and coating is too wide for the cell; give a larger --size"
}

// hopeless reports whether the particles cannot fit, by their volume or their crossings alone.
func (e *Ensemble) hopeless() bool {
	if e.options.Protocol == Poisson && e.count < 1 {
		return !e.holds(e.sizes[len(e.sizes)-1])
	}
	if e.crowding() > 1 || !e.holds(e.sizes[0]) {
		return true
	}
	if e.state == nil {
		return false
	}
	// Two rods at an angle θ exclude a volume of 2·length²·width·sin θ.
	p := e.particle(e.law.Typical())
	crossings := e.countIn(e.cell) / e.cell.Volume() * 2 * p.Length * p.Length * 2 * p.Reach * e.state.MeanSine()
	return crossings > hopelessCrossings
}

// crowding returns the fraction of the particles with their coatings and gaps.
func (e *Ensemble) crowding() float64 {
	return e.share(func(p *geometry.Particle) float64 { return p.Volume(p.Reach, e.cell.Dim) })
}

// holds reports whether a particle of the given size can clear its own images.
func (e *Ensemble) holds(size float64) bool {
	p := e.particle(size)
	if e.state != nil {
		if support := e.state.Support(); support.Square() == 1 {
			p.Axis = support
			return !e.cell.MeetsItself(&p)
		}
	}
	return 2*p.Reach <= slices.Min(e.cell.Edges())
}

// pilot returns the periodized ensemble that a user would get by changing the fraction, in a smaller
// cell if this one is large. It is nil if there is none.
func (e *Ensemble) pilot(fraction float64) *Ensemble {
	largest := e.particle(e.sizes[0])
	cell := e.cell
	for limit := max(1.25*largest.Length, 4*largest.Reach); limit < slices.Max(e.cell.Edges()); limit *= 1.05 {
		edges := e.cell.Edges()
		for a := range edges {
			edges[a] = min(edges[a], limit)
		}
		if smaller := geometry.NewCell(edges...); e.countIn(smaller) >= pilotCount {
			cell = smaller
			break
		}
	}

	o := e.options
	fixedCount := o.Diameter == nil && o.Aspect == nil && (o.Shape != Fiber && o.Table == nil || o.Count != nil && o.Fraction != nil)
	o.Protocol, o.Size, o.Fraction, o.Count = Periodized, cell.Edges(), &fraction, nil
	if fixedCount {
		o.Count = new(max(int(math.Round(e.countIn(cell))), 1))
	}
	pilot, err := New(o)
	if err != nil {
		return nil
	}
	return pilot
}

// packs reports whether the given number of draws succeed before more than jams fail.
func (e *Ensemble) packs(successes, jams int) bool {
	if e.hopeless() {
		return false
	}
	if e.options.StopAfter != nil {
		return true
	}
	var s sampler
	for rng := e.stream(0, -1); successes > 0 && jams >= 0; {
		if s.draw(e, rng) {
			successes--
		} else {
			jams--
		}
	}
	return successes == 0
}
