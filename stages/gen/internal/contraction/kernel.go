package contraction

import (
	"github.com/periodize/periodize/stages/gen/internal/descent"
	"github.com/periodize/periodize/stages/gen/internal/geometry"
)

// These kernels are the specification of the assembly, which gives the same bits.

// A vector is padded to 16 bytes.
type vector struct {
	geometry.Vec32
	_ float32
}

// separation returns the vector from J to I, and its length.
func separation(pair *descent.Pair, shifts []vector) (between geometry.Vec32, distance float32) {
	between = pair.Offset.Add(shifts[pair.I].Vec32).Sub(shifts[pair.J].Vec32)
	return between, geometry.Sqrt(between.Square() + geometry.Tiny)
}

// overlapsGo gives the depth of each pair's overlap.
func overlapsGo(depths []float32, pairs []descent.Pair, shifts []vector) {
	for k := range pairs {
		_, distance := separation(&pairs[k], shifts)
		depths[k] = pairs[k].Reach - distance
	}
}

// pushGo adds to moves what takes each overlapping pair apart. It returns the worst overlap, relative
// to the pair's distance.
func pushGo(moves []vector, pairs []descent.Pair, shifts []vector) (worst float32) {
	for k := range pairs {
		pair := &pairs[k]
		between, distance := separation(pair, shifts)
		if distance >= pair.Reach {
			continue
		}
		strain := (pair.Reach - distance) / distance
		worst = max(worst, strain)
		overlap := between.Scale(strain)
		i, j := &moves[pair.I].Vec32, &moves[pair.J].Vec32
		*i = i.Add(overlap.Scale(pair.ShareI))
		*j = j.Sub(overlap.Scale(pair.ShareJ))
	}
	return worst
}

// advanceGo adds the moves to the shifts and clears them. It returns the square of the longest.
func advanceGo(shifts, moves []vector) (longest float32) {
	for i, move := range moves {
		if square := move.Square(); square > longest {
			longest = square
		}
		shifts[i].Vec32, moves[i] = shifts[i].Add(move.Vec32), vector{}
	}
	return longest
}
