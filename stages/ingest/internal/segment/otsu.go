package segment

import (
	"fmt"
	"math"
	"slices"
)

// otsuBins gives each value of a 16-bit scan a bin of its own.
const otsuBins = 1 << 16

// Otsu returns the threshold that makes the variance between the two classes
// largest (Otsu, 1979), as the least value of the upper class. It is exact for
// whole values that span fewer than 65,536.
func Otsu(source Source) (float64, error) {
	low, high, whole, err := extent(source)
	if err != nil {
		return 0, err
	}
	width := high/(otsuBins-1) - low/(otsuBins-1)
	if width == 0 {
		return 0, fmt.Errorf("every voxel has the value %g, so there is no threshold to find; leave out --threshold", low)
	}
	if whole && high-low < otsuBins {
		width = 1
	}
	histogram, least := make([]float64, otsuBins), slices.Repeat([]float64{high}, otsuBins)
	err = source(func(r Run) error {
		for _, value := range r.Values {
			bin := max(0, min(int(value/width-low/width), otsuBins-1))
			histogram[bin]++
			least[bin] = min(least[bin], value)
		}
		return nil
	})
	return slices.Min(least[bestSplit(histogram):]), err
}

// extent finds the least and the greatest value, and whether all are whole.
func extent(source Source) (low, high float64, whole bool, err error) {
	low, high, whole = math.Inf(1), math.Inf(-1), true
	err = source(func(r Run) error {
		for _, value := range r.Values {
			low, high, whole = min(low, value), max(high, value), whole && value == math.Trunc(value)
		}
		return nil
	})
	return low, high, whole, err
}

// bestSplit returns the first bin of the upper class. It maximizes
// n₀·n₁·(μ₀ − μ₁)², where n counts a class and μ is its mean bin.
func bestSplit(histogram []float64) int {
	var count, sum float64
	for bin, n := range histogram {
		count, sum = count+n, sum+n*float64(bin)
	}
	var split int
	var best, lowCount, lowSum float64
	for bin, n := range histogram {
		lowCount, lowSum = lowCount+n, lowSum+n*float64(bin)
		if n == 0 || lowCount == count {
			continue
		}
		difference := lowSum/lowCount - (sum-lowSum)/(count-lowCount)
		if variance := lowCount * (count - lowCount) * difference * difference; variance > best {
			best, split = variance, bin+1
		}
	}
	return split
}
