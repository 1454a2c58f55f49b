package neighbor

import (
	"math"
	"math/bits"
	"slices"

	"github.com/periodize/periodize/stages/gen/internal/geometry"
)

// slicesPerBin makes bins thinner along x. A row of bins is contiguous in memory, so thin bins trim
// the run of candidates without adding to the number of runs.
const slicesPerBin = 4

// A cellList holds balls of like size, sorted by bin with x fastest.
type cellList struct {
	members []int32 // the ids to hold, in the caller's order

	x, y, z Axis
	radius  float64 // of the largest ball
	balls   []Ball  // wrapped into the cell
	ids     []int32
	start   []int32 // of each bin in balls, and then the end
	bins    []int32 // of each member
}

// fill sorts the members into bins at least as wide as they are.
func (l *cellList) fill(cell geometry.Cell, balls []Ball) {
	n := len(l.members)
	l.balls, l.ids, l.bins = resize(l.balls, n), resize(l.ids, n), resize(l.bins, n)
	if n == 0 {
		return
	}
	l.radius = 0
	for _, id := range l.members {
		if balls[id].Radius > l.radius {
			l.radius = balls[id].Radius
		}
	}
	l.x, l.y, l.z = Divide(cell, 2*l.radius, n)
	l.x = newAxis(cell.Edge.X, l.x.Bins*slicesPerBin)

	// A counting sort, whose cursors run one bin ahead and so end as the starts.
	l.start = resize(l.start, l.x.Bins*l.y.Bins*l.z.Bins+2)
	clear(l.start)
	for m, id := range l.members {
		l.bins[m] = int32(BinOf(&l.x, &l.y, &l.z, cell.Wrap(balls[id].Centre)))
		l.start[l.bins[m]+2]++
	}
	for bin := 2; bin < len(l.start); bin++ {
		l.start[bin] += l.start[bin-1]
	}
	for m, id := range l.members {
		cursor := &l.start[l.bins[m]+1]
		l.balls[*cursor], l.ids[*cursor] = Ball{cell.Wrap(balls[id].Centre), balls[id].Radius}, id
		*cursor++
	}
}

// appendHits appends the images that overlap ball, among the balls after position self. Of the images
// of self, it takes one of each opposite pair.
func (l *cellList) appendHits(hits []Hit, ball Ball, self int) []Hit {
	if len(l.balls) == 0 {
		return hits
	}
	p, reach := ball.Centre, ball.Radius+l.radius
	xs, ys, zs := l.x.Span(p.X, reach), l.y.Span(p.Y, reach), l.z.Span(p.Z, reach)
	for z := zs; z.Left > 0; z = l.z.Next(z) {
		for y := ys; y.Left > 0; y = l.y.Next(y) {
			row := l.start[(z.Bin*l.y.Bins+y.Bin)*l.x.Bins:]
			if int(row[l.x.Bins]) <= self {
				continue
			}
			for x := xs; x.Left > 0; {
				width := min(x.Left, l.x.Bins-x.Bin)
				first := self + 1
				if (z.Image<<21+y.Image)<<21+x.Image > 0 {
					first = self
				}
				shifted := Ball{p.Sub(geometry.Vec{X: l.x.Shift(x), Y: l.y.Shift(y), Z: l.z.Shift(z)}), ball.Radius}
				hits = l.appendRun(hits, shifted, max(first, int(row[x.Bin])), int(row[x.Bin+width]))
				x = Cursor{Image: x.Image + 1, Left: x.Left - width}
			}
		}
	}
	return hits
}

// appendRun tests the balls in [first, end). It gathers the results as bits, since a branch on each
// could not be predicted.
func (l *cellList) appendRun(hits []Hit, ball Ball, first, end int) []Hit {
	for ; first < end; first += 64 {
		run := l.balls[first:min(first+64, end)]
		var overlapping uint64
		for k := len(run) - 1; k >= 0; k-- {
			reach := ball.Radius + run[k].Radius
			overlapping = overlapping<<1 | math.Float64bits(ball.Centre.Sub(run[k].Centre).Square()-reach*reach)>>63
		}
		for ; overlapping != 0; overlapping &= overlapping - 1 {
			k := bits.TrailingZeros64(overlapping)
			hits = append(hits, Hit{ball.Centre.Sub(run[k].Centre), l.ids[first+k]})
		}
	}
	return hits
}

// resize returns s with length n, keeping its content.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		s = slices.Grow(s, n-len(s))
	}
	return s[:n]
}
