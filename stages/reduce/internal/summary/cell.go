package summary

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/periodize/periodize/internal/decimal"
	"github.com/periodize/periodize/stages/reduce/internal/ensemble"
)

// A Cell holds the edges of the samples of a setting. It is empty where they are not known, and has
// one edge where the number of dimensions is not.
type Cell []float64

func cellOf(e *ensemble.Ensemble) Cell {
	cell := Cell(e.Cell)
	if len(cell) == 0 {
		cell, _ = decimal.ParseList(e.Setting.Text("size")) // none on an error
		if dimensions, ok := map[string]int{"disk": 2, "sphere": 3, "fiber": 3}[e.Setting.Text("shape")]; ok && len(cell) == 1 {
			cell = slices.Repeat(cell, dimensions)
		}
	}
	if slices.ContainsFunc(cell, func(edge float64) bool { return !(edge > 1/ensemble.MaxMagnitude && edge < ensemble.MaxMagnitude) }) || len(cell) > 3 {
		return nil
	}
	return cell
}

// Length returns the edge of the cube or square of equal volume, or NaN.
func (c Cell) Length() float64 {
	switch {
	case len(c) == 0:
		return math.NaN()
	case slices.Min(c) == slices.Max(c):
		return c[0]
	}
	return math.Pow(c.Volume(), 1/float64(len(c)))
}

// Volume returns the volume, the area in two dimensions, or NaN.
func (c Cell) Volume() float64 {
	if len(c) < 2 {
		return math.NaN()
	}
	return floats.Prod(c)
}

// resembles reports whether two cells have about the same proportions. The tolerance admits the
// tiles of a scan, whose edges are rounded to whole voxels.
func (c Cell) resembles(other Cell) bool {
	return slices.EqualFunc(c, other, func(a, b float64) bool {
		return math.Abs(math.Log(a/c.Length()/(b/other.Length()))) < 0.2
	})
}
