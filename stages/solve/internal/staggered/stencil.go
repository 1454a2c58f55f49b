package staggered

import "github.com/periodize/periodize/internal/fft"

// grounded stands for the neighbour beyond a grounded face. It has temperature 0 and no resistance,
// which puts the fixed temperature on the face itself.
const grounded = -1

// neighbour returns the position one step (±1) from i along an axis. Beyond an insulated face it is i
// itself, so that no heat flows.
func (l *layout) neighbour(axis, i, step int) int {
	n := l.Size[axis]
	switch j := i + step; {
	case 0 <= j && j < n:
		return j
	case l.Ends[axis] == fft.Periodic:
		return (j + n) % n
	case l.Ends[axis] == fft.Insulated:
		return i
	}
	return grounded
}

// extendRows writes the neighbours beyond both ends of each row of a block.
func (o *Operator[T]) extendRows(field []T, z, block int) {
	n := o.Size[0]
	low, high := o.neighbour(0, 0, -1), o.neighbour(0, n-1, +1)
	first, count := o.rowsIn(block)
	for y := first; y < first+count; y++ {
		if at := o.at(y, z); low == grounded {
			field[at-1], field[at+n] = 0, 0
		} else {
			field[at-1], field[at+n] = field[at+low], field[at+high]
		}
	}
}

// diffuse adds the heat that leaves each voxel of a block to the outflow, and returns its product with
// the temperature. It works on runs of whole rows, padding and all.
func (o *Operator[T]) diffuse(z, block int) (energy float64) {
	first, count := o.rowsIn(block)
	start, last := o.at(first, z), o.Size[1]-1
	o.exchange(0, start, start-1, start+1, count)
	for y := first; y < first+count; {
		rows := 1 // the outermost rows have neighbours of their own
		if 0 < y && y < last {
			rows = min(first+count, last) - y
		}
		o.exchange(1, o.at(y, z), o.rowAt(o.neighbour(1, y, -1), z), o.rowAt(o.neighbour(1, y, +1), z), rows)
		y += rows
	}
	if o.Dims == 3 {
		o.exchange(2, start, o.rowAt(first, o.neighbour(2, z, -1)), o.rowAt(first, o.neighbour(2, z, +1)), count)
	}
	for row := range count {
		clear(o.outflow[start+row*o.pitch:][o.Size[0]:o.pitch])
	}
	return o.kernels.Dot(o.temperature[start:], o.outflow[start:], count*o.pitch/o.row)
}

// rowAt is at, for a row that may be grounded.
func (l *layout) rowAt(y, z int) int {
	if y == grounded || z == grounded {
		return grounded
	}
	return l.at(y, z)
}

// exchange adds the flow along one axis to the rows from index at, whose neighbours start at low and high.
func (o *Operator[T]) exchange(axis, at, low, high, rows int) {
	from := func(field []T, index int) []T {
		if index == grounded {
			return o.zeros
		}
		return field[index:]
	}
	u, r := o.temperature, o.resistivity[axis]
	o.kernels.Diffuse(o.outflow[at:], u[at:], from(u, low), from(u, high), r[at:], from(r, low), from(r, high),
		T(2/(o.Step(axis)*o.Step(axis))), rows*o.pitch/o.kernels.Lanes)
}
