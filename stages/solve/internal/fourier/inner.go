package fourier

import (
	"slices"

	"github.com/periodize/periodize/internal/parallel"
	"github.com/periodize/periodize/internal/simd"
)

// A visit is the work on each tile of an inner sweep.
type visit[T simd.Float] struct {
	// It may load the components in, and must store the components out. The others count as zero.
	in, out components
	// It works on t.components, which are all of them if it is coupled.
	coupled bool
	do      func(t *tile[T]) float64
}

// innerSweep brings each tile to real space for a visit, and returns the sum of the results.
func (o *Operator[T]) innerSweep(v visit[T]) float64 {
	if o.Dims == 3 {
		o.hasSmooth, o.hasSteep = v.out[0] || v.out[1], v.out[2]
		return parallel.Sum(o.Workers, o.Size[2], func(worker, z int) float64 { return o.sweepPlane(z, &v, &o.workers[worker]) })
	}
	o.hasSmooth, o.hasSteep = v.out[1], v.out[0]
	return parallel.Sum(o.Workers, o.columns, func(worker, column int) float64 {
		w := &o.workers[worker]
		w.tile = tile[T]{o, w, [3][]T{o.steep, o.smooth}, planar, 0, column}
		return v.do(&w.tile)
	})
}

// The components that pass through the cache together. Without z, two planes have to fit, not three.
var (
	planar    = []int{0, 1}
	separable = [][]int{{2}, planar}
	together  = [][]int{{0, 1, 2}}
)

func (o *Operator[T]) sweepPlane(z int, v *visit[T], w *worker[T]) (sum float64) {
	t, groups := &w.tile, separable
	if v.coupled {
		groups = together
	}
	*t = tile[T]{Operator: o, worker: w, planes: [3][]T{w.plane, o.smooth[z*o.planeStride:], o.steep[z*o.planeStride:]}, z: z}
	for _, t.components = range groups {
		if v.in != (components{}) {
			for block := range o.blocks {
				t.spread(block * o.blockStride)
			}
		}
		for t.column = range o.columns {
			sum += v.do(t)
		}
		if slices.ContainsFunc(t.components, v.out.has) {
			for block := range o.blocks {
				t.gather(block*o.blockStride, v.out)
			}
		}
	}
	return sum
}

// spread applies the symbols along x to one block, which makes two components of the smooth field, and
// transforms them to real x.
func (t *tile[T]) spread(at int) {
	plan, s, work := t.plans[0], &t.symbols, &t.worker.work
	for _, a := range t.components {
		pencil := t.planes[a][at:]
		if a == 0 {
			t.kernels.Multiply(pencil, t.planes[1][at:], s.differenceX[0], plan.Len())
		} else if t.Gradient == Rotated {
			t.kernels.Multiply(pencil, pencil, s.smoothingX[0], plan.Len())
		}
		plan.Backward(pencil, t.row, pencil, work.Fetching(pencil[t.blockStride:], t.row))
	}
	work.Fetching(nil, 0)
}

// gather is the adjoint of spread.
func (t *tile[T]) gather(at int, present components) {
	plan, s, work := t.plans[0], &t.symbols, &t.worker.work
	for _, a := range slices.Backward(t.components) {
		pencil := t.planes[a][at:]
		if !present[a] {
			clear(pencil[:plan.Len()*t.row])
			continue
		}
		plan.Forward(pencil, pencil, t.row, work.Fetching(pencil[t.blockStride:], t.row))
		if a == 0 {
			t.kernels.MultiplyAdd(t.planes[1][at:], pencil, s.differenceX[1], plan.Len())
		} else if t.Gradient == Rotated {
			t.kernels.Multiply(pencil, pencil, s.smoothingX[1], plan.Len())
		}
	}
}
