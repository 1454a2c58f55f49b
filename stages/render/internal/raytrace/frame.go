package raytrace

import (
	"image"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/periodize/periodize/stages/render/internal/ink"
)

// Sizes as shares of the picture's longer side.
const lineWidth, letterHeight = 0.0014, 0.026

// drawEdges outlines the cell. The three edges at its far corner pass behind the solids.
func (f *film) drawEdges(cell r3.Vec) {
	corners, farthest := r3.Box{Max: cell}.Vertices(), r3.Vec{Y: cell.Y}
	for i, from := range corners {
		for _, to := range corners[:i] {
			if d := r3.Sub(to, from); math.Abs(d.X)+math.Abs(d.Y)+math.Abs(d.Z) == max(math.Abs(d.X), math.Abs(d.Y), math.Abs(d.Z)) {
				f.drawLine(f.project(from), f.project(to), from == farthest || to == farthest)
			}
		}
	}
}

func (f *film) drawLine(from, to r2.Vec, behind bool) {
	halfWidth := max(0.5, lineWidth*float64(max(f.width, f.height))/2)
	reach, along := halfWidth+1, r2.Sub(to, from)
	for y := max(0, int(min(from.Y, to.Y)-reach)); y < min(f.height, int(max(from.Y, to.Y)+reach)); y++ {
		for x := max(0, int(min(from.X, to.X)-reach)); x < min(f.width, int(max(from.X, to.X)+reach)); x++ {
			offset := r2.Sub(r2.Vec{X: float64(x) + 0.5, Y: float64(y) + 0.5}, from)
			nearest := r2.Scale(max(0, min(r2.Dot(offset, along)/r2.Norm2(along), 1)), along)
			cover := min(1, halfWidth+0.5-math.Sqrt(r2.Norm2(r2.Sub(offset, nearest))))
			if s := &f.samples[x+y*f.width]; cover > 0 && (!behind || s.surface == none) {
				s.colour = ink.Mix(s.colour, ink.Line, 0.85*cover)
			}
		}
	}
}

// nameAxes writes x, y and z beside an outer edge along each.
func (f *film) nameAxes(picture *image.RGBA, cell r3.Vec) {
	height := letterHeight * float64(max(f.width, f.height)) / oversampling
	pen := ink.NewPen(height)
	for _, axis := range []struct {
		name   string
		middle r3.Vec
		away   r2.Vec
	}{
		{"x", r3.Vec{X: cell.X / 2}, r2.Vec{X: -0.3, Y: 0.8}},
		{"y", r3.Vec{X: cell.X, Y: cell.Y / 2}, r2.Vec{X: 0.7, Y: 0.5}},
		{"z", r3.Vec{Z: cell.Z / 2}, r2.Vec{X: -0.9}},
	} {
		at := r2.Add(r2.Scale(1.0/oversampling, f.project(axis.middle)), r2.Scale(height, axis.away))
		pen.Write(picture, int(at.X)-pen.Width(axis.name)/2, int(at.Y), axis.name)
	}
}
