package fft

import (
	"math"

	"github.com/periodize/periodize/internal/simd"
)

// butterflies tells which radices exist. Every tier has the same.
var butterflies = simd.For[float64](simd.Generic)

// factor splits n into radices, rising, and a rough rest that none divides.
func factor(n int) (radices []int, rough int) {
	rough = n
	for radix, butterfly := range butterflies.Split {
		for butterfly != nil && rough%radix == 0 {
			rough /= radix
		}
	}
	radices, _ = cheapest(n/rough, 2)
	return radices, rough
}

// passCost makes a trip through memory dearer than any imbalance between radices.
const passCost = 2 * simd.MaxRadix

// cheapest writes n as a product of radices no smaller than least: the fewest, and of those the most even.
func cheapest(n, least int) (best []int, cost int) {
	if n == 1 {
		return nil, 0
	}
	cost = math.MaxInt32
	for radix := least; radix <= simd.MaxRadix; radix++ {
		if butterflies.Split[radix] == nil || n%radix != 0 {
			continue
		}
		if rest, restCost := cheapest(n/radix, radix); restCost < cost-passCost-radix {
			best, cost = append([]int{radix}, rest...), restCost+passCost+radix
		}
	}
	return best, cost
}

// FastLen returns the length of at least n that is cheapest to transform, for those who may pad.
func FastLen(n int) int {
	best, bestCost := n, math.MaxInt
	for length := n; length <= n+n/4+1; length++ {
		if radices, rough := factor(length); rough == 1 && length*(len(radices)+1) < bestCost {
			best, bestCost = length, length*(len(radices)+1)
		}
	}
	return best
}
