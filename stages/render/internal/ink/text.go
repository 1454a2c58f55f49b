package ink

import (
	"image"
	"image/draw"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// Pen writes text of one size.
type Pen struct{ face font.Face }

// NewPen returns a pen whose lines are the given pixels high.
func NewPen(pixels float64) Pen {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		panic(err) // the font is built in
	}
	face, _ := opentype.NewFace(typeface, &opentype.FaceOptions{Size: pixels, DPI: 72})
	return Pen{face}
}

// Width is the pixels that a text takes.
func (p Pen) Width(text string) int { return font.MeasureString(p.face, text).Ceil() }

// Write starts a text at x, with the middle of its digits at y.
func (p Pen) Write(canvas draw.Image, x, y int, text string) {
	dot := fixed.P(x, y+p.face.Metrics().CapHeight.Round()/2)
	(&font.Drawer{Dst: canvas, Src: image.NewUniform(Line), Face: p.face, Dot: dot}).DrawString(text)
}
