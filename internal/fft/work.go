package fft

import "github.com/periodize/periodize/internal/simd"

// A Work is one goroutine's state for its transforms.
type Work[T simd.Float] struct {
	Scratch []T // [ScratchRows] rows, often none

	ahead  []T
	stride int
	_      [128]byte // keeps other goroutines' state off these cache lines
}

// Fetching has the next transforms prefetch as many rows as they work on, a stride apart, from what the
// caller will need next. It returns w.
func (w *Work[T]) Fetching(rows []T, stride int) *Work[T] {
	w.ahead, w.stride = rows, stride
	return w
}

// next returns where to prefetch some rows, or a harmless place if nothing is wanted.
func (w *Work[T]) next(rows int, cached []T) (ahead []T, stride int) {
	if len(w.ahead) == 0 {
		return cached, 0
	}
	ahead = w.ahead
	w.ahead = ahead[min(len(ahead), rows*w.stride):]
	return ahead, w.stride
}
