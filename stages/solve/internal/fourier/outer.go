package fourier

import (
	"github.com/periodize/periodize/internal/parallel"
	"github.com/periodize/periodize/stages/solve/internal/lanczos"
)

// pencilsPerTask keeps a worker on neighbouring pencils, which share pages of memory.
const pencilsPerTask = 64

// Advance finishes the product, takes the Lanczos step, and starts the next product.
func (o *Operator[T]) Advance(gain, mix, lag float64) (norm2 float64) {
	return o.outerSweep(o.vectors.Next(gain, mix, lag))
}

// outerSweep takes a step, in which Bu is the divergence in smooth and steep, preconditioned. It leaves the
// gradient of the next vector there.
func (o *Operator[T]) outerSweep(step *lanczos.Step[T]) (squaredNorm float64) {
	plan, advance := o.plans[o.outer], o.kernels.AdvanceSpectral
	if o.Gradient == Rotated {
		advance = o.kernels.AdvanceGeneral
	}
	stride, pencilStep, perTask := o.planeStride, o.row, pencilsPerTask
	if o.Dims == 2 {
		stride, pencilStep, perTask = o.row, o.blockStride, 4
	}
	gain := step.Gain / (2 * float64(o.Voxels())) // the transforms are not normalized, and Fold doubles
	perBlock := len(o.symbols.x)

	return parallel.Sum(o.Workers, ceilDiv(o.pencils, perTask), func(worker, task int) (sum float64) {
		w := &o.workers[worker]
		smooth, steep := w.pencils[0], w.pencils[1]
		for pencil := task * perTask; pencil < min((task+1)*perTask, o.pencils); pencil++ {
			block, x := pencil/perBlock, pencil%perBlock
			at, m := block*o.blockStride+x*o.row, &o.symbols.x[x]
			next, current, previous := step.Pencils(pencil)
			// Each of the four transforms fetches one of the four pencils that are needed next.
			plan.Forward(smooth, o.smooth[at:], stride, w.work.Fetching(current, o.row))
			plan.Forward(steep, o.steep[at:], stride, w.work.Fetching(next, o.row))
			sum += advance(smooth, steep, next, current, previous, o.symbols.outer, o.symbols.across[4*block*o.lanes:],
				T(gain*m.keep), T(step.Mix), T(step.Lag), T(norm2(m.difference)), T(norm2(m.smoothing)), plan.Len())
			plan.Backward(o.smooth[at:], stride, smooth, w.work.Fetching(o.smooth[at+pencilStep:], stride))
			plan.Backward(o.steep[at:], stride, steep, w.work.Fetching(o.steep[at+pencilStep:], stride))
		}
		return sum
	})
}
