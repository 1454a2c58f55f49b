// Package raytrace draws a shaded picture of the solids in a cell.
//
// The light is an even sky and a soft sun. Each sample of the picture sends one
// ray to each, in directions that repeat every few samples. Averaging over one
// such period, within one surface, gives smooth shadows without noise
// (interleaved sampling: Keller and Heidrich, 2001).
package raytrace

import (
	"fmt"
	"image"
	"image/color"

	"github.com/periodize/periodize/internal/machine"
	"github.com/periodize/periodize/internal/parallel"
	"github.com/periodize/periodize/stages/render/internal/scene"
)

const (
	oversampling = 2 // samples along a pixel's edge
	period       = 8 // samples along the edge of the repeating pattern of rays
	sampleBytes  = 40
)

// sample is what the eye's ray found.
type sample struct {
	surface       int32 // the same over one smooth piece of a solid; none for the floor
	colour        color.RGBA
	facing, gleam float32 // the sun's diffuse and mirrored light, before shadows
}

// visibility is the share of the sky and of the sun that a point sees.
type visibility struct{ sky, sun float32 }

// film is the samples of a picture, row by row.
type film struct {
	*camera
	samples []sample
	light   []visibility
}

// Draw returns a picture whose longer side has the given pixels.
func Draw(s *scene.Scene, pixels int) (*image.RGBA, error) {
	f := &film{camera: newCamera(s.Cell, pixels)}
	if err := machine.CheckMemory(int64(f.width * f.height * sampleBytes)); err != nil {
		return nil, fmt.Errorf("the picture %w; lower --pixels", err)
	}
	world, err := newBins(s)
	if err != nil {
		return nil, err
	}
	f.samples, f.light = make([]sample, f.width*f.height), make([]visibility, f.width*f.height)
	lights := newLighting(world)
	f.each(func(x, y, i int) {
		f.samples[i], f.light[i] = lights.look(f.eye, f.direction(x, y), x%period+y%period*period)
	})
	f.smooth(1, 0)
	f.smooth(0, 1)
	f.each(func(x, y, i int) { f.samples[i].colour = develop(f.samples[i], f.light[i], f.nearBorder(x, y)) })
	f.drawEdges(s.Cell)
	picture := f.shrink()
	f.nameAxes(picture, s.Cell)
	return picture, nil
}

// each calls do for every sample, on all cores.
func (f *film) each(do func(x, y, i int)) {
	parallel.For(machine.Cores(), f.height, func(_, y int) {
		for x := range f.width {
			do(x, y, x+y*f.width)
		}
	})
}

// smooth averages the light along one direction, within each surface. The
// weights fall to zero over whole periods, so every ray of the pattern counts alike.
func (f *film) smooth(dx, dy int) {
	smoothed := make([]visibility, len(f.light))
	f.each(func(x, y, i int) {
		position, length := x*dx+y*dy, f.width*dx+f.height*dy
		var sum visibility
		var total float32
		reach := period
		if f.samples[i].surface == none {
			reach *= 3 // on the plain floor, the eye finds the faintest blotch
		}
		for k := max(1-reach, -position); k < min(reach, length-position); k++ {
			if j := i + k*(dx+dy*f.width); f.samples[j].surface == f.samples[i].surface {
				weight := float32(reach - max(k, -k))
				sum.sky, sum.sun, total = sum.sky+weight*f.light[j].sky, sum.sun+weight*f.light[j].sun, total+weight
			}
		}
		smoothed[i] = visibility{sum.sky / total, sum.sun / total}
	})
	f.light = smoothed
}

// nearBorder rises smoothly from 0 beside the cell to 1 at the picture's border.
func (f *film) nearBorder(x, y int) float64 {
	t := max(0, 1-float64(min(x, y, f.width-1-x, f.height-1-y))/(2*margin*float64(max(f.width, f.height))))
	return t * t * (3 - 2*t)
}

// shrink averages the samples of each pixel.
func (f *film) shrink() *image.RGBA {
	const n = oversampling * oversampling
	picture := image.NewRGBA(image.Rect(0, 0, f.width/oversampling, f.height/oversampling))
	for y := range picture.Rect.Dy() {
		for x := range picture.Rect.Dx() {
			var r, g, b int
			for k := range n {
				c := f.samples[x*oversampling+k%oversampling+(y*oversampling+k/oversampling)*f.width].colour
				r, g, b = r+int(c.R), g+int(c.G), b+int(c.B)
			}
			picture.SetRGBA(x, y, color.RGBA{uint8(r / n), uint8(g / n), uint8(b / n), 0xff})
		}
	}
	return picture
}
