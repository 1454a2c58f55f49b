package flat

import (
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func TestAnyValuesGetALegibleScale(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), 1, 1.0001})), 1, 4).Draw(t, "values")
		s := newScale(values)
		ticks := s.ticks()
		if len(ticks) < 3 || len(ticks) > 9 {
			t.Fatalf("%g to %g has the ticks %v", s.low, s.high, ticks)
		}
		for _, tick := range ticks {
			read, _ := strconv.ParseFloat(tick.label, 64)
			if p := s.position(tick.value); p < -1e-9 || p > 1+1e-9 || math.Abs(s.position(read)-p) > 1e-6 {
				t.Fatalf("%g to %g has the tick %v", s.low, s.high, tick)
			}
		}
	})
}
