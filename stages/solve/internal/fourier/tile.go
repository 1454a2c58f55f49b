package fourier

import "github.com/periodize/periodize/internal/simd"

// A tile is 2·Lanes columns of one plane. In real space it is a pencil along y whose rows are plain
// voxels along x, in the order of the plan's modes.
type tile[T simd.Float] struct {
	*Operator[T]
	worker     *worker[T]
	planes     [3][]T // by component
	components []int
	z, column  int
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
	if t.spent {
		return
	}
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
			clear(plane[block*t.blockStride:][t.Size[0]*t.row : t.columns*t.row*t.row])
		}
	}
}
