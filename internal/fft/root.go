package fft

import (
	"math"
	"math/cmplx"

	"github.com/periodize/periodize/internal/simd"
)

// Root returns exp(2πi·j/n). It works in the first octant, so that zeros and symmetries are exact.
func Root(j, n int) complex128 {
	switch j = (j%n + n) % n; {
	case 2*j > n:
		return cmplx.Conj(Root(n-j, n))
	case 4*j > n:
		return -cmplx.Conj(Root(n-2*j, 2*n))
	case 8*j > n:
		w := Root(n-4*j, 4*n)
		return complex(imag(w), real(w))
	}
	return cmplx.Rect(1, 2*math.Pi*float64(j)/float64(n))
}

// AppendComplex adds numbers to a table of factors, as the kernels read them.
func AppendComplex[T simd.Float](table []T, numbers ...complex128) []T {
	for _, z := range numbers {
		table = append(table, T(real(z)), T(imag(z)))
	}
	return table
}
