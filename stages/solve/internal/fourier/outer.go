package fourier

import "github.com/periodize/periodize/internal/parallel"

// pencilsPerTask keeps a worker on neighbouring pencils, which share pages of memory.
const pencilsPerTask = 64

// Advance finishes the product, takes the Lanczos step, and starts the next product.
func (o *Operator[T]) Advance(gain, mix, lag float64) (norm2 float64) {
	current, previous := o.current, o.previous
	if o.steps < 1 {
		current = nil
	}
	if o.steps < 2 {
		previous = nil
	}
	norm2 = o.outerSweep(o.previous, current, previous, gain, mix, lag)
	o.current, o.previous = o.previous, o.current
	o.steps++
	return norm2
}

// outerSweep sets next = gain·(the divergence in smooth and steep, preconditioned) + mix·current +
// lag·previous, and leaves its gradient in smooth and steep. A nil vector is zero.
func (o *Operator[T]) outerSweep(next, current, previous []T, gain, mix, lag float64) (squaredNorm float64) {
	plan, advance := o.plans[o.outer], o.kernels.AdvanceSpectral
	if o.Gradient == Rotated {
		advance = o.kernels.AdvanceGeneral
	}
	stride, perTask := o.planeStride, pencilsPerTask
	if o.Dims == 2 {
		stride, perTask = o.row, 1
	}
	gain /= 2 * float64(o.Voxels()) // the transforms are not normalized, and Fold doubles
	perBlock := len(o.symbols.x)

	return parallel.Sum(o.Workers, ceilDiv(o.pencils, perTask), func(worker, task int) (sum float64) {
		w := &o.workers[worker]
		smooth, steep := w.pencils[0], w.pencils[1]
		for pencil := task * perTask; pencil < min((task+1)*perTask, o.pencils); pencil++ {
			block, x := pencil/perBlock, pencil%perBlock
			at, m := block*o.blockStride+x*o.row, &o.symbols.x[x]
			plan.Forward(smooth, o.smooth[at:], stride, w.scratch)
			plan.Forward(steep, o.steep[at:], stride, w.scratch)
			sum += advance(smooth, steep, o.pencilOf(next, pencil), o.pencilOf(current, pencil), o.pencilOf(previous, pencil),
				o.symbols.outer, o.symbols.across[4*block*o.lanes:],
				T(gain*m.keep), T(mix), T(lag), T(norm2(m.difference)), T(norm2(m.smoothing)), plan.Len())
			plan.Backward(o.smooth[at:], stride, smooth, w.scratch)
			plan.Backward(o.steep[at:], stride, steep, w.scratch)
		}
		return sum
	})
}

func (o *Operator[T]) pencilOf(vector []T, pencil int) []T {
	if vector == nil {
		return o.zeros
	}
	return vector[pencil*o.pencilLen:]
}
