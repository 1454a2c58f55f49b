package summary

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/periodize/periodize/stages/reduce/internal/ensemble"
)

const truth = 0.345

// simulate returns the records of independent trials of snapshots. The conductivity is curved in
// the fraction and has skewed noise of its own, so no estimator sees the normal law that it assumes.
// Its mean is truth + bias/size, and its sd falls as 1/size.
func simulate(trials, samples int, bias float64, sizes ...float64) string {
	random := rand.New(rand.NewPCG(5, 1))
	var records strings.Builder
	for trial := range trials {
		for _, size := range sizes {
			for sample := range samples {
				z, skewed := random.NormFloat64(), random.NormFloat64()+0.5*(random.ExpFloat64()-1)
				fraction := 0.3 + 0.05*z/size
				k := truth + (bias+0.03*z+0.001*(z*z-1)+0.005*skewed)/size
				fmt.Fprintf(&records, `{"format":"periodize.record/1","setting":{"trial":%d,"size":%g},"sample":%d,`+
					`"true_fraction":0.3,"fractions":{"1":%.6f},"k":{"xx":%.7f}}`+"\n", trial, size, sample, fraction, k)
			}
		}
	}
	return records.String()
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	const trials = 2000
	mean := func(r *Row) (low, high Number, counts bool) { return r.Low, r.High, true }
	limit := func(r *Row) (low, high Number, counts bool) { return r.Low, r.High, r.IsLimit() }
	control := ensemble.Options{Control: true}
	for _, c := range []struct {
		name     string
		samples  int
		bias     float64
		sizes    []float64
		options  Options
		interval func(*Row) (low, high Number, counts bool)
		want     Number
	}{
		{"plain", 10, 0, []float64{4}, Options{}, mean, truth},
		{"control", 20, 0, []float64{4}, Options{Options: control}, mean, truth},
		{"until", 90, 0, []float64{4}, Options{Options: ensemble.Options{Until: 8.5e-3}}, mean, truth},
		{"until with control", 90, 0, []float64{4}, Options{Options: ensemble.Options{Until: 1.6e-3, Control: true}}, mean, truth},
		{"extrapolate two sizes", 10, 0.024, []float64{4, 8}, Options{Extrapolate: true}, limit, truth},
		{"extrapolate four sizes", 10, 0.024, []float64{2, 4, 8, 16}, Options{Extrapolate: true}, limit, truth},
		{"extrapolate with control", 20, 0.024, []float64{2, 4, 8}, Options{Extrapolate: true, Options: control}, limit, truth},
		{"rate of the sd", 20, 0, []float64{2, 4, 8}, Options{}, func(r *Row) (low, high Number, counts bool) {
			return r.Series.SDRate.Low, r.Series.SDRate.High, r == r.Series.Rows[0]
		}, 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			var counted, covered, stoppedLate float64
			for _, row := range summarize(t, simulate(trials, c.samples, c.bias, c.sizes...), c.options).Rows {
				if low, high, counts := c.interval(row); counts {
					counted++
					if low <= c.want && c.want <= high {
						covered++
					}
				}
				if row.Until != nil && row.Until.Reached && row.N > ensemble.MinSamples {
					stoppedLate++
				}
			}
			t.Logf("%.2f%% of %v intervals", 100*covered/counted, counted)
			// An interval that never misses would be far too wide.
			if counted != trials || covered < 0.98*trials || covered == trials {
				t.Errorf("%v of %v intervals cover the truth", covered, counted)
			}
			if c.options.Until > 0 && stoppedLate < math.Floor(0.8*trials) {
				t.Errorf("the stopping rule decided only %v trials", stoppedLate)
			}
		})
	}
}
