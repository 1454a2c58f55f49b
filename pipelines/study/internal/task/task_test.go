package task

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/periodize/periodize/pipelines/study/internal/cache"
	"github.com/periodize/periodize/pipelines/study/internal/plan"
	"github.com/periodize/periodize/pipelines/study/internal/survey"
)

// state is that of a pipe of three stages with an empty cache, which keeps only records.
func state(key string, samples int64, seconds float64) survey.State {
	links := []plan.Link{
		{Artifact: cache.Artifact{Kind: cache.Particles}}, {Artifact: cache.Artifact{Kind: cache.Grids}},
		{Artifact: cache.Artifact{Kind: cache.Records, Key: key}, Keep: true},
	}
	return survey.State{
		Setting: plan.Setting{Links: links}, Seconds: seconds,
		Stored: make([]cache.Pieces, len(links)), Next: cache.Range{End: samples},
	}
}

func TestTasksAreWhatIsMissing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := state("a", rapid.Int64Range(1, 40).Draw(t, "samples"), 1)
		s.Links[0].Keep, s.Links[1].Keep = rapid.Bool().Draw(t, "particles"), rapid.Bool().Draw(t, "grids")
		for i := range s.Stored {
			for _, first := range slices.Sorted(slices.Values(rapid.SliceOfN(rapid.Int64Range(0, 40), 0, 4).Draw(t, "firsts"))) {
				stored := cache.Range{First: first, End: first + rapid.Int64Range(1, 15).Draw(t, "length")}
				s.Stored[i] = append(s.Stored[i], cache.Piece{Receipt: cache.Receipt{Range: stored}})
			}
		}
		missing := func(sample int64) bool {
			for i, link := range s.Links {
				if link.Keep && !slices.ContainsFunc(s.Stored[i], func(p cache.Piece) bool { return p.Holds(sample) }) {
					return true
				}
			}
			return false
		}
		const longest = 7
		tasks, _ := Split([]survey.State{s}, Sizing{1, longest, longest})
		for sample := range s.Next.End {
			if missing(sample) && !slices.ContainsFunc(tasks, func(t Task) bool { return t.Range.Holds(sample) }) {
				t.Fatalf("no task has sample %d", sample)
			}
		}
		for _, task := range tasks {
			r := task.Range
			if slices.ContainsFunc(slices.Concat(s.Stored[:2]...), func(p cache.Piece) bool { return p.Range == r }) {
				continue // it reads that piece whole
			}
			for sample := r.First; sample < r.End; sample++ {
				if !missing(sample) || !s.Next.Holds(sample) || r.Len() > longest {
					t.Fatalf("task %v is too long, or has no need of sample %d", r, sample)
				}
			}
		}
	})
}

func checkNames(t *testing.T, states []survey.State, want ...string) {
	tasks, _ := Split(states, Sizing{1, 10, 10})
	var got []string
	for _, task := range tasks {
		got = append(got, task.Name())
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCheapSettingsComeFirstAndTwinsRunOnce(t *testing.T) {
	checkNames(t, []survey.State{state("dear", 2, 100), state("cheap", 5, 1), state("cheap", 15, 1)},
		"cheap-0-5", "cheap-5-15", "dear-0-1", "dear-1-2")
}

func TestSolvesOfUnequalCostTakeTheRangesOfTheirGrids(t *testing.T) {
	easy, hard := state("easy", 20, 1), state("hard", 20, 3)
	easy.Links[1].Keep, hard.Links[1].Keep = true, true
	checkNames(t, []survey.State{easy, hard}, "easy-0-10", "easy-10-20", "hard-0-10", "hard-10-20")
}

func TestAVastStudyGetsLongerTasks(t *testing.T) {
	tasks, err := Split([]survey.State{state("a", 100_000_000, 100)}, Sizing{2, 1, 60})
	if err != nil || len(tasks) > MaxTasks || tasks[len(tasks)-1].Range.End != 100_000_000 {
		t.Errorf("%d tasks, %v", len(tasks), err)
	}
}
