package fourier

import (
	"math"

	"github.com/periodize/periodize/stages/solve/internal/material"
)

// A Column is the mean flux under a load along one axis, as the Eyre-Milton iteration left it.
type Column struct {
	Flux     material.Vector
	Residual float64
	Steps    int
}

// EyreMilton iterates on the polarization P = (k + k₀)·∇T, with k₀ the geometric mean of the extreme
// conductivities, which must be isotropic and positive (Eyre and Milton, 1999):
//
//	P ← 2k₀e + (1 − 2Γ)·Z·P,  Z = (k − k₀)/(k + k₀)
//
// Γ projects onto gradients. Their residual is half the change in P, over the mean flux. At a high contrast κ the
// iteration contracts slowly, and the flux can be off by √κ·(√κ − 1)/(√κ + 1) residuals. That is 1.03 at the paper's
// contrast, and is taken into the residual wherever it exceeds 1.
func (o *Operator[T]) EyreMilton(axis int, tolerance float64, maxSteps int, progress func(step int, residual float64)) Column {
	least, greatest := o.mixture.Extremes()
	reference := math.Sqrt(least * greatest)
	root := math.Sqrt(greatest / least)
	slowness := max(1, root*(root-1)/(root+1))
	cayley := o.table(func(k material.Tensor) float64 { return (k[0] - reference) / (k[0] + reference) })
	clear(o.polarization)

	// P is kept in units of 2k₀.
	var load material.Vector
	load[axis] = 1
	fluxes, voxels := make([]material.Vector, o.tiles()), float64(o.Voxels())
	for column, in := (Column{}), (components{}); ; column.Steps, in = column.Steps+1, o.allComponents() {
		change := o.innerSweep(visit[T]{in: in, out: o.allComponents(), do: func(t *tile[T]) float64 {
			return t.polarize(in, cayley, load, &fluxes[t.index()])
		}})
		column.Flux = material.Vector{}
		for _, flux := range fluxes {
			for a := range flux {
				column.Flux[a] += flux[a] * reference / voxels
			}
		}
		column.Residual = slowness * reference * math.Sqrt(change/voxels/column.Flux.Dot(column.Flux))
		progress(column.Steps, column.Residual)
		if column.Residual <= tolerance || column.Steps == maxSteps {
			return column
		}
		o.vectors.Reset()
		o.Advance(1, 0, 0)
	}
}

// polarize takes the step on one tile. It returns the squared change, and sets the sum of (1 + Z)·P.
func (t *tile[T]) polarize(in components, cayley *[256]T, load material.Vector, flux *material.Vector) (change float64) {
	factors, n := t.worker.weights, t.Size[1]
	t.kernels.Lookup(factors, cayley[:], t.labels(), n)
	for y := range n { // with Z = 0 the padding holds just the load, which is taken out below
		clear(factors[y*t.row+t.width() : (y+1)*t.row])
	}
	for _, a := range t.components {
		if in[a] {
			t.load(a, 0)
		} else {
			clear(t.pencil(0))
		}
		polarization := t.polarization[(t.index()*t.Dims+a)*t.tileLen:]
		moved, sum := t.kernels.Polarize(t.pencil(0), polarization, factors, T(load[a]), 2*n)
		change, flux[a] = change+moved, sum-load[a]*float64(n*(t.row-t.width()))
		t.store(a, 0)
	}
	return change
}
