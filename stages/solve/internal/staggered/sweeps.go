package staggered

import (
	"github.com/periodize/periodize/internal/fft"
	"github.com/periodize/periodize/internal/parallel"
	"github.com/periodize/periodize/internal/simd"
	"github.com/periodize/periodize/stages/solve/internal/lanczos"
)

// A pass works on each of some independent parts of a plane.
type pass[T simd.Float] struct {
	parts int
	do    func(w *worker[T], z, part int)
}

func (o *Operator[T]) byBlock(do func(w *worker[T], z, block int)) pass[T] {
	return pass[T]{o.blocks, do}
}

// byColumn passes each pencil along y of a field to a transform in place.
func (o *Operator[T]) byColumn(field []T, transform func(dst []T, dstStride int, src []T, srcStride int, work *fft.Work[T])) pass[T] {
	return pass[T]{o.columns, func(w *worker[T], z, column int) {
		pencil := field[o.at(0, z)+column*o.row:]
		transform(pencil, o.pitch, pencil, o.pitch, &w.work)
	}}
}

// sweep runs passes in order on each plane: all while it is in the cache, if there are planes enough
// to share out.
func (o *Operator[T]) sweep(passes ...pass[T]) {
	if o.Size[2] < o.Workers {
		for _, p := range passes {
			parallel.For(o.Workers, o.Size[2]*p.parts, func(worker, task int) { p.do(&o.workers[worker], task/p.parts, task%p.parts) })
		}
		return
	}
	parallel.For(o.Workers, o.Size[2], func(worker, z int) {
		for _, p := range passes {
			for part := range p.parts {
				p.do(&o.workers[worker], z, part)
			}
		}
	})
}

func (o *Operator[T]) toTemperatures() {
	lanes := o.kernels.Lanes
	o.sweep(
		o.byBlock(func(w *worker[T], z, block int) {
			rows := o.temperature[o.at(block*o.row, z):]
			o.bases[0].Backward(w.pencil, o.row, rows, o.row, &w.work)
			clear(w.pencil[o.Size[0]*o.row : o.columns*o.row*o.row])
			for half := range 2 {
				o.kernels.Transpose(rows[half*lanes*o.pitch:], w.pencil[half*lanes:], o.pitch, lanes, o.row, lanes*o.row, 2*o.columns)
			}
		}),
		o.byColumn(o.temperature, o.bases[1].Backward),
		o.byBlock(func(_ *worker[T], z, block int) { o.extendRows(o.temperature, z, block) }))
}

// sumToCoefficients lets fill write each block of the outflow, transforms that along y and x, and returns
// the sum of what fill returned, for one voxel.
func (o *Operator[T]) sumToCoefficients(fill func(z, block int) float64) (sum float64) {
	lanes := o.kernels.Lanes
	o.sweep(
		o.byBlock(func(_ *worker[T], z, block int) {
			clear(o.outflow[o.at(block*o.row, z):][:o.row*o.pitch])
			o.sums[z*o.blocks+block] = fill(z, block)
		}),
		o.byColumn(o.outflow, o.bases[1].Forward),
		o.byBlock(func(w *worker[T], z, block int) {
			rows := o.outflow[o.at(block*o.row, z):]
			for half := range 2 {
				o.kernels.Transpose(w.pencil[half*lanes:], rows[half*lanes*o.pitch:], o.row, lanes*o.row, o.pitch, lanes, 2*o.columns)
			}
			o.bases[0].Forward(rows, o.row, w.pencil, o.row, &w.work)
		}))
	for _, term := range o.sums {
		sum += term
	}
	return sum / float64(o.Voxels())
}

// Advance finishes the product, takes the Lanczos step, and starts the next product.
func (o *Operator[T]) Advance(gain, mix, lag float64) (norm2 float64) {
	return o.sweepAlongZ(o.vectors.Next(gain, mix, lag))
}

// sweepAlongZ takes a step, in which Bu is the outflow, preconditioned. It leaves the next vector in the
// temperature, as coefficients along x and y.
func (o *Operator[T]) sweepAlongZ(step *lanczos.Step[T]) (norm2 float64) {
	advance := func(work []T, pencil, block int, modes []T, offset T) float64 {
		next, current, previous := step.Pencils(pencil)
		return o.kernels.AdvanceReal(work, next, current, previous, modes, o.eigenvalues[1][block*o.row:],
			T(step.Gain), T(step.Mix), T(step.Lag), offset, o.pencilLen/o.row)
	}
	const pencilsPerTask = 64
	if o.Size[2] == 1 {
		norm2 = parallel.Sum(o.Workers, o.blocks, func(_, block int) float64 {
			pencil := o.temperature[o.at(block*o.row, 0):][:o.pencilLen]
			copy(pencil, o.outflow[o.at(block*o.row, 0):])
			return advance(pencil, block, block, o.eigenvalues[0], o.eigenvalues[2][0])
		})
		return norm2 / float64(o.Voxels())
	}
	norm2 = parallel.Sum(o.Workers, simd.Cover(o.pencils, pencilsPerTask), func(worker, task int) (sum float64) {
		w := &o.workers[worker]
		for pencil := task * pencilsPerTask; pencil < min((task+1)*pencilsPerTask, o.pencils); pencil++ {
			block, x := pencil/o.Size[0], pencil%o.Size[0]
			at := o.at(block*o.row, 0) + x*o.row
			o.bases[2].Forward(w.pencil, o.row, o.outflow[at:], o.planeStride, &w.work)
			sum += advance(w.pencil, pencil, block, o.eigenvalues[2], o.eigenvalues[0][x])
			o.bases[2].Backward(o.temperature[at:], o.planeStride, w.pencil, o.row, &w.work)
		}
		return sum
	})
	return norm2 / float64(o.Voxels())
}
