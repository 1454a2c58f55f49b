// Package neighbor finds the overlapping pairs among balls in a periodic cell, in linear time.
//
// Balls are sorted into classes whose radii differ by less than a factor of two, each with its own
// cell list. A ball looks in its own class and in those of larger balls, so it never visits more than
// a few cells, however much the sizes differ. Every image counts: in a small cell a ball can meet
// several images of another, or of itself.
package neighbor

import (
	"math"

	"github.com/periodize/periodize/stages/gen/internal/geometry"
)

// A Ball may lie outside the cell.
type Ball struct {
	Centre geometry.Vec
	Radius float64
}

// A Hit is an image of a ball that overlaps the one being visited.
type Hit struct {
	Offset geometry.Vec // from that image to the visited ball
	Ball   int32
}

// A Finder keeps its buffers from one set of balls to the next. Its zero value is ready for use.
type Finder struct {
	classes []cellList // from the largest balls down
	hits    []Hit
}

// Pairs calls visit for each ball with some of its hits, so that each overlapping pair is met once.
func (f *Finder) Pairs(visit func(ball int32, hits []Hit)) {
	for c := range f.classes {
		own := &f.classes[c]
		for at, ball := range own.balls {
			f.hits = own.appendHits(f.hits[:0], ball, at)
			for larger := range c {
				f.hits = f.classes[larger].appendHits(f.hits, ball, -1)
			}
			visit(own.ids[at], f.hits)
		}
	}
}

// Around returns all the hits of any ball, valid until the next call.
func (f *Finder) Around(ball Ball) []Hit {
	f.hits = f.hits[:0]
	for c := range f.classes {
		f.hits = f.classes[c].appendHits(f.hits, ball, -1)
	}
	return f.hits
}

// Fill sets the balls to search among.
func (f *Finder) Fill(cell geometry.Cell, balls []Ball) {
	largest := 0.0
	for _, ball := range balls {
		if ball.Radius > largest {
			largest = ball.Radius
		}
	}
	for c := range f.classes {
		f.classes[c].members = f.classes[c].members[:0]
	}
	for id, ball := range balls {
		c := 0
		for bound := largest / 2; ball.Radius < bound; bound /= 2 {
			c++
		}
		for len(f.classes) <= c {
			f.classes = append(f.classes, cellList{})
		}
		f.classes[c].members = append(f.classes[c].members, int32(id))
	}
	for c := range f.classes {
		f.classes[c].fill(cell, balls)
	}
}

// Sort reorders particles so that neighbours in space are mostly neighbours in memory.
func Sort(cell geometry.Cell, particles []geometry.Particle) {
	balls := make([]Ball, len(particles))
	list := cellList{members: make([]int32, len(particles))}
	spacing := geometry.Root(cell.Volume()/float64(len(particles)), cell.Dim)
	for i := range particles {
		balls[i] = Ball{particles[i].Centre, spacing / 2}
		list.members[i] = int32(i)
	}
	list.fill(cell, balls)

	// Each cycle of the permutation turns in place.
	for first := range particles {
		held, at := particles[first], first
		for int(list.ids[at]) != first {
			from := int(list.ids[at])
			particles[at], list.ids[at] = particles[from], int32(at)
			at = from
		}
		particles[at], list.ids[at] = held, int32(at)
	}
}

// floor is math.Floor for an index.
func floor(x float64) int { return int(math.Floor(x)) }
