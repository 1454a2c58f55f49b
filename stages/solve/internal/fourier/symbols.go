package fourier

import (
	"math"
	"math/cmplx"

	"github.com/periodize/periodize/internal/fft"
	"github.com/periodize/periodize/internal/simd"
)

// A Gradient is a discretization. Its component a is a difference along a, times a smoothing along
// each other axis.
type Gradient int

// The gradients. The spectral ones differ only in the highest mode of an even edge.
const (
	SpectralWithoutNyquistPlanes      Gradient = iota // drops every mode that is highest along some axis
	SpectralWithoutNyquistDerivatives                 // drops only the derivative along that axis
	Rotated                                           // temperatures at the corners (Willot, 2015)
)

// A symbol is what a gradient does to one mode along one axis.
type symbol struct {
	difference, smoothing complex128
	keep                  float64 // 0 for a mode that is dropped, else 1
}

// symbol returns that of exp(2πi·mode·j/n) along an axis.
func (l *layout) symbol(axis, mode int) symbol {
	n, step := l.Size[axis], complex(l.Step(axis), 0)
	if l.Gradient == Rotated {
		half := fft.Root(mode, 2*n)
		return symbol{half * complex(0, 2*imag(half)) / step, half * complex(real(half), 0), 1}
	}
	switch mode = (mode + n) % n; {
	case 2*mode == n && l.Gradient == SpectralWithoutNyquistPlanes:
		return symbol{0, 1, 0}
	case 2*mode == n:
		return symbol{0, 1, 1}
	case 2*mode > n:
		mode -= n
	}
	return symbol{complex(0, 2*math.Pi*float64(mode)/float64(n)) / step, 1, 1}
}

// symbols are the tables that the kernels read.
type symbols[T simd.Float] struct {
	outer []T // for Advance: by row of the outer pencil

	// Along y, by block.
	across                  []T // for Advance
	differenceY, smoothingY []T // for Unfold and Fold

	// Along x in 3D, by row: the factors, and then their conjugates.
	x                       []symbol
	differenceX, smoothingX [2][]T
}

func (o *Operator[T]) newSymbols() (s symbols[T]) {
	for _, mode := range o.plans[o.outer].Modes() {
		m := o.symbol(o.outer, mode)
		s.outer = append(fft.AppendComplex(s.outer, m.difference, m.smoothing), T(m.keep))
	}
	s.x = []symbol{{0, 1, 1}}
	if o.Dims == 3 {
		s.x = nil
		for _, mode := range o.plans[0].Modes() {
			m := o.symbol(0, mode)
			s.x = append(s.x, m)
			appendWithConjugate(&s.differenceX, m.difference)
			appendWithConjugate(&s.smoothingX, m.smoothing)
		}
	}

	s.across = simd.Make[T](4 * o.blocks * o.lanes)
	s.differenceY, s.smoothingY = simd.Make[T](3*o.blocks*o.lanes), simd.Make[T](3*o.blocks*o.lanes)
	for mode := range min(o.blocks*o.lanes, o.Size[1]/2+1) {
		put := func(table []T, values ...float64) {
			for i, v := range values {
				table[(mode/o.lanes*len(values)+i)*o.lanes+mode%o.lanes] = T(v)
			}
		}
		// The way to real space along y is a forward transform, which negates the mode.
		m, hasPartner := o.symbol(1, -mode), 1.0
		if mode == 0 || 2*mode == o.Size[1] {
			hasPartner = 0
		}
		put(s.across, norm2(m.difference), norm2(m.smoothing), m.keep, 1+hasPartner)
		put(s.differenceY, real(m.difference), imag(m.difference), real(m.difference)*hasPartner)
		put(s.smoothingY, real(m.smoothing), imag(m.smoothing), real(m.smoothing)*hasPartner)
	}
	return s
}

func appendWithConjugate[T simd.Float](tables *[2][]T, z complex128) {
	tables[0], tables[1] = fft.AppendComplex(tables[0], z), fft.AppendComplex(tables[1], cmplx.Conj(z))
}

func norm2(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
