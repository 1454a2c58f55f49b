package fourier

import (
	"github.com/periodize/periodize/internal/parallel"
	"github.com/periodize/periodize/internal/simd"
)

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
	return parallel.Sum(o.Workers, o.Size[2], func(worker, z int) (sum float64) {
		w := &o.workers[worker]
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
	})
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

// A tile is 2·Lanes columns of one plane. In real space it is a pencil along y whose rows are plain
// voxels along x, in the order of the plan's modes.
type tile[T simd.Float] struct {
	*Operator[T]
	worker    *worker[T]
	planes    [3][]T // by component
	z, column int
}

func (t *tile[T]) index() int { return t.z*t.columns + t.column }

// width returns the number of columns that are not padding.
func (t *tile[T]) width() int { return min(t.row, t.Size[0]-t.column*t.row) }

func (t *tile[T]) labels() []uint8 { return t.Operator.labels[t.index()*t.tileLen:][:t.tileLen] }

// pencil returns one of the worker's three.
func (t *tile[T]) pencil(slot int) []T { return t.worker.pencils[slot][t.guard:][:t.tileLen] }

// load brings a component of the gradient into a pencil, and returns that.
func (t *tile[T]) load(component, slot int) []T {
	pencil := t.unfold(component, component == 1, slot)
	t.plans[1].Forward(pencil, pencil, t.row, &t.worker.work)
	return pencil
}

// store takes a component of the flux from a pencil.
func (t *tile[T]) store(component, slot int) {
	t.plans[1].Backward(t.pencil(slot), t.row, t.pencil(slot), &t.worker.work)
	t.fold(component, slot)
}

func (t *tile[T]) unfold(component int, differentiate bool, slot int) []T {
	k, symbols := t.kernels, t.symbols.smoothingY
	unfold := k.UnfoldUnit
	if differentiate {
		unfold, symbols = k.UnfoldImaginary, t.symbols.differenceY
	}
	if t.Gradient == Rotated {
		unfold = k.UnfoldGeneral
	}
	n, last, pencil := t.Size[1], t.blocks-1, t.pencil(slot)
	if n == 2*t.blocks*t.lanes { // the highest mode is dropped, and has no lane
		clear(pencil[n/2*t.row:][:t.row])
	}
	unfold(t.worker.pencils[slot], t.planes[component], symbols,
		t.guard+last*t.lanes*t.row, t.guard+(n-last*t.lanes)*t.row,
		last*t.blockStride+t.column*t.row*t.row, t.blockStride, t.blocks)
	return pencil
}

func (t *tile[T]) fold(component, slot int) {
	k, symbols := t.kernels, t.symbols.smoothingY
	fold := k.FoldUnit
	if component == 1 {
		fold, symbols = k.FoldImaginary, t.symbols.differenceY
	}
	if t.Gradient == Rotated {
		fold = k.FoldGeneral
	}
	guarded, plane := t.worker.pencils[slot], t.planes[component]
	copy(guarded[t.guard+t.tileLen:][:t.row], guarded[t.guard:]) // mode n is mode 0
	fold(plane[t.column*t.row*t.row:], guarded, symbols, t.blockStride, t.guard, t.guard+t.tileLen, t.blocks)
	if t.width() < t.row { // padding columns must carry no gradient
		for block := range t.blocks {
			clear(plane[block*t.blockStride+t.Size[0]*t.row : (block+1)*t.blockStride])
		}
	}
}
