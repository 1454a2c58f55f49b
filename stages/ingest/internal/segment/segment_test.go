package segment

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

func sourceOf(values []float64) Source {
	return func(visit func(Run) error) error { return visit(Run{Values: values, Stride: 1}) }
}

func TestAValueAtAThresholdReachesIt(t *testing.T) {
	labels := make([]uint8, 5)
	if err := Threshold(sourceOf([]float64{-3, 89.9, 90, 200, 201}), []float64{90, 200}, labels); err != nil || !slices.Equal(labels, []uint8{0, 0, 1, 2, 2}) {
		t.Errorf("got %v, %v", labels, err)
	}
}

func TestDistinct(t *testing.T) {
	for _, c := range []struct {
		values, renumbered []float64
		labels             []uint8
	}{
		{[]float64{255, 0, 85, 0}, nil, []uint8{255, 0, 85, 0}},
		{[]float64{256, 1, 7}, []float64{1, 7, 256}, []uint8{2, 0, 1}},
		{[]float64{1, -1, 1}, []float64{-1, 1}, []uint8{1, 0, 1}},
		{[]float64{0.5, 0, math.Copysign(0, -1)}, []float64{0, 0.5}, []uint8{1, 0, 0}},
	} {
		labels := make([]uint8, len(c.values))
		renumbered, err := Distinct(sourceOf(c.values), 3, labels)
		if err != nil || !slices.Equal(labels, c.labels) || !slices.Equal(renumbered, c.renumbered) {
			t.Errorf("%v: got labels %v for %v, %v", c.values, labels, renumbered, err)
		}
	}
	if _, err := Distinct(sourceOf([]float64{1, 2, 3, 4}), 3, make([]uint8, 4)); !errors.Is(err, ErrTooManyValues) {
		t.Errorf("four values under a limit of three: %v", err)
	}
}

// withinClasses is the sum of squares about the two classes' means, which Otsu's threshold minimizes.
func withinClasses(sorted []float64, threshold float64) float64 {
	split, _ := slices.BinarySearch(sorted, threshold)
	sum := 0.0
	for _, class := range [][]float64{sorted[:split], sorted[split:]} {
		if len(class) > 0 {
			sum += float64(len(class)) * stat.PopVariance(class, nil)
		}
	}
	return sum
}

func TestOtsuLeavesTheLeastVarianceWithinClasses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		scale := rapid.SampledFrom([]float64{1, 1e-7, 0.37, 1e6}).Draw(t, "scale")
		values := []float64{-20 * scale, 20 * scale}
		for _, v := range rapid.SliceOfN(rapid.IntRange(-300, 300), 0, 40).Draw(t, "values") {
			values = append(values, float64(v)*scale)
		}
		threshold, err := Otsu(sourceOf(values))
		if err != nil {
			t.Fatal(err)
		}
		slices.Sort(values)
		binning := 1e-3
		if scale == 1 {
			binning = 1e-12
		}
		for _, other := range values {
			if got, rival := withinClasses(values, threshold), withinClasses(values, other); got > rival+binning*withinClasses(values, values[0]) {
				t.Fatalf("%g leaves %g, but %g leaves %g", threshold, got, other, rival)
			}
		}
	})
}
