package fourier

import "github.com/periodize/periodize/internal/parallel"

// innerSweep lets visit work on each tile in real space, and returns the sum of its results. Visit may
// load the components in, and must store the components out. The others are taken as zero.
func (o *Operator[T]) innerSweep(in, out components, visit func(*tile[T]) float64) float64 {
	if o.Dims == 2 {
		planes := [3][]T{o.steep, o.smooth}
		sum := parallel.Sum(o.Workers, o.columns, func(worker, column int) float64 {
			return visit(&tile[T]{o, &o.workers[worker], planes, 0, column})
		})
		for a, plane := range planes {
			if !out[a] {
				clear(plane)
			}
		}
		return sum
	}
	return parallel.Sum(o.Workers, o.Size[2], func(worker, z int) float64 {
		return o.sweepPlane(z, in, out, visit, &o.workers[worker])
	})
}

func (o *Operator[T]) sweepPlane(z int, in, out components, visit func(*tile[T]) float64, w *worker[T]) (sum float64) {
	t := &tile[T]{o, w, [3][]T{w.plane, o.smooth[z*o.planeStride:], o.steep[z*o.planeStride:]}, z, 0}
	if in != (components{}) {
		for block := range o.blocks {
			o.spread(&t.planes, block*o.blockStride, w)
		}
	}
	for t.column = range o.columns {
		sum += visit(t)
	}
	for block := range o.blocks {
		o.gather(&t.planes, block*o.blockStride, out, w)
	}
	return sum
}

// spread applies the symbols along x to one block, which makes three components of two, and transforms them
// to real x.
func (o *Operator[T]) spread(planes *[3][]T, at int, w *worker[T]) {
	plan, s := o.plans[0], &o.symbols
	o.kernels.Multiply(planes[0][at:], planes[1][at:], s.differenceX[0], plan.Len())
	for a := range planes {
		pencil := planes[a][at:]
		if a > 0 && o.Gradient == Rotated {
			o.kernels.Multiply(pencil, pencil, s.smoothingX[0], plan.Len())
		}
		plan.Backward(pencil, o.row, pencil, w.work.Fetching(pencil[o.blockStride:], o.row))
	}
	w.work.Fetching(nil, 0)
}

// gather is the adjoint of spread.
func (o *Operator[T]) gather(planes *[3][]T, at int, present components, w *worker[T]) {
	plan, s := o.plans[0], &o.symbols
	for a := 2; a >= 0; a-- {
		pencil := planes[a][at:]
		if !present[a] {
			clear(pencil[:plan.Len()*o.row])
			continue
		}
		plan.Forward(pencil, pencil, o.row, w.work.Fetching(pencil[o.blockStride:], o.row))
		if a == 0 {
			o.kernels.MultiplyAdd(planes[1][at:], pencil, s.differenceX[1], plan.Len())
		} else if o.Gradient == Rotated {
			o.kernels.Multiply(pencil, pencil, s.smoothingX[1], plan.Len())
		}
	}
}
