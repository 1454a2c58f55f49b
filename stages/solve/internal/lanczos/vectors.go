package lanczos

import (
	"github.com/periodize/periodize/internal/parallel"
	"github.com/periodize/periodize/internal/simd"
)

// Vectors holds the vectors of the process for an [Operator], each as a series of equal pencils. What a
// pencil's numbers mean is the operator's business.
type Vectors[T simd.Float] struct {
	Kernels            *simd.Kernels[T]
	Pencils, PencilLen int
	Workers            int
	WithSolution       bool

	current, previous   []T
	direction, solution []T
	zeros               []T // a pencil that stands for a vector not yet made
	made                int
}

// A Step is next = Gain·Bu + Mix·current + Lag·previous, for an operator to carry out pencil by pencil.
type Step[T simd.Float] struct {
	Gain, Mix, Lag float64
	vectors        [3][]T // next, current and previous; nil is zero
	zeros          []T
}

// Pencils returns one pencil of each of the three vectors.
func (s *Step[T]) Pencils(index int) (next, current, previous []T) {
	pencil := func(vector []T) []T {
		if vector == nil {
			return s.zeros
		}
		return vector[index*len(s.zeros):]
	}
	return pencil(s.vectors[0]), pencil(s.vectors[1]), pencil(s.vectors[2])
}

// EachArray lists the arrays with their lengths, for the operator to count and to allocate.
func (v *Vectors[T]) EachArray(visit func(array *[]T, n int)) {
	visit(&v.current, v.Pencils*v.PencilLen)
	visit(&v.previous, v.Pencils*v.PencilLen)
	visit(&v.zeros, v.PencilLen)
	if v.WithSolution {
		visit(&v.direction, v.Pencils*v.PencilLen)
		visit(&v.solution, v.Pencils*v.PencilLen)
	}
}

// Reset makes every vector zero.
func (v *Vectors[T]) Reset() {
	v.made = 0
	clear(v.direction)
	clear(v.solution)
}

// Next returns the step to the next vector, which replaces the previous one and becomes the current.
func (v *Vectors[T]) Next(gain, mix, lag float64) *Step[T] {
	step := &Step[T]{Gain: gain, Mix: mix, Lag: lag, zeros: v.zeros}
	v.made++
	copy(step.vectors[:min(v.made, 3)], [][]T{v.previous, v.current, v.previous})
	v.current, v.previous = v.previous, v.current
	return step
}

// Recall returns a step whose next vector is the solution.
func (v *Vectors[T]) Recall() *Step[T] {
	return &Step[T]{Mix: 1, vectors: [3][]T{v.previous, v.solution}, zeros: v.zeros}
}

// Again returns a step whose next vector is the current one, in its place.
func (v *Vectors[T]) Again() *Step[T] {
	return &Step[T]{Mix: 1, vectors: [3][]T{v.current, v.current}, zeros: v.zeros}
}

// Accumulate implements [Operator].
func (v *Vectors[T]) Accumulate(add, keep, step float64) {
	rows := v.PencilLen / v.Kernels.Row()
	parallel.For(v.Workers, v.Pencils, func(_, pencil int) {
		at := pencil * v.PencilLen
		v.Kernels.Combine(v.direction[at:], v.current[at:], T(keep), T(add), rows)
		v.Kernels.Combine(v.solution[at:], v.direction[at:], 1, T(step), rows)
	})
}

// Rounding implements [Operator]. Errors that differ from voxel to voxel cancel in the sums, which are in
// float64; what is left is the bias of rounded twiddles and factors. Four units of roundoff cover it with room
// to spare on cells built to provoke it: see TestSinglePrecisionKeepsItsBound.
func (v *Vectors[T]) Rounding() float64 {
	if simd.SizeOf[T]() == 4 {
		return 4 * 0x1p-24
	}
	return 4 * 0x1p-53
}
