package summary

import (
	"math"

	"github.com/periodize/periodize/stages/reduce/internal/ensemble"
)

// A Histogram counts the samples in equal bins from Low to High.
type Histogram struct {
	Low, High float64
	Counts    []int64
}

// newHistogram returns nil where samples are too few or too alike to have a shape.
func newHistogram(e *ensemble.Ensemble) *Histogram {
	const fewest, mostBins = 8, 48
	if e.Value.N() < fewest || e.Most-e.Least <= 1e-12*max(math.Abs(e.Most), math.Abs(e.Least), 1/ensemble.MaxMagnitude) {
		return nil
	}
	bins := min(mostBins, int(math.Ceil(2*math.Cbrt(float64(e.Value.N()))))) // Rice's rule
	return &Histogram{e.Least, e.Most, make([]int64, bins)}
}

func (h *Histogram) add(value float64) {
	bin := int((value - h.Low) / (h.High - h.Low) * float64(len(h.Counts)))
	h.Counts[min(bin, len(h.Counts)-1)]++
}

// countValues goes over the samples again, for what cannot be counted before the range of the
// values and the reference are known.
func (s *Summary) countValues(c *ensemble.Collector) error {
	if s.Options.Reference == nil && !s.Options.Histograms {
		return nil
	}
	type counts struct {
		*Row
		withinPercent, withinPermille Number
	}
	byEnsemble := map[*ensemble.Ensemble]*counts{}
	for _, row := range s.Rows {
		if !row.IsLimit() {
			byEnsemble[row.ensemble] = &counts{Row: row}
			row.Histogram = newHistogram(row.ensemble)
		}
	}
	err := c.EachValue(func(e *ensemble.Ensemble, value float64) {
		row := byEnsemble[e]
		if row.Histogram != nil {
			row.Histogram.add(value)
		}
		if row.Reference == nil {
			return
		}
		miss := (Number(value)/row.Reference.Value - 1).Abs()
		if miss <= 1e-2 {
			row.withinPercent++
		}
		if miss <= 1e-3 {
			row.withinPermille++
		}
	})
	for _, row := range byEnsemble {
		if against := row.Reference; against != nil && against.Value != 0 {
			against.WithinPercent, against.WithinPermille = row.withinPercent/Number(row.N), row.withinPermille/Number(row.N)
		}
	}
	return err
}
