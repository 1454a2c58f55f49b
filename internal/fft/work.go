package fft

import "github.com/periodize/periodize/internal/simd"

// A Work is one goroutine's state for its transforms.
type Work[T simd.Float] struct {
	Scratch []T // [ScratchRows] rows, often none

	ahead  []T
	stride int
	_      [128]byte // keeps other goroutines' state off these cache lines
}

// Fetching has the next transforms prefetch the rows that the caller will need next, a stride apart:
// in each pass, half as many as they work on. It returns w.
func (w *Work[T]) Fetching(rows []T, stride int) *Work[T] {
	w.ahead, w.stride = rows, stride
	return w
}

// next returns where some butterflies should prefetch, or a harmless place if nothing is wanted.
func (w *Work[T]) next(radix, count int, cached []T) (ahead []T, stride int) {
	if len(w.ahead) == 0 {
		return cached, 0
	}
	ahead = w.ahead
	w.ahead = ahead[min(len(ahead), (radix+1)/2*count*w.stride):]
	return ahead, w.stride
}
