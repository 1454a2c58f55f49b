package staggered

import (
	"github.com/periodize/periodize/stages/solve/internal/material"
	"github.com/periodize/periodize/stages/solve/internal/voxels"
)

// faces gives the conductivities along each axis by label, in float64, for what is done once for a load.
type faces [3]*[256]float64

func (o *Operator[T]) newFaces() (f faces) {
	for a := range f {
		f[a] = material.Tabulate(o.mixture, func(w material.Tensor) float64 { return w[a] })
	}
	return f
}

// between returns the conductivity of the face between two labels.
func (f faces) between(axis int, one, other uint8) float64 {
	a, b := f[axis][one], f[axis][other]
	if a == b {
		return a
	}
	return 2 * a * b / (a + b)
}

// beside returns the position one step from at. Beyond a grounded face it is at itself.
func (l *layout) beside(at [3]int, axis, step int) (position [3]int, isGrounded bool) {
	j := l.neighbour(axis, at[axis], step)
	if j != grounded {
		at[axis] = j
	}
	return at, j == grounded
}

// loadOutflow adds to a block of the outflow the heat that the bare load drives out of each voxel. It
// returns by how much the faces conduct the load better than the voxels do.
func (o *Operator[T]) loadOutflow(f faces, load material.Vector, z, block int) (excess float64) {
	first, count := o.rowsIn(block)
	for axis, e := range load {
		for y := first; e != 0 && y < first+count; y++ {
			labels, outflow := o.cell.Row(y, z), o.outflow[o.at(y, z):]
			below, _ := o.beside([3]int{0, y, z}, axis, -1)
			above, _ := o.beside([3]int{len(labels) - 1, y, z}, axis, +1)
			lows, highs := o.cell.Row(below[1], below[2]), o.cell.Row(above[1], above[2])
			for x, own := range labels {
				low, high := lows[x], highs[x]
				if axis == 0 {
					low, high = labelAt(labels, x-1, below[0]), labelAt(labels, x+1, above[0])
				}
				if low != own || high != own {
					kLow, kHigh := f.between(axis, own, low), f.between(axis, own, high)
					outflow[x] += T(e * (kLow - kHigh) / o.Step(axis))
					excess += e * e * ((kLow+kHigh)/2 - f[axis][own])
				}
			}
		}
	}
	return excess
}

func labelAt(row []uint8, x, outside int) uint8 {
	if x < 0 || x >= len(row) {
		return row[outside]
	}
	return row[x]
}

// Fields returns the solution that was accumulated under a load. A voxel's gradient is the mean flux through
// its two faces, over its conductivity; in an insulator it is 0.
func (o *Operator[T]) Fields(load material.Vector) *voxels.Fields {
	o.sweepAlongZ(o.vectors.Recall())
	o.toTemperatures()
	fields, f := voxels.NewFields(o.Geometry), o.newFaces()
	fluctuation := func(at [3]int) float64 { return float64(o.temperature[o.at(at[1], at[2])+at[0]]) }
	o.Each(func(i int, at [3]int) {
		own, u := o.cell.Labels[i], fluctuation(at)
		fields.Temperature[i] = u
		for axis := 0; axis < o.Dims && f[axis][own] > 0; axis++ {
			for _, step := range [2]int{-1, +1} {
				other, isGrounded := o.beside(at, axis, step)
				rise := fluctuation(other) - u
				if isGrounded {
					rise = -2 * u
				}
				flux := f.between(axis, own, o.cell.Labels[o.Index(other)]) * (load[axis] + float64(step)*rise/o.Step(axis))
				fields.Gradient[i*o.Dims+axis] += flux / (2 * f[axis][own])
			}
		}
	})
	fields.AddRamp(load)
	return fields
}
