package scene

import (
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Solid is a sphere, or a cylinder with flat ends. In two dimensions it is
// centred in the plane z = 0, which cuts a disk or a rectangle out of it.
type Solid struct {
	Centre     r3.Vec
	Axis       r3.Vec  // of unit length; zero for a sphere
	HalfLength float64 // zero for a sphere
	Radius     float64 // with any coating
	Core       float64 // the radius inside the coating
	Colour     color.RGBA
}

// IsSphere reports whether the solid has no axis.
func (s *Solid) IsSphere() bool { return s.Axis == r3.Vec{} }

// Reach is half the edges of the smallest box around the solid.
func (s *Solid) Reach() r3.Vec {
	along := func(cosine float64) float64 {
		return s.HalfLength*math.Abs(cosine) + s.Radius*math.Sqrt(max(0, 1-cosine*cosine))
	}
	return r3.Vec{X: along(s.Axis.X), Y: along(s.Axis.Y), Z: along(s.Axis.Z)}
}

// Split takes an offset apart: how far it goes along the axis, and what is left across it.
func (s *Solid) Split(offset r3.Vec) (along float64, across r3.Vec) {
	along = r3.Dot(offset, s.Axis)
	return along, r3.Sub(offset, r3.Scale(along, s.Axis))
}

// Depth is how far p lies below the surface, and negative outside. It never
// overstates the distance.
func (s *Solid) Depth(p r3.Vec) float64 {
	along, across := s.Split(r3.Sub(p, s.Centre))
	depth := s.Radius - math.Sqrt(r3.Norm2(across))
	if s.IsSphere() {
		return depth
	}
	return min(depth, s.HalfLength-math.Abs(along))
}

// InCoating reports whether p, a point within the solid, lies outside its core.
func (s *Solid) InCoating(p r3.Vec) bool {
	_, across := s.Split(r3.Sub(p, s.Centre))
	return s.Core < s.Radius && r3.Norm2(across) > s.Core*s.Core
}

// Span returns the range of t in which origin + t·direction is inside the
// solid. It is empty, with enter > leave, for a line that misses.
func (s *Solid) Span(origin, direction r3.Vec) (enter, leave float64) {
	start, offset := s.Split(r3.Sub(origin, s.Centre))
	pace, drift := s.Split(direction)
	// |offset + t·drift|² = Radius², as a·t² + 2b·t + c = 0
	a, b, c := r3.Norm2(drift), r3.Dot(offset, drift), r3.Norm2(offset)-s.Radius*s.Radius
	discriminant := b*b - a*c
	switch {
	case discriminant < 0 || a == 0 && c > 0:
		return 1, 0
	case a == 0:
		enter, leave = math.Inf(-1), math.Inf(1)
	default:
		root := math.Sqrt(discriminant)
		enter, leave = (-b-root)/a, (-b+root)/a
	}
	if s.IsSphere() {
		return enter, leave
	}
	low, high := (-s.HalfLength-start)/pace, (s.HalfLength-start)/pace
	return max(enter, min(low, high)), min(leave, max(low, high))
}

// Normal is the outward normal at p, a point of the surface, and whether p lies on a flat end.
func (s *Solid) Normal(p r3.Vec) (normal r3.Vec, flat bool) {
	along, across := s.Split(r3.Sub(p, s.Centre))
	if !s.IsSphere() && s.HalfLength-math.Abs(along) < s.Radius-r3.Norm(across) {
		return r3.Scale(math.Copysign(1, along), s.Axis), true
	}
	return r3.Unit(across), false
}
