package fourier

import (
	"github.com/periodize/periodize/internal/pages"
	"github.com/periodize/periodize/internal/simd"
)

// A layout holds the counts and strides of an operator, in numbers.
type layout struct {
	Config
	lanes, row int
	outer      int // the axis of the outer sweep

	blocks      int // of lanes modes ky
	columns     int // of row voxels along x
	blockStride int // between pencils along x
	planeStride int

	// The pencils of the outer sweep. In smooth and steep their rows lie outerStride apart, and the
	// next pencil starts pencilStep on. A task takes neighbours, so that it can prefetch.
	pencils, pencilLen, pencilsPerTask int
	outerStride, pencilStep            int

	tileLen int // a pencil along y
	guard   int // before and after one, for the padding lanes of the last block
}

// components marks some of the three components of a vector field.
type components [3]bool

func (c components) has(a int) bool { return c[a] }

func newLayout[T simd.Float](config Config, lanes int) layout {
	l := layout{Config: config, lanes: lanes, row: 2 * lanes, outer: 2}
	modes := l.Size[1]/2 + 1
	if l.Gradient == SpectralWithoutNyquistPlanes && l.Size[1]%2 == 0 {
		modes--
	}
	l.blocks, l.columns = simd.Cover(modes, lanes), simd.Cover(l.Size[0], l.row)
	l.blockStride = l.columns * l.row * l.row
	if l.Dims == 2 { // a tile takes a piece of each block, and there are thousands
		l.blockStride = pages.Stagger[T](l.blockStride)
	}
	l.planeStride = pages.Stagger[T](l.blocks * l.blockStride)

	l.pencils, l.pencilsPerTask, l.outerStride, l.pencilStep = l.blocks*l.Size[0], 64, l.planeStride, l.row
	if l.Dims == 2 {
		l.outer, l.pencils, l.pencilsPerTask, l.outerStride, l.pencilStep = 0, l.blocks, 4, l.row, l.blockStride
	}
	l.pencilLen, l.tileLen, l.guard = l.Size[l.outer]*l.row, l.Size[1]*l.row, (lanes+1)*l.row
	return l
}

func (l *layout) tiles() int { return l.Size[2] * l.columns }

func (l *layout) allComponents() components { return components{true, true, l.Dims == 3} }
