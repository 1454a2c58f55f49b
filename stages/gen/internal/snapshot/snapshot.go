// Package snapshot cuts a window out of a periodic cell, as a micrograph is cut out of a material.
package snapshot

import (
	"math"

	"github.com/periodize/periodize/stages/gen/internal/geometry"
)

// Cut returns every image of the particles that touches the window, a corner of the cell. A coating
// of the given thickness counts as part of each particle.
func Cut(cell, window geometry.Cell, particles []geometry.Particle, coating float64) []geometry.Particle {
	var kept []geometry.Particle
	edge, size := cell.Edge.Array(), window.Edge.Array()
	for _, p := range particles {
		radius, centre, axis := p.Radius+coating, p.Centre.Array(), p.Axis.Array()
		var first, last [3]float64 // the images whose bounding box meets the window
		for a := range cell.Dim {
			extent := radius + math.Abs(axis[a])*p.Length/2
			first[a] = math.Ceil((-extent - centre[a]) / edge[a])
			last[a] = math.Floor((size[a] + extent - centre[a]) / edge[a])
		}
		for z := first[2]; z <= last[2]; z++ {
			for y := first[1]; y <= last[1]; y++ {
				for x := first[0]; x <= last[0]; x++ {
					image := p
					image.Centre = p.Centre.Add(geometry.Vec{X: x * edge[0], Y: y * edge[1], Z: z * edge[2]})
					if touches(&image, radius, window.Edge) {
						kept = append(kept, image)
					}
				}
			}
		}
	}
	return kept
}

// touches reports whether the particle's axis comes within radius of the box [0, size]. The distance
// is convex along the axis, so bisection on its slope finds the least.
func touches(p *geometry.Particle, radius float64, size geometry.Vec) bool {
	for low, high := -p.Length/2, p.Length/2; ; {
		middle := (low + high) / 2
		point := p.At(middle)
		outside := point.Sub(geometry.Vec{
			X: min(max(point.X, 0), size.X), Y: min(max(point.Y, 0), size.Y), Z: min(max(point.Z, 0), size.Z),
		})
		switch distance := outside.Norm(); {
		case distance <= radius:
			return true
		case distance-(high-low)/2 > radius || high-low <= 1e-12*p.Length:
			return false
		case outside.Dot(p.Axis) > 0:
			high = middle
		default:
			low = middle
		}
	}
}
