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

// seconds shrinks with the work that is left, as in guided self-scheduling: long tasks spare the
// start of processes, and short ones at the end keep the last worker from finishing alone.
func (z Sizing) seconds(left, total float64) float64 {
	const tasksPerWorker = 2
	return max(z.Shortest, min(z.Longest, left/tasksPerWorker/float64(z.Workers)), total/(MaxTasks/4))
}

// Split returns the tasks that bring each setting to its next goal. Settings with the least work
// left come first, so that an unfinished run has as many finished settings as it can.
func Split(states []survey.State, sizing Sizing) ([]Task, error) {
	ordered, total := cheapestFirst(states)
	var tasks []Task
	left := total
	// What earlier tasks will keep counts as stored, so that later ones take the same ranges and reuse it.
	expected := map[cache.Artifact]cache.Pieces{}
	for _, s := range ordered {
		s.Stored = slices.Clone(s.Stored)
		for i, link := range s.Links {
			s.Stored[i] = slices.Concat(s.Stored[i], expected[link.Artifact]).Sorted()
		}
		longest := func() int64 { return int64(math.Ceil(sizing.seconds(left, total) / s.Seconds)) }
		for samples := range gaps(s, longest) {
			if len(tasks) == MaxTasks {
				return nil, fmt.Errorf("the study has more than %d tasks left: run it in parts, with --case or --samples", MaxTasks)
			}
			t := Task{&s.Setting, samples, s.Seconds * float64(samples.Len())}
			tasks, left = append(tasks, t), left-t.Seconds
			for _, link := range s.Links {
				if link.Keep {
					expected[link.Artifact] = append(expected[link.Artifact], cache.Piece{Receipt: cache.Receipt{Range: samples}})
				}
			}
		}
	}
	return tasks, nil
}

// cheapestFirst sorts by the CPU time left, and sums it. What two cases share is summed twice.
func cheapestFirst(states []survey.State) (ordered []*survey.State, total float64) {
	left := map[*survey.State]float64{}
	for _, s := range states {
		left[&s] = s.Seconds * float64(s.Next.Len()-s.Results().Count(s.Next))
		ordered, total = append(ordered, &s), total+left[&s]
	}
	slices.SortStableFunc(ordered, func(a, b *survey.State) int { return cmp.Compare(left[a], left[b]) })
	return ordered, total
}

// gaps yields ranges of at most longest samples in which a kept artifact is missing. Where an
// earlier artifact can be reused, the range is that of its piece, since a stage reads files whole.
func gaps(s *survey.State, longest func() int64) iter.Seq[cache.Range] {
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
				run.End = at + ceilDiv(run.Len(), ceilDiv(run.Len(), longest())) // parts of equal length
			}
			if missing && !yield(run) {
				return
			}
			at = run.End
		}
	}
}

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }
