package raytrace

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// towardsEye looks onto the faces x = max, y = 0 and z = max, so that x runs
// to the right, y away and z up.
var towardsEye = r3.Unit(r3.Vec{X: 0.55, Y: -1, Z: 0.5})

const (
	eyeDistance = 3.2  // in diagonals of the cell
	margin      = 0.07 // around the cell, as a share of its longer side in the picture
)

// camera maps between the scene and the samples of a picture.
type camera struct {
	eye, right, down r3.Vec
	scale            float64 // samples per unit of tangent
	centre           r2.Vec  // the sample straight ahead
	width, height    int
}

// newCamera frames the cell in a picture whose longer side has the given pixels.
func newCamera(cell r3.Vec, pixels int) *camera {
	c := &camera{eye: r3.Add(r3.Scale(0.5, cell), r3.Scale(eyeDistance*r3.Norm(cell), towardsEye)), scale: 1}
	c.right = r3.Unit(r3.Cross(r3.Vec{Z: 1}, towardsEye))
	c.down = r3.Cross(c.right, towardsEye)
	var low, high r2.Vec
	for _, corner := range (r3.Box{Max: cell}).Vertices() {
		p := c.project(corner)
		low, high = r2.Vec{X: min(low.X, p.X), Y: min(low.Y, p.Y)}, r2.Vec{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	border := margin * max(high.X-low.X, high.Y-low.Y)
	size := r2.Add(r2.Sub(high, low), r2.Vec{X: 2 * border, Y: 2 * border})
	c.scale = float64(pixels*oversampling) / max(size.X, size.Y)
	c.centre = r2.Scale(c.scale, r2.Vec{X: border - low.X, Y: border - low.Y})
	samples := func(length float64) int { return oversampling * int(math.Round(length*c.scale/oversampling)) }
	c.width, c.height = samples(size.X), samples(size.Y)
	return c
}

func (c *camera) project(p r3.Vec) r2.Vec {
	offset := r3.Sub(p, c.eye)
	tangent := r2.Vec{X: r3.Dot(offset, c.right), Y: r3.Dot(offset, c.down)}
	return r2.Add(c.centre, r2.Scale(c.scale/-r3.Dot(offset, towardsEye), tangent))
}

// direction is that of the ray through sample (x, y).
func (c *camera) direction(x, y int) r3.Vec {
	right, down := (float64(x)+0.5-c.centre.X)/c.scale, (float64(y)+0.5-c.centre.Y)/c.scale
	d := r3.Sub(r3.Add(r3.Scale(right, c.right), r3.Scale(down, c.down)), towardsEye)
	return r3.Scale(1/math.Sqrt(r3.Norm2(d)), d)
}
