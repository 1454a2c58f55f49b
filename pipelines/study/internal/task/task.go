// Package task cuts the missing work into ranges of samples, and carries one out.
package task

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/periodize/periodize/pipelines/study/internal/cache"
	"github.com/periodize/periodize/pipelines/study/internal/plan"
	"github.com/periodize/periodize/pipelines/study/internal/survey"
)

// MaxTasks bounds those of one study. Longer tasks are made sooner than more.
const MaxTasks = 200_000

// A Task is one run of a setting's pipe.
type Task struct {
	*plan.Setting
	// Range is empty in an exported task that goes on until its setting's precision is reached.
	Range   cache.Range
	Seconds float64 // estimated CPU time
}

// A Sizing says how long tasks should take, in CPU seconds.
type Sizing struct {
	Workers           int
	Shortest, Longest float64
}

func (z Sizing) seconds(total float64) float64 {
	const tasksPerWorker = 12 // so that the last to finish keeps the others waiting little
	return max(z.Shortest, min(z.Longest, total/tasksPerWorker/float64(z.Workers)), total/(MaxTasks/4))
}

// Split returns the tasks that bring each setting to its next goal. Settings with the least work
// left come first, so that an unfinished run has as many finished settings as it can.
func Split(states []survey.State, sizing Sizing) ([]Task, error) {
	var distinct []*survey.State
	byRecords := map[cache.Artifact]*survey.State{}
	for _, state := range states {
		if same := byRecords[state.Records()]; same != nil {
			same.Next.End = max(same.Next.End, state.Next.End)
			continue
		}
		byRecords[state.Records()], distinct = &state, append(distinct, &state)
	}
	left, total := map[*survey.State]float64{}, 0.0
	for _, s := range distinct {
		left[s] = s.Seconds() * float64(s.Next.Len()-s.Results().Count(s.Next))
		total += left[s]
	}
	slices.SortStableFunc(distinct, func(a, b *survey.State) int { return cmp.Compare(left[a], left[b]) })
	var tasks []Task
	for _, s := range distinct {
		perSample := s.Seconds()
		for samples := range gaps(s, int64(math.Ceil(sizing.seconds(total)/perSample))) {
			if len(tasks) == MaxTasks {
				return nil, fmt.Errorf("the study has more than %d tasks left: run it in parts, with --case or --samples", MaxTasks)
			}
			tasks = append(tasks, Task{&s.Setting, samples, perSample * float64(samples.Len())})
		}
	}
	return tasks, nil
}

// gaps yields ranges of at most longest samples in which a kept artifact is missing. Where an
// earlier artifact can be reused, the range is that of its piece, since a stage reads files whole.
func gaps(s *survey.State, longest int64) iter.Seq[cache.Range] {
	return func(yield func(cache.Range) bool) {
		ahead := slices.Clone(s.Stored) // the pieces that end after the current sample
		for at := int64(0); at < s.Next.End; {
			run, reusable, missing := cache.Range{First: at, End: s.Next.End}, cache.Range{}, false
			for i, link := range s.Links {
				for len(ahead[i]) > 0 && ahead[i][0].End <= at {
					ahead[i] = ahead[i][1:]
				}
				if len(ahead[i]) > 0 && ahead[i][0].Holds(at) {
					run.End = min(run.End, ahead[i][0].End)
					if !missing {
						reusable = ahead[i][0].Range
					}
					continue
				}
				if len(ahead[i]) > 0 {
					run.End = min(run.End, ahead[i][0].First)
				}
				missing = missing || link.Keep
			}
			if missing && reusable.Len() > 0 {
				run = reusable
			} else if missing {
				run.End = at + ceilDiv(run.Len(), ceilDiv(run.Len(), longest)) // parts of equal length
			}
			if missing && !yield(run) {
				return
			}
			at = run.End
		}
	}
}

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }
