package fourier

import (
	"slices"

	"github.com/periodize/periodize/internal/parallel"
	"github.com/periodize/periodize/internal/simd"
	"github.com/periodize/periodize/stages/solve/internal/material"
	"github.com/periodize/periodize/stages/solve/internal/voxels"
)

// A medium is the cell that an operator is loaded with.
type medium[T simd.Float] struct {
	labels  []uint8          // tile by tile
	mixture material.Mixture // of those labels
	entries [6]*[256]T       // of the weights, by label
	conduct func(*tile[T]) (energy float64)
}

// Load sets the cell, and the weights that stand for its conductivities.
func (o *Operator[T]) Load(cell voxels.Cell, weights material.Mixture) {
	var relabel *[256]uint8
	switch {
	case weights.All(func(w material.Tensor) bool { return w.Insulates() || w == material.Isotropic(1) }):
		o.conduct, weights = (*tile[T]).conductByLabel, slices.Clone(weights)
		if slices.ContainsFunc(weights, func(p material.Phase) bool { return float64(p.Label) != p.K[0] }) {
			relabel = material.Tabulate(weights, func(w material.Tensor) uint8 { return uint8(w[0]) })
		}
		for i, p := range weights {
			weights[i].Label = uint8(p.K[0])
		}
	case weights.All(material.Tensor.IsIsotropic):
		o.conduct = (*tile[T]).conductIsotropic
	default:
		o.conduct = (*tile[T]).conductAnisotropic
	}
	o.mixture = weights
	for i := range o.entries {
		o.entries[i] = o.table(func(w material.Tensor) float64 { return w[i] })
	}
	o.tileLabels(cell, relabel)
}

func (m *medium[T]) table(of func(material.Tensor) float64) *[256]T {
	return material.Tabulate(m.mixture, func(w material.Tensor) T { return T(of(w)) })
}

func (o *Operator[T]) tileLabels(cell voxels.Cell, relabel *[256]uint8) {
	const rowsPerTask = 64
	ys := o.plans[1].Modes()
	perPlane := ceilDiv(len(ys), rowsPerTask)
	parallel.For(o.Workers, o.Size[2]*perPlane, func(_, task int) {
		z, first := task/perPlane, task%perPlane*rowsPerTask
		for at := first; at < min(first+rowsPerTask, len(ys)); at++ {
			row := cell.Row(ys[at], z)
			for column := range o.columns {
				piece := o.labels[(z*o.columns+column)*o.tileLen+at*o.row:][:o.row]
				piece = piece[:copy(piece, row[column*o.row:])]
				if relabel != nil {
					for i, label := range piece {
						piece[i] = relabel[label]
					}
				}
			}
		}
	})
}

// conductByLabel serves cells of two phases, whose labels are their weights.
func (t *tile[T]) conductByLabel() (energy float64) {
	for a := range t.Dims {
		energy += t.plans[1].Filter(t.unfold(a, a == 1, 0), t.labels(), &t.worker.work)
		t.fold(a, 0)
	}
	return energy
}

func (t *tile[T]) conductIsotropic() (energy float64) {
	t.kernels.Lookup(t.worker.weights, t.entries[0][:], t.labels(), t.Size[1])
	for a := range t.Dims {
		energy += t.kernels.Weigh(t.load(a, 0), t.worker.weights, t.Size[1])
		t.store(a, 0)
	}
	return energy
}

func (t *tile[T]) conductAnisotropic() (energy float64) {
	for i, entry := range t.entries {
		t.kernels.Lookup(t.worker.weights[i*t.tileLen:], entry[:], t.labels(), t.Size[1])
	}
	clear(t.pencil(2))
	for a := range t.Dims {
		t.load(a, a)
	}
	energy = t.kernels.WeighByTensor(t.pencil(0), t.pencil(1), t.pencil(2), t.worker.weights, t.tileLen, 2*t.Size[1])
	for a := range t.Dims {
		t.store(a, a)
	}
	return energy
}
