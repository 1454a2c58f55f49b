// Package ensemble turns options into a family of random cells, and draws its samples.
package ensemble

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/periodize/periodize/internal/decimal"
	"github.com/periodize/periodize/stages/gen/internal/geometry"
	"github.com/periodize/periodize/stages/gen/internal/orientation"
	"github.com/periodize/periodize/stages/gen/internal/sizes"
)

// The paper's materials are the defaults.
const (
	defaultFraction      = 0.3
	defaultFiberFraction = 0.15
	defaultAspect        = 20.0
)

// A snapshot's cell is so many times as long as its window.
const (
	snapshotScale      = 2
	fiberSnapshotScale = 1.5
)

// digits are kept of a derived value, so that it is the same for every size of cell.
const digits = 12

// An Ensemble is safe for use by several goroutines.
type Ensemble struct {
	options Options
	method  string
	window  geometry.Cell // what is written
	cell    geometry.Cell // what is packed

	fraction, diameter float64
	count              float64 // of typical particles in the window, perhaps not whole
	law                sizes.Law
	sizes              []float64 // in the cell, the largest first; for a Poisson count, at the mean
	principal          [3]float64
	state              *orientation.State // nil unless the particles are fibres
}

// New resolves the options. Its errors are faults of the call.
func New(o Options) (*Ensemble, error) {
	e, err := resolve(o)
	if err != nil {
		return nil, err
	}
	e.sizes = e.sizesIn(e.cell)
	if err := e.checkSizes(); err != nil {
		return nil, err
	}
	return e, nil
}

// resolve is the part of [New] whose cost does not grow with the cell.
func resolve(o Options) (*Ensemble, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	e := &Ensemble{options: o, method: cmp.Or(o.Method, Contraction)}
	e.window = geometry.NewCell(slices.Repeat(o.Size, Dim(o.Shape)/len(o.Size))...)
	scale := float64(snapshotScale)
	if o.Shape == Fiber {
		e.method, scale = cmp.Or(o.Method, Migration), fiberSnapshotScale
		e.principal = principalValues(o.Orientation)
		e.state = orientation.New(e.principal)
	}
	if e.cell = e.window; o.Protocol == Snapshot {
		e.cell = e.window.Scale(scale)
	}
	e.resolveAmounts()
	if count := e.countIn(e.cell); count > maxCount {
		return nil, fmt.Errorf("the cell would hold %.3g particles, and the limit is %d: give a smaller --size or larger particles", count, maxCount)
	}
	return e, nil
}

// principalValues scales the given values to sum to 1. The default is isotropy.
func principalValues(given []float64) (values [3]float64) {
	if given == nil {
		given = []float64{1, 1, 1}
	}
	for a, value := range given {
		values[a] = decimal.Round(value/(given[0]+given[1]+given[2]), digits)
	}
	return values
}

// resolveAmounts completes count, fraction and diameter from the two that are given or kept.
func (e *Ensemble) resolveAmounts() {
	o := &e.options
	fiber, length := o.Shape == Fiber, 0.0
	if fiber {
		length = e.lawOf(1).Typical()
	}
	e.fraction, e.diameter, e.count = valueOf(o.Fraction), valueOf(o.Diameter), float64(valueOf(o.Count))
	switch {
	case o.Table != nil && !fiber:
		e.diameter = decimal.Round(o.Table.Typical(), digits)
	case fiber && e.diameter == 0 && (e.count == 0 || e.fraction == 0):
		e.diameter = decimal.Round(length/cmp.Or(valueOf(o.Aspect), defaultAspect), digits)
	}
	if e.count == 0 && !fiber && o.Table == nil && (e.fraction == 0 || e.diameter == 0) {
		if e.count = e.window.Volume(); o.Protocol != Poisson {
			e.count = max(math.Round(e.count), 1)
		}
	}
	if e.fraction == 0 && (e.count == 0 || e.diameter == 0) {
		if e.fraction = defaultFraction; fiber {
			e.fraction = defaultFiberFraction
		}
	}

	typical := geometry.Particle{Length: length}
	share := func(diameter float64) float64 { return typical.Volume(diameter/2, e.cell.Dim) / e.window.Volume() }
	switch {
	case e.count == 0:
		e.count = e.fraction / share(e.diameter)
	case e.fraction == 0:
		e.fraction = decimal.Round(e.count*share(e.diameter), digits)
	case fiber:
		e.diameter = decimal.Round(math.Sqrt(e.fraction/(e.count*share(1))), digits)
	default:
		e.diameter = decimal.Round(geometry.Root(e.fraction/(e.count*share(1)), e.cell.Dim), digits)
	}
	if e.law = e.lawOf(e.diameter); fiber {
		e.law = e.lawOf(1)
	}
}

func valueOf[T any](given *T) (value T) {
	if given != nil {
		value = *given
	}
	return value
}

// lawOf returns the table, or else the log-normal law of the given typical size.
func (e *Ensemble) lawOf(typical float64) sizes.Law {
	if e.options.Table != nil {
		return e.options.Table
	}
	return sizes.LogNormal{Size: typical, Sigma: e.options.LogNormal, Power: VolumePower(e.options.Shape)}
}

// countIn returns how many typical particles belong in a cell.
func (e *Ensemble) countIn(cell geometry.Cell) float64 {
	return e.count * (cell.Volume() / e.window.Volume())
}

// sizesIn returns the sizes that a cell holds. A count of fibres rounds up, as the paper's do.
func (e *Ensemble) sizesIn(cell geometry.Cell) []float64 {
	round := math.Round
	if e.options.Shape == Fiber || e.options.Protocol == Poisson {
		round = func(count float64) float64 { return math.Ceil(count * (1 - 1e-10)) }
	}
	if e.options.Count != nil {
		return e.law.Pick(int(round(e.countIn(cell))))
	}
	return e.law.Fill(e.countIn(cell), round)
}

// checkSizes refuses particles that suit neither the cell nor the arithmetic.
func (e *Ensemble) checkSizes() error {
	if len(e.sizes) == 0 {
		return fmt.Errorf("the cell is too small for one particle at fraction %g: give a larger --size", e.fraction)
	}
	if len(e.sizes) > maxCount {
		return fmt.Errorf("the cell would hold %d particles, and the limit is %d: give a smaller --size", len(e.sizes), maxCount)
	}
	if e.diameter < sizes.MinLength {
		return fmt.Errorf("the diameter would be %.3g, and the least is %g: use a smaller unit of length", e.diameter, sizes.MinLength)
	}
	if e.options.Shape != Fiber {
		return nil
	}
	if aspect := e.aspect(); aspect < 1 || aspect > maxAspect {
		return fmt.Errorf("the aspect ratio would be %.4g: choose a diameter that puts it between 1 and %d", aspect, maxAspect)
	}
	if edge := slices.Min(e.cell.Edges()); e.sizes[0] > maxWraps*edge {
		return fmt.Errorf("a fibre of length %.4g is more than %d times the edge %g: give a larger --size", e.sizes[0], maxWraps, edge)
	}
	return nil
}

// aspect returns the mean length of the fibres over their diameter.
func (e *Ensemble) aspect() float64 {
	return cmp.Or(valueOf(e.options.Aspect), decimal.Round(e.law.Typical()/e.diameter, digits-2))
}

// particle returns one of the given size, not yet placed.
func (e *Ensemble) particle(size float64) geometry.Particle {
	p := geometry.Particle{Radius: size / 2}
	if e.options.Shape == Fiber {
		p.Radius, p.Length = e.diameter/2, size
	}
	p.Reach = p.Radius*(1+e.options.Gap) + e.options.Coating
	return p
}
