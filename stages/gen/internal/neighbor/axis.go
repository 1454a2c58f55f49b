package neighbor

import (
	"math"

	"github.com/periodize/periodize/stages/gen/internal/geometry"
)

// An Axis is one edge of a periodic cell, cut into equal bins.
type Axis struct {
	Bins    int
	edge    float64
	perUnit float64 // bins per unit length; 0 for the third axis of a plane
}

func newAxis(edge float64, bins int) Axis { return Axis{bins, edge, float64(bins) / edge} }

// Divide cuts a cell into bins at least width wide, and wider where there would be many more bins
// than things to hold.
func Divide(cell geometry.Cell, width float64, things int) (x, y, z Axis) {
	for ; ; width *= 1.25 {
		axes, total := [3]Axis{2: {Bins: 1}}, 1.0
		for a, edge := range cell.Edges() {
			axes[a] = newAxis(edge, int(min(max(edge/width, 1), 1<<30)))
			total *= float64(axes[a].Bins)
		}
		if total <= float64(2*things+8) {
			return axes[0], axes[1], axes[2]
		}
	}
}

// BinOf returns the bin of a point in the cell, counted with x fastest.
func BinOf(x, y, z *Axis, p geometry.Vec) int {
	return (z.inside(p.Z)*y.Bins+y.inside(p.Y))*x.Bins + x.inside(p.X)
}

func (a *Axis) inside(x float64) int { return min(int(x*a.perUnit), a.Bins-1) }

// A Cursor walks over consecutive bins, from one periodic image of the cell into the next.
type Cursor struct {
	Bin, Image int
	Left       int // bins to visit, this one included
}

// Span returns a cursor over the bins that [x − reach, x + reach] touches.
func (a *Axis) Span(x, reach float64) Cursor {
	first := floor((x - reach) * a.perUnit)
	c := Cursor{Bin: first, Left: floor((x+reach)*a.perUnit) - first + 1}
	for ; c.Bin < 0; c.Bin += a.Bins {
		c.Image--
	}
	for ; c.Bin >= a.Bins; c.Bin -= a.Bins {
		c.Image++
	}
	return c
}

// Next moves a cursor on by one bin.
func (a *Axis) Next(c Cursor) Cursor {
	if c.Bin+1 == a.Bins {
		return Cursor{0, c.Image + 1, c.Left - 1}
	}
	return Cursor{c.Bin + 1, c.Image, c.Left - 1}
}

// Furthest returns the distance from x to the further end of the cursor's bin.
func (a *Axis) Furthest(c Cursor, x float64) float64 {
	width := a.edge / float64(a.Bins)
	return math.Abs(a.Shift(c)+(float64(c.Bin)+0.5)*width-x) + width/2
}

// Shift returns the position of the cursor's image of the cell.
func (a *Axis) Shift(c Cursor) float64 { return float64(c.Image) * a.edge }
