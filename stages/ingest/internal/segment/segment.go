// Package segment turns a scan's values into the labels of its phases.
package segment

import (
	"cmp"
	"errors"
	"math"
	"slices"
)

// Bounds on the distinct values of a segmented image.
const (
	EvidentPhases = 16  // up to here, an image is taken as segmented unasked
	MaxPhases     = 256 // what a label can tell apart
)

// Run is some values of a volume: Values[i] belongs to voxel Start + i·Stride.
type Run struct {
	Values        []float64
	Start, Stride int
}

// Source hands every value of a volume to visit, once and in any order, until
// visit returns an error. The values are finite. It can be called again.
type Source func(visit func(Run) error) error

// Threshold labels each voxel with the number of thresholds that its value
// reaches. The thresholds are in rising order, and fewer than MaxPhases.
func Threshold(source Source, thresholds []float64, labels []uint8) error {
	return source(func(r Run) error {
		for i, value := range r.Values {
			var label uint8
			for _, t := range thresholds {
				if value >= t {
					label++
				}
			}
			labels[r.Start+i*r.Stride] = label
		}
		return nil
	})
}

// ErrTooManyValues says that an image is not segmented.
var ErrTooManyValues = errors.New("too many distinct values")

// Distinct gives each distinct value a label, if there are at most limit.
// Where all are whole numbers from 0 to 255 they are their own labels, and
// renumbered is nil. Otherwise label i stands for renumbered[i], in rising order.
func Distinct(source Source, limit int, labels []uint8) (renumbered []float64, err error) {
	// The one pass over the scan numbers the values as it meets them.
	var met []float64
	numbers := map[float64]uint8{}
	last, number := math.NaN(), uint8(0)
	err = source(func(r Run) error {
		for i, value := range r.Values {
			if value != last {
				var known bool
				if number, known = numbers[value]; !known {
					if len(met) == limit {
						return ErrTooManyValues
					}
					number = uint8(len(met))
					numbers[value], met = number, append(met, value)
				}
				last = value
			}
			labels[r.Start+i*r.Stride] = number
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(met, func(v float64) bool { return v < 0 || v >= MaxPhases || v != math.Trunc(v) }) {
		renumbered = slices.SortedFunc(slices.Values(met), cmp.Compare)
	}
	var final [MaxPhases]uint8
	for i, value := range met {
		if renumbered != nil {
			value = float64(slices.Index(renumbered, value))
		}
		final[i] = uint8(value)
	}
	for i, n := range labels {
		labels[i] = final[n]
	}
	return renumbered, nil
}
