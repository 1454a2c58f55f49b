package ensemble

import (
	"fmt"
	"math"

	"github.com/periodize/periodize/formats/particles"
	"github.com/periodize/periodize/formats/record"
	"github.com/periodize/periodize/internal/cell"
	"github.com/periodize/periodize/internal/decimal"
	"github.com/periodize/periodize/stages/gen/internal/geometry"
)

// Header returns what the samples in [first, end) have in common.
func (e *Ensemble) Header(seed uint64, first, end int64) particles.Header {
	return particles.Header{
		Setting: e.setting(), Seed: seed, First: first, End: end,
		Cell: e.window.Edges(), Periodic: e.options.Protocol != Snapshot, TrueFraction: e.trueFraction(),
	}
}

// Columns returns the optional columns that samples have.
func (e *Ensemble) Columns() (columns []particles.Column) {
	if e.options.Shape == Fiber {
		columns = append(columns, particles.Fiber)
	}
	if e.options.Coating > 0 {
		columns = append(columns, particles.Coating)
	}
	return columns
}

func (e *Ensemble) setting() record.Setting {
	o := &e.options
	setting := record.Setting{
		"shape": o.Shape, "protocol": o.Protocol, "method": e.method, "size": cell.Size(e.window.Edges()),
		"fraction": e.fraction, "diameter": e.diameter, "gap": math.Abs(o.Gap), // not −0
		"count": decimal.Round(e.count, digits),
	}
	if o.Protocol != Poisson {
		setting["count"] = float64(len(e.sizesIn(e.window)))
	}
	if o.Shape == Fiber {
		setting["aspect"] = e.aspect()
		if a := e.principal; a != principalValues(nil) {
			setting["orientation"] = fmt.Sprintf("%g,%g,%g", a[0], a[1], a[2])
		}
	}
	if o.LogNormal > 0 {
		setting["lognormal"] = o.LogNormal
	}
	if o.Table != nil {
		setting["size-table"] = o.Table.String()
	}
	if o.Coating > 0 {
		setting["coating"] = o.Coating
	}
	if o.StopAfter != nil {
		setting["stop-after"] = float64(*o.StopAfter)
	}
	return setting
}

// Fractions returns the fraction asked for, and what a whole number of particles makes of it.
func (e *Ensemble) Fractions() (asked, held float64) {
	if e.options.Protocol == Poisson {
		return e.fraction, e.fraction
	}
	return e.fraction, e.share(func(p *geometry.Particle) float64 { return p.Volume(p.Radius, e.cell.Dim) })
}

// trueFraction returns the mean share of particles with their coatings, or 0 if it is not known.
// Cells are uniform under shifts, so a snapshot has the mean of the cell that it is cut from.
func (e *Ensemble) trueFraction() float64 {
	o := &e.options
	switch {
	case o.StopAfter != nil:
		return 0
	case o.Protocol != Poisson:
		coated := func(p *geometry.Particle) float64 { return p.Volume(p.Radius+o.Coating, e.cell.Dim) }
		return decimal.Round(e.share(coated), digits-2)
	case !e.poissonIsWhole():
		return 0
	default:
		p := e.particle(e.law.Typical())
		return decimal.Round(e.count*p.Volume(p.Radius+o.Coating, e.cell.Dim)/e.cell.Volume(), digits-2)
	}
}

// poissonIsWhole reports whether counts that jam are too rare to shift the mean: it takes spheres or
// disks of one size, which still pack with ease at five standard deviations above the mean count.
func (e *Ensemble) poissonIsWhole() bool {
	if e.options.Shape == Fiber || e.options.Table != nil || e.options.LogNormal > 0 {
		return false
	}
	easy := map[string][4]float64{Contraction: {2: 0.72, 3: 0.58}, Adsorption: {2: 0.48, 3: 0.3}}[e.method][e.cell.Dim]
	return e.count >= 100 && e.crowding()*(1+5/math.Sqrt(e.count)) < easy
}

// share returns the sum of a volume over the particles, divided by that of the cell.
func (e *Ensemble) share(volume func(*geometry.Particle) float64) float64 {
	var p geometry.Particle
	total := 0.0
	for first, end := 0, 0; first < len(e.sizes); first = end {
		for end < len(e.sizes) && e.sizes[end] == e.sizes[first] {
			end++
		}
		p = e.particle(e.sizes[first])
		total += float64(end-first) * volume(&p)
	}
	return total / e.cell.Volume()
}

// Memory estimates the bytes that drawing one sample takes.
func (e *Ensemble) Memory() int64 {
	perParticle := map[string]float64{Sphere: 900, Disk: 550, Fiber: 10_000 + 30*e.aspect()}[e.options.Shape]
	return int64(perParticle * float64(len(e.sizes)))
}
