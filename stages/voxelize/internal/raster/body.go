package raster

import (
	"fmt"
	"math"
	"slices"
)

// A body is a ball, or a cylinder without caps.
type body struct {
	centre     [3]float64 // in voxels, where the centre of voxel i is at i
	direction  [3]float64 // a cylinder's unit axis
	radius     float64    // in the cell's unit of length
	halfLength float64    // likewise; 0 for a ball
}

func (b *body) isFiber() bool { return b.halfLength > 0 }

// girth is how far a cross-section extends from its centre along an axis.
func (b *body) girth(axis int) float64 {
	p, q := b.direction[(axis+1)%3], b.direction[(axis+2)%3]
	return b.radius * math.Sqrt(p*p+q*q)
}

// extent is how far the body extends from its centre along an axis.
func (b *body) extent(axis int) float64 {
	if !b.isFiber() {
		return b.radius
	}
	return b.halfLength*math.Abs(b.direction[axis]) + b.girth(axis)
}

// Each periodic image of a fibre is drawn, so their number needs a bound.
const (
	maxWindings = 1000 // a fibre's length and width, in shortest edges of the cell
	maxCoverage = 100  // the volume of the box around it, in cells
)

func (b *body) checkImages(cell []float64) error {
	coverage := 2 * b.halfLength / cell[0]
	for _, edge := range cell[1:] {
		coverage *= 2 * b.radius / edge
	}
	if 2*max(b.halfLength, b.radius) > maxWindings*slices.Min(cell) || coverage > maxCoverage {
		return fmt.Errorf("the fibre spans over %d cells or fills over %d; give the cell and the list in the same unit",
			maxWindings, maxCoverage)
	}
	return nil
}

// ball draws a sphere, or in a flat grid a disk.
func (c *canvas) ball(b *body) {
	x, y, z := &c.axes[0], &c.axes[1], &c.axes[2]
	firstZ, lastZ := z.nearestSpan(b.centre[2], b.radius)
	for k := firstZ; k <= lastZ; k++ {
		plane, visible := c.plane(k)
		if !visible {
			continue
		}
		dz := (float64(k) - b.centre[2]) * z.spacing
		section := b.radius*b.radius - dz*dz // the squared radius in this plane
		firstY, lastY := y.nearestSpan(b.centre[1], math.Sqrt(section))
		for j := firstY; j <= lastY; j++ {
			if row, visible := c.row(plane, j); visible {
				dy := (float64(j) - b.centre[1]) * y.spacing
				half := math.Sqrt(section-dy*dy) * x.density
				c.run(row, b.centre[0]-half, b.centre[0]+half)
			}
		}
	}
}

// cylinder draws a fibre, or in a flat grid a rectangle.
func (c *canvas) cylinder(b *body) {
	x, y, z := &c.axes[0], &c.axes[1], &c.axes[2]
	py, pz := b.direction[1], b.direction[2]
	girthY, girthZ := b.girth(1), b.girth(2)
	firstZ, lastZ := z.span(b.centre[2], b.extent(2))
	for k := firstZ; k <= lastZ; k++ {
		plane, visible := c.plane(k)
		if !visible {
			continue
		}
		dz := (float64(k) - b.centre[2]) * z.spacing
		// Only the part of the axis whose cross-sections touch this plane bounds y.
		from, to := solve(pz, dz, girthZ)
		from, to = max(from, -b.halfLength), min(to, b.halfLength)
		firstY, lastY := y.span(b.centre[1]+(from+to)/2*py*y.density, (to-from)/2*math.Abs(py)+girthY)
		for j := firstY; j <= lastY; j++ {
			if row, visible := c.row(plane, j); visible {
				left, right := b.chord((float64(j)-b.centre[1])*y.spacing, dz)
				c.run(row, b.centre[0]+left*x.density, b.centre[0]+right*x.density)
			}
		}
	}
}

// chord returns the range of dx in which the offset d from a cylinder's centre
// lies inside it: |d·p| ≤ halfLength and |d × p| ≤ radius. It may be empty.
func (b *body) chord(dy, dz float64) (left, right float64) {
	px, py, pz := b.direction[0], b.direction[1], b.direction[2]
	along, across := dy*py+dz*pz, dy*pz-dz*py
	left, right = solve(px, -along, b.halfLength)
	tilt := py*py + pz*pz
	if tilt < 1e-100 { // parallel to the row
		if dy*dy+dz*dz > b.radius*b.radius {
			return empty()
		}
		return left, right
	}
	discriminant := tilt*b.radius*b.radius - across*across
	if discriminant < 0 {
		return empty()
	}
	root := math.Sqrt(discriminant)
	return max(left, (px*along-root)/tilt), min(right, (px*along+root)/tilt)
}

// solve returns the range of t in which |slope·t − target| ≤ tolerance.
func solve(slope, target, tolerance float64) (from, to float64) {
	switch {
	case slope != 0:
		tolerance = math.Copysign(tolerance, slope)
		return (target - tolerance) / slope, (target + tolerance) / slope
	case math.Abs(target) <= tolerance:
		return math.Inf(-1), math.Inf(1)
	}
	return empty()
}

func empty() (from, to float64) { return math.Inf(1), math.Inf(-1) }
