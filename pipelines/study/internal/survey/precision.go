package survey

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"

	"github.com/periodize/periodize/pipelines/study/internal/cache"
	"github.com/periodize/periodize/pipelines/study/internal/plan"
	"github.com/periodize/periodize/pipelines/study/internal/studyfile"
)

const (
	// leastSamples is the fewest at which reduce --until stops, and so the first round.
	leastSamples = 30
	// A round adds a tenth at least, and trusts the sd so far for at most ten times the samples.
	leastGrowth, mostGrowth = 1.1, 10
)

// An interval is what the precision is judged by, in the JSON of reduce.
type interval struct {
	N     int64                  `json:"n"`
	Mean  float64                `json:"mean"`
	Low   float64                `json:"ci_low"`
	High  float64                `json:"ci_high"`
	Nulls int64                  `json:"nulls"`
	Until struct{ Reached bool } `json:"until"`
}

// judge sets Wanted and Next by asking reduce --until where it stops. That point depends on the
// samples alone, not on how many more were computed or in which tasks.
func (s *State) judge(ctx context.Context, p *plan.Plan) error {
	have := s.Results().Unbroken()
	s.Wanted.End, s.Next.End = max(have, leastSamples), max(have, leastSamples)
	if have < leastSamples {
		return nil
	}
	intervals, err := s.intervals(ctx, p, cache.Range{End: have})
	if err != nil {
		return err
	}
	needed, reached := 0.0, true
	for _, i := range intervals {
		if i.Until.Reached {
			needed = max(needed, float64(i.N+i.Nulls))
			continue
		}
		excess := (i.High - i.Low) / 2 / (s.Precision * math.Abs(i.Mean))
		reached = false
		needed = max(needed, float64(have)*max(leastGrowth, excess*excess))
	}
	if !(needed <= studyfile.MaxSamples) {
		return fmt.Errorf("a precision of %g would take about %.1g samples, and the limit is %d: ask for less, or use a larger cell",
			s.Precision, needed, studyfile.MaxSamples)
	}
	s.Wanted.End = int64(math.Ceil(needed))
	if s.Next = s.Wanted; !reached {
		s.Next.End = min(s.Wanted.End, have*mostGrowth)
	}
	return nil
}

func (s *State) intervals(ctx context.Context, p *plan.Plan, samples cache.Range) (all []interval, err error) {
	records, err := Gather(p, func(w io.Writer) error { return s.WriteRecords(w, samples) })
	if err != nil {
		return nil, err
	}
	defer records.Close()
	for _, reduce := range s.Judges {
		reduce = reduce.Without("--extrapolate") // which takes more than one size
		output, _, err := records.Reduce(ctx, reduce, "--until", fmt.Sprint(s.Precision), "--format", "json")
		if err != nil {
			return nil, err
		}
		var intervals []interval
		if err := json.Unmarshal(output, &intervals); err != nil || len(intervals) == 0 {
			return nil, fmt.Errorf("%s printed no statistics in JSON", reduce.Program[0])
		}
		all = append(all, intervals...)
	}
	return all, nil
}
