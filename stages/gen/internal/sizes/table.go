package sizes

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// A Class is one size and its share of the particles.
type Class struct{ Size, Share float64 }

// A Table is a [Law] of distinct sizes.
type Table struct {
	classes []Class // the largest first, with shares by number that sum to 1
	power   int
}

// Typical implements [Law].
func (t *Table) Typical() float64 {
	mean := 0.0
	for _, class := range t.classes {
		mean += class.Share * t.volume(class.Size)
	}
	return math.Pow(mean, 1/float64(t.power))
}

func (t *Table) volume(size float64) float64 { return math.Pow(size, float64(t.power)) }

// Pick rounds the cumulative counts.
func (t *Table) Pick(n int) []float64 {
	sizes, cumulative := make([]float64, 0, n), 0.0
	for _, class := range t.classes {
		cumulative += class.Share
		for len(sizes) < int(math.Round(cumulative*float64(n))) {
			sizes = append(sizes, class.Size)
		}
	}
	return sizes
}

// Fill passes the volume that rounding leaves in one class on to the next smaller. A class rounds up
// only if the smaller ones can give up that much, so the total is right to one of the smallest.
func (t *Table) Fill(count float64, round func(float64) float64) []float64 {
	var sizes []float64
	total, owed := count*t.volume(t.Typical()), 0.0
	for c, class := range t.classes {
		volume := t.volume(class.Size)
		owed += count * class.Share * volume
		n := min(math.Round(owed/volume), math.Floor(total/volume+1e-9))
		if c == len(t.classes)-1 {
			n = round(total / volume)
		}
		n = max(n, 0)
		sizes = append(sizes, slices.Repeat([]float64{class.Size}, int(n))...)
		owed, total = owed-n*volume, total-n*volume
	}
	return sizes
}

// Draw implements [Law].
func (t *Table) Draw(rng *rand.Rand) float64 {
	left := rng.Float64()
	for _, class := range t.classes {
		if left -= class.Share; left < 0 {
			return class.Size
		}
	}
	return t.classes[len(t.classes)-1].Size
}

// Range returns the smallest and the largest size.
func (t *Table) Range() (smallest, largest float64) {
	return t.classes[len(t.classes)-1].Size, t.classes[0].Size
}

// String gives the content as SIZE:SHARE,… with shares by number, or its hash if that is long.
func (t *Table) String() string {
	var entries []string
	for _, class := range slices.Backward(t.classes) {
		entries = append(entries, fmt.Sprintf("%.12g:%.12g", class.Size, class.Share))
	}
	text := strings.Join(entries, ",")
	if len(text) > 80 {
		return fmt.Sprintf("sha256:%.16x", sha256.Sum256([]byte(text)))
	}
	return text
}
