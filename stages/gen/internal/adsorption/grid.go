package adsorption

import (
	"math"

	"github.com/periodize/periodize/stages/gen/internal/geometry"
	"github.com/periodize/periodize/stages/gen/internal/neighbor"
)

// A grid lists each placed particle in every bin that it may touch. Two that overlap then share a bin,
// whatever their sizes and lengths.
type grid struct {
	cell      geometry.Cell
	particles []geometry.Particle
	x, y, z   neighbor.Axis
	width     float64 // about that of a bin

	heads   []int32 // for each bin, its latest entry, or 0
	entries []entry
}

// An entry is a particle as seen from one image of a bin.
type entry struct {
	particle, next int32
	image          [3]int16
}

func (g *grid) reset(cell geometry.Cell, particles []geometry.Particle) {
	g.cell, g.particles = cell, particles
	n, reach, length := float64(len(particles)), 0.0, 0.0
	for i := range particles {
		reach, length = reach+particles[i].Reach, length+particles[i].Length
	}
	spacing := geometry.Root(cell.Volume()/n, cell.Dim)
	if length > 0 {
		spacing = min(spacing, math.Sqrt(cell.Volume()/length))
	}
	g.width = max(2*reach/n, spacing)
	g.x, g.y, g.z = neighbor.Divide(cell, g.width, int(n+length/g.width))
	g.heads = append(g.heads[:0], make([]int32, g.x.Bins*g.y.Bins*g.z.Bins)...)
	g.entries = append(g.entries[:0], entry{})
}

// fits reports whether p overlaps no placed particle. Most misfits show in the bin of the centre.
func (g *grid) fits(p *geometry.Particle) bool {
	free := func(bin int, image [3]int16) bool { return g.free(p, bin, image) }
	return g.free(p, neighbor.BinOf(&g.x, &g.y, &g.z, p.Centre), [3]int16{}) && g.everyBin(p, free)
}

// free reports whether p clears the particles in one image of a bin.
func (g *grid) free(p *geometry.Particle, bin int, image [3]int16) bool {
	for at := g.heads[bin]; at != 0; {
		e := &g.entries[at]
		at = e.next
		other := &g.particles[e.particle]
		cells := geometry.Vec{X: float64(e.image[0] - image[0]), Y: float64(e.image[1] - image[1]), Z: float64(e.image[2] - image[2])}
		if p.Overlaps(other, p.Centre.Sub(other.Centre).Add(cells.Times(g.cell.Edge))) {
			return false
		}
	}
	return true
}

func (g *grid) insert(id int32) {
	g.everyBin(&g.particles[id], func(bin int, image [3]int16) bool {
		if head := g.entries[g.heads[bin]]; g.heads[bin] == 0 || head.particle != id || head.image != image {
			g.entries = append(g.entries, entry{id, g.heads[bin], image})
			g.heads[bin] = int32(len(g.entries) - 1)
		}
		return true
	})
}

// everyBin visits the bins in the bounding box of each short piece of p, while visit returns true.
func (g *grid) everyBin(p *geometry.Particle, visit func(bin int, image [3]int16) bool) bool {
	pieces := max(math.Ceil(p.Length/g.width), 1)
	length := p.Length / pieces
	half := p.Axis.Scale(length / 2)
	for k := 0.5; k < pieces; k++ {
		middle := p.At(k*length - p.Length/2)
		xs := g.x.Span(middle.X, p.Reach+math.Abs(half.X))
		ys := g.y.Span(middle.Y, p.Reach+math.Abs(half.Y))
		for z := g.z.Span(middle.Z, p.Reach+math.Abs(half.Z)); z.Left > 0; z = g.z.Next(z) {
			for y := ys; y.Left > 0; y = g.y.Next(y) {
				for x := xs; x.Left > 0; x = g.x.Next(x) {
					if !visit((z.Bin*g.y.Bins+y.Bin)*g.x.Bins+x.Bin, [3]int16{int16(x.Image), int16(y.Image), int16(z.Image)}) {
						return false
					}
				}
			}
		}
	}
	return true
}
