// Package fourier is the cell's operator for the schemes whose gradient is a Fourier multiplier and
// whose conductivities sit at the voxels' centres: spectral and rotated.
//
// A vector is the spectrum of a temperature, for the modes ky ≥ 0. One product takes two sweeps over
// memory, which meet in two fields, smooth and steep:
//
//   - The outer sweep goes along z (in 2D, x). It transforms both fields, takes the Lanczos step, and
//     transforms back the new vector and its derivative along that axis.
//   - The inner sweep goes plane by plane, in the cache. It transforms the three components of the
//     gradient along x and y, multiplies by the conductivity, and transforms back.
//
// Both fields are laid out as [z][block of ky][x] rows, with ky across the lanes, so that z and x are
// transformed as they lie. For y, a tile of 2·Lanes columns is turned into one complex pencil.
package fourier

import (
	"github.com/periodize/periodize/internal/fft"
	"github.com/periodize/periodize/internal/pages"
	"github.com/periodize/periodize/internal/simd"
	"github.com/periodize/periodize/stages/solve/internal/lanczos"
	"github.com/periodize/periodize/stages/solve/internal/material"
	"github.com/periodize/periodize/stages/solve/internal/voxels"
)

// A Config is all that fixes an operator's memory and tables.
type Config struct {
	voxels.Geometry
	Gradient     Gradient
	Workers      int
	Solution     bool // hold the solution, for fields
	Polarization bool // hold the fields of Eyre and Milton
}

// An Operator implements lanczos.Operator for one cell at a time.
type Operator[T simd.Float] struct {
	layout
	kernels *simd.Kernels[T]
	plans   [3]*fft.Plan[T]
	symbols symbols[T]

	smooth, steep       []T
	hasSmooth, hasSteep bool               // otherwise the last inner sweep left no flux there
	vectors             lanczos.Vectors[T] // in the pencils of the outer sweep
	polarization        []T
	workers             []worker[T]
	spent               bool // the last product was left unfinished

	medium[T]
}

// A worker is one goroutine's scratch space.
type worker[T simd.Float] struct {
	plane   []T    // the x component of the gradient, in 3D
	pencils [3][]T // with guard rows at both ends
	weights []T    // six tiles
	tile    tile[T]
	work    fft.Work[T]
}

func unallocated[T simd.Float](kernels *simd.Kernels[T], config Config) *Operator[T] {
	l := newLayout[T](config, kernels.Lanes)
	return &Operator[T]{layout: l, kernels: kernels, vectors: lanczos.Vectors[T]{
		Kernels: kernels, Pencils: l.pencils, PencilLen: l.pencilLen, Workers: l.Workers, WithSolution: l.Solution,
	}}
}

// Bytes returns the memory that [New] takes.
func Bytes[T simd.Float](kernels *simd.Kernels[T], config Config) (bytes int64) {
	o := unallocated(kernels, config)
	o.eachArray(func(_ *[]T, n int) { bytes += pages.Size[T](n) })
	return bytes + pages.Size[uint8](o.tiles()*o.tileLen)
}

// New returns an operator that lives in memory, in place of whatever was there.
func New[T simd.Float](kernels *simd.Kernels[T], config Config, memory *pages.Block) (*Operator[T], error) {
	if err := memory.Reset(Bytes(kernels, config)); err != nil {
		return nil, err
	}
	o := unallocated(kernels, config)
	o.eachArray(func(array *[]T, n int) { *array = pages.Take[T](memory, n) })
	o.labels = pages.Take[uint8](memory, o.tiles()*o.tileLen)
	o.plan()
	return o, nil
}

func (o *Operator[T]) plan() {
	for a := range o.Dims {
		o.plans[a] = fft.NewPlan(o.kernels, o.Size[a])
	}
	o.symbols = o.newSymbols()
}

// eachArray lists the arrays of numbers with their lengths, for both counting and allocating.
func (o *Operator[T]) eachArray(visit func(array *[]T, n int)) {
	visit(&o.smooth, o.Size[2]*o.planeStride)
	visit(&o.steep, o.Size[2]*o.planeStride)
	o.vectors.EachArray(visit)
	if o.Polarization {
		visit(&o.polarization, o.Dims*o.tiles()*o.tileLen)
	}
	o.workers = make([]worker[T], o.Workers)
	for i := range o.workers {
		w := &o.workers[i]
		if o.Dims == 3 && i < o.Size[2] {
			visit(&w.plane, o.planeStride)
		}
		for a := range w.pencils {
			visit(&w.pencils[a], max(o.pencilLen, o.tileLen+2*o.guard))
		}
		visit(&w.weights, 6*o.tileLen)
		visit(&w.work.Scratch, fft.ScratchRows(o.Size[:]...)*o.row)
	}
}

// Start makes the divergence of the load's flux the current vector.
func (o *Operator[T]) Start(load material.Vector) (mean, norm2 float64) {
	o.spent = false
	var flux [3]*[256]T
	var needed components
	for a := range o.Dims {
		flux[a] = o.table(func(w material.Tensor) float64 { return w.Apply(load)[a] })
		needed[a] = *flux[a] != [256]T{}
	}
	o.innerSweep(visit[T]{out: needed, do: func(t *tile[T]) float64 {
		for _, a := range t.components {
			if needed[a] {
				o.kernels.Lookup(t.pencil(0), flux[a][:], t.labels(), o.Size[1])
				t.store(a, 0)
			}
		}
		return 0
	}})
	o.vectors.Reset()
	return o.mixture.Mean().Along(load), o.Advance(1, 0, 0)
}

// Energy applies the operator, as far as the fields smooth and steep. If it is the last, it stops in real space.
func (o *Operator[T]) Energy(last bool) float64 {
	if o.spent {
		o.outerSweep(o.vectors.Again())
	}
	v := visit[T]{in: o.allComponents(), coupled: o.coupled, do: o.conduct}
	if o.spent = last; !last {
		v.out = v.in
	}
	return o.innerSweep(v) / float64(o.Voxels())
}

// Accumulate implements lanczos.Operator.
func (o *Operator[T]) Accumulate(add, keep, step float64) { o.vectors.Accumulate(add, keep, step) }

// Rounding implements lanczos.Operator.
func (o *Operator[T]) Rounding() float64 { return o.vectors.Rounding() }
