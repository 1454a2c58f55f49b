// Package staggered is the cell's operator for finite volumes: temperatures at the voxels' centres,
// and on each face the harmonic mean of the two conductivities beside it.
//
// The stencil is applied in real space, so only one field is transformed. A vector holds the
// coefficients of a temperature in the real bases that diagonalize the Laplacian for the cell's faces.
// One product takes three sweeps over memory:
//
//   - plane by plane, from coefficients along x and y to temperatures;
//   - plane by plane, the stencil, and back to coefficients along x and y;
//   - along z, to coefficients, the Lanczos step, and back.
//
// A plane is padded rows along x. A block is 2·Lanes of those rows; as coefficients it is turned, in
// place, into one pencil along x with ky across the lanes.
package staggered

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
	Ends        [3]fft.Ends
	Workers     int
	Anisotropic bool // each axis has its own conductivities
	Solution    bool // hold the solution, for fields
}

// An Operator implements lanczos.Operator for one cell at a time.
type Operator[T simd.Float] struct {
	layout
	kernels     *simd.Kernels[T]
	bases       [3]*fft.Basis[T]
	eigenvalues [3][]T

	temperature, outflow []T
	resistivity          [3][]T
	vectors              lanczos.Vectors[T] // in the pencils of the last sweep
	zeros                []T                // the block beyond a grounded face
	workers              []worker[T]
	sums                 []float64 // by block

	cell    voxels.Cell
	mixture material.Mixture
}

// A worker is one goroutine's scratch space.
type worker[T simd.Float] struct {
	pencil []T
	work   fft.Work[T]
}

// A layout holds the counts and strides of an operator, in numbers.
type layout struct {
	Config
	row             int
	blocks, columns int // of row voxels along y and x
	// A row along x is followed by the voxel beyond its end, and preceded by that before its start.
	pitch, planeStride int
	pencils, pencilLen int // of the last sweep: along z, or along x in a single plane
}

func newLayout[T simd.Float](config Config, row int) layout {
	l := layout{Config: config, row: row, blocks: simd.Cover(config.Size[1], row), columns: simd.Cover(config.Size[0], row)}
	l.pitch = (simd.Cover(l.Size[0]+2, row) | 1) * row           // an odd pitch spreads a pencil over the sets of the cache
	l.planeStride = pages.Stagger[T](l.blocks*row*l.pitch + row) // the stencil reads one number past a plane
	l.pencils, l.pencilLen = l.blocks*l.Size[0], l.Size[2]*row
	if l.Size[2] == 1 {
		l.pencils, l.pencilLen = l.blocks, l.Size[0]*row
	}
	return l
}

// at returns the index of the first voxel of a row.
func (l *layout) at(y, z int) int { return l.row + z*l.planeStride + y*l.pitch }

// rowsIn returns the first row of a block, and how many of its rows are not padding.
func (l *layout) rowsIn(block int) (first, count int) {
	return block * l.row, min(l.row, l.Size[1]-block*l.row)
}

func unallocated[T simd.Float](kernels *simd.Kernels[T], config Config) *Operator[T] {
	l := newLayout[T](config, kernels.Row())
	return &Operator[T]{layout: l, kernels: kernels, vectors: lanczos.Vectors[T]{
		Kernels: kernels, Pencils: l.pencils, PencilLen: l.pencilLen, Workers: l.Workers, WithSolution: l.Solution,
	}}
}

// Bytes returns the memory that [New] takes.
func Bytes[T simd.Float](kernels *simd.Kernels[T], config Config) (bytes int64) {
	o := unallocated(kernels, config)
	o.eachArray(func(_ *[]T, n int) { bytes += pages.Size[T](n) })
	return bytes
}

// New returns an operator that lives in memory, in place of whatever was there.
func New[T simd.Float](kernels *simd.Kernels[T], config Config, memory *pages.Block) (*Operator[T], error) {
	if err := memory.Reset(Bytes(kernels, config)); err != nil {
		return nil, err
	}
	o := unallocated(kernels, config)
	o.eachArray(func(array *[]T, n int) { *array = pages.Take[T](memory, n) })
	o.sums = make([]float64, o.Size[2]*o.blocks)
	for a, n := range o.Size {
		if !o.Anisotropic {
			o.resistivity[a] = o.resistivity[0]
		}
		o.bases[a], o.eigenvalues[a] = fft.NewBasis(kernels, n, o.Ends[a]), simd.Make[T](n+o.row)
		for i, eigenvalue := range o.bases[a].Eigenvalues() {
			o.eigenvalues[a][i] = T(eigenvalue / (o.Step(a) * o.Step(a)))
		}
	}
	return o, nil
}

// eachArray lists the arrays with their lengths, for both counting and allocating.
func (o *Operator[T]) eachArray(visit func(array *[]T, n int)) {
	field := o.at(0, o.Size[2])
	visit(&o.temperature, field)
	visit(&o.outflow, field)
	for a := range o.resistivities() {
		visit(&o.resistivity[a], field)
	}
	o.vectors.EachArray(visit)
	visit(&o.zeros, o.row*o.pitch)
	longest := max(o.columns*o.row, o.Size[1], o.Size[2])
	o.workers = make([]worker[T], o.Workers)
	for i := range o.workers {
		visit(&o.workers[i].pencil, longest*o.row)
		visit(&o.workers[i].work.Scratch, (longest+fft.ScratchRows(o.Size[:]...))*o.row)
	}
}

func (l *layout) resistivities() int {
	if l.Anisotropic {
		return l.Dims
	}
	return 1
}

// Load sets the cell, which must stay as it is, and the diagonal weights that stand for its conductivities.
func (o *Operator[T]) Load(cell voxels.Cell, weights material.Mixture) {
	o.cell, o.mixture = cell, weights
	for a := range o.resistivities() {
		table := material.Tabulate(weights, func(w material.Tensor) T { return T(1 / w[a]) })
		o.sweep(o.byBlock(func(_ *worker[T], z, block int) {
			first, count := o.rowsIn(block)
			for y := first; y < first+count; y++ {
				row := o.resistivity[a][o.at(y, z):]
				for x, label := range cell.Row(y, z) {
					row[x] = table[label]
				}
			}
			o.extendRows(o.resistivity[a], z, block)
		}))
	}
}

// Start makes the divergence of the load's flux the current vector.
func (o *Operator[T]) Start(load material.Vector) (mean, norm2 float64) {
	faces := o.newFaces()
	excess := o.sumToCoefficients(func(z, block int) float64 { return o.loadOutflow(faces, load, z, block) })
	o.vectors.Reset()
	return o.mixture.Mean().Along(load) + excess, o.Advance(1, 0, 0)
}

// Energy applies the operator, as far as the coefficients along x and y.
func (o *Operator[T]) Energy(bool) float64 {
	o.toTemperatures()
	return o.sumToCoefficients(o.diffuse)
}

// Accumulate implements lanczos.Operator.
func (o *Operator[T]) Accumulate(add, keep, step float64) { o.vectors.Accumulate(add, keep, step) }

// Rounding implements lanczos.Operator.
func (o *Operator[T]) Rounding() float64 { return o.vectors.Rounding() }
