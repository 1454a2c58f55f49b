package fourier

import (
	"github.com/periodize/periodize/internal/parallel"
	"github.com/periodize/periodize/internal/simd"
	"github.com/periodize/periodize/stages/solve/internal/lanczos"
)

// Advance finishes the product, takes the Lanczos step, and starts the next product.
func (o *Operator[T]) Advance(gain, mix, lag float64) (norm2 float64) {
	if o.spent {
		o.Energy(false)
	}
	return o.outerSweep(o.vectors.Next(gain, mix, lag))
}

// outerSweep takes a step, in which Bu is the divergence in smooth and steep, preconditioned. It leaves the
// gradient of the next vector there.
func (o *Operator[T]) outerSweep(step *lanczos.Step[T]) (squaredNorm float64) {
	return parallel.Sum(o.Workers, simd.Cover(o.pencils, o.pencilsPerTask), func(worker, task int) (sum float64) {
		for pencil := task * o.pencilsPerTask; pencil < min((task+1)*o.pencilsPerTask, o.pencils); pencil++ {
			sum += o.advancePencil(step, pencil, &o.workers[worker])
		}
		return sum
	})
}

func (o *Operator[T]) advancePencil(step *lanczos.Step[T], pencil int, w *worker[T]) (squaredNorm float64) {
	plan, advance := o.plans[o.outer], o.kernels.AdvanceSpectral
	if o.Gradient == Rotated {
		advance = o.kernels.AdvanceGeneral
	}
	block, x := pencil/len(o.symbols.x), pencil%len(o.symbols.x)
	at, m, stride := block*o.blockStride+x*o.row, &o.symbols.x[x], o.outerStride
	gain := step.Gain * m.keep / (2 * float64(o.Voxels())) // the transforms are not normalized, and Fold doubles
	smooth, steep := w.pencils[0], w.pencils[1]
	next, current, previous := step.Pencils(pencil)

	// Each of the four transforms fetches one of the four pencils that are needed next.
	forward := func(pencil, field []T, present bool, ahead []T) {
		if present {
			plan.Forward(pencil, field[at:], stride, w.work.Fetching(ahead, o.row))
		} else {
			clear(pencil[:o.pencilLen])
		}
	}
	forward(smooth, o.smooth, o.hasSmooth, next)
	forward(steep, o.steep, o.hasSteep, current)
	squaredNorm = advance(smooth, steep, next, current, previous, o.symbols.outer, o.symbols.across[4*block*o.lanes:],
		T(gain), T(step.Mix), T(step.Lag), T(norm2(m.difference)), T(norm2(m.smoothing)), plan.Len())
	plan.Backward(o.smooth[at:], stride, smooth, w.work.Fetching(o.smooth[at+o.pencilStep:], stride))
	plan.Backward(o.steep[at:], stride, steep, w.work.Fetching(o.steep[at+o.pencilStep:], stride))
	return squaredNorm
}
