package flat

import (
	"image"
	"image/color"
	"math"
	"strconv"

	"image/draw"

	"github.com/periodize/periodize/stages/render/internal/ink"
)

const levels = 255 // of the colour scale; one more index is for voxels without a value

// Field draws values, in rows of the given width, stretched to the size of
// bounds. It puts a title above them and a scale beside them. Values that are
// not finite are left pale.
func Field(values []float64, width int, bounds image.Rectangle, title string) *image.RGBA {
	scale := newScale(values)
	indices := make([]uint8, len(values))
	for i, v := range values {
		indices[i] = scale.index(v)
	}
	em := max(12, max(bounds.Dx(), bounds.Dy())/40)
	pen := ink.NewPen(float64(em))
	area := bounds.Add(image.Pt(em, 5*em/2))
	bar := image.Rect(area.Max.X+em, area.Min.Y, area.Max.X+2*em, area.Min.Y+max(area.Dy(), 8*em))
	ticks, labelWidth := scale.ticks(), 0
	for _, tick := range ticks {
		labelWidth = max(labelWidth, pen.Width(tick.label))
	}

	canvas := image.NewRGBA(image.Rect(0, 0, max(bar.Max.X+labelWidth, pen.Width(title))+2*em, bar.Max.Y+em))
	fill(canvas, canvas.Rect, ink.Paper)
	pen.Write(canvas, em, 5*em/4, title)
	draw.Draw(canvas, area, Labels(indices, width, scale.colours, bounds), image.Point{}, draw.Src)
	for y := range bar.Dy() {
		fill(canvas, image.Rect(bar.Min.X, bar.Max.Y-y-1, bar.Max.X, bar.Max.Y-y), scale.colours[y*levels/bar.Dy()])
	}
	outline(canvas, bar)
	for _, tick := range ticks {
		y := bar.Max.Y - 1 - int(scale.position(tick.value)*float64(bar.Dy()-1))
		fill(canvas, image.Rect(bar.Max.X, y, bar.Max.X+em/3, y+1), ink.Line)
		pen.Write(canvas, bar.Max.X+2*em/3, y, tick.label)
	}
	return canvas
}

// scale maps the values from low to high onto colours.
type scale struct {
	low, high float64
	colours   [levels + 1]color.RGBA
}

// drawable leaves out NaN, and what would overflow a difference.
func drawable(v float64) bool { return math.Abs(v) < 1e150 }

func newScale(values []float64) *scale {
	s := &scale{low: math.Inf(1), high: math.Inf(-1)}
	for _, v := range values {
		if drawable(v) {
			s.low, s.high = min(s.low, v), max(s.high, v)
		}
	}
	if s.low > s.high {
		s.low, s.high = 0, 0
	}
	// A field that is uniform but for rounding should look uniform.
	if size := max(math.Abs(s.low), math.Abs(s.high)); size < 1e-100 {
		s.low, s.high = -1, 1
	} else if s.high-s.low < 1e-5*size {
		s.low, s.high = s.low-size/10, s.high+size/10
	}
	for i, c := range ink.Ramp(levels) {
		s.colours[i] = color.RGBAModel.Convert(c).(color.RGBA)
	}
	s.colours[levels] = ink.Matrix
	return s
}

func (s *scale) position(v float64) float64 { return (v - s.low) / (s.high - s.low) }

func (s *scale) index(v float64) uint8 {
	if !drawable(v) {
		return levels
	}
	return uint8(min(s.position(v)*levels, levels-1))
}

type tick struct {
	value float64
	label string
}

// ticks returns the multiples within the scale of a step of 1, 2 or 5 times a power of ten.
func (s *scale) ticks() (ticks []tick) {
	const most = 8
	step := math.Pow(10, math.Floor(math.Log10((s.high-s.low)/most)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (s.high-s.low)/step >= most {
			step *= factor
		}
	}
	for i := int(math.Ceil(s.low / step)); i <= int(math.Floor(s.high/step)); i++ {
		ticks = append(ticks, tick{float64(i) * step, strconv.FormatFloat(float64(i)*step, 'g', 8, 64)})
	}
	return ticks
}
