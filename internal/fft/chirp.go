package fft

import (
	"math/cmplx"

	"github.com/periodize/periodize/internal/simd"
)

// A chirp turns a transform of any length n into a convolution of a fast one. With c(j) = exp(−πi·j²/n),
//
//	X(m) = c(m)·Σⱼ x(j)·c(j)·conj(c(m − j))
//
// (Bluestein, 1970).
type chirp[T simd.Float] struct {
	n                 int
	padded            *Plan[T]
	forward, backward chirpFactors[T]
}

type chirpFactors[T simd.Float] struct {
	sweep  []T // c
	filter []T // the spectrum of conj(c), over the padded length
}

// chirpLen returns the padded length. Since c is even, the lags ±(n−1) can share a place.
func chirpLen(n int) int { return FastLen(2*n - 2) }

// ScratchRows returns the rows of scratch space that are enough for a plan of each length.
func ScratchRows(lengths ...int) (rows int) {
	for _, n := range lengths {
		if _, rough := factor(n); rough > 1 {
			rows = max(rows, chirpLen(rough))
		}
	}
	return rows
}

func newChirp[T simd.Float](kernels *simd.Kernels[T], n int) *chirp[T] {
	length := chirpLen(n)
	c := &chirp[T]{n: n, padded: NewPlan(kernels, length)}
	filter := make([]float64, 2*length)
	for j := range n {
		w := Root(-j*j, 2*n)
		c.forward.sweep = AppendComplex(c.forward.sweep, w)
		c.backward.sweep = AppendComplex(c.backward.sweep, cmplx.Conj(w))
		for _, at := range []int{j, (length - j) % length} {
			filter[2*at], filter[2*at+1] = real(w)/float64(length), -imag(w)/float64(length)
		}
	}
	NewPlan(butterflies, length).Forward(filter, filter, 2, new(Work[float64]))
	for at := range length {
		w := complex(filter[2*at], filter[2*at+1])
		c.forward.filter = AppendComplex(c.forward.filter, w)
		c.backward.filter = AppendComplex(c.backward.filter, cmplx.Conj(w))
	}
	return c
}

// transform does count transforms of adjacent runs of n rows, and leaves their modes in natural order.
func (c *chirp[T]) transform(dst, src []T, count int, factors *chirpFactors[T], work *Work[T]) {
	scratch := work.Scratch
	padded, multiply := c.padded, c.padded.kernels.Multiply
	run := c.n * padded.row
	for i := range count {
		multiply(scratch, src[i*run:], factors.sweep, c.n)
		clear(scratch[run : padded.n*padded.row])
		padded.Forward(scratch, scratch, padded.row, work)
		multiply(scratch, scratch, factors.filter, padded.n)
		padded.Backward(scratch, padded.row, scratch, work)
		multiply(dst[i*run:], scratch, factors.sweep, c.n)
	}
}
