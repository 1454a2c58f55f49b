package export

import (
	"context"
	"math"
	"slices"

	"github.com/periodize/periodize/pipelines/study/internal/plan"
	"github.com/periodize/periodize/pipelines/study/internal/survey"
	"github.com/periodize/periodize/pipelines/study/internal/task"
)

// A request is what a job asks of a scheduler.
type request struct{ Cores, Megabytes, Minutes int }

type job struct {
	request
	Name string
	lone bool // on this machine it must run by itself
}

// A workload is what the templates are filled with.
type workload struct {
	Options
	Jobs    []job
	Summary request
}

const (
	// Estimates are for a recent core. Nodes may be slower, and a request that is too low kills the job.
	timeMargin, memoryMargin = 4, 1.2
	leastMegabytes           = 512
	leastMinutes             = 5
	// openEndedSeconds is allowed for in a job that runs until a precision. The next submission resumes it.
	openEndedSeconds = 3600
	openEndedCores   = 8
	memoryPerCore    = 2e9 // as on a typical node
)

func (o Options) workload(ctx context.Context, p *plan.Plan) (workload, error) {
	states, err := survey.Take(ctx, p, p.Settings())
	if err != nil {
		return workload{}, err
	}
	tasks, err := o.tasks(states)
	work := workload{Options: o, Summary: summaryRequest(states)}
	named := map[string]bool{}
	for _, t := range tasks {
		if !named[t.Name()] {
			named[t.Name()] = true
			work.Jobs = append(work.Jobs, o.job(t))
		}
	}
	return work, err
}

func (o Options) tasks(states []survey.State) ([]task.Task, error) {
	sizing := task.Sizing{Workers: 8, Shortest: 5, Longest: 300}
	if o.Tool == "slurm" {
		sizing = task.Sizing{Workers: 16, Shortest: 60, Longest: 1800}
	}
	if o.TaskTime > 0 {
		sizing.Shortest, sizing.Longest = o.TaskTime.Seconds(), o.TaskTime.Seconds()
	}
	tasks, err := task.Split(slices.DeleteFunc(slices.Clone(states), func(s survey.State) bool { return s.Precision > 0 }), sizing)
	for _, s := range states {
		if s.Precision > 0 {
			tasks = append(tasks, task.Task{Setting: &s.Setting, Seconds: max(openEndedSeconds, s.Seconds*float64(s.Wanted.Len()))})
		} else if o.Tool == "slurm" { // which asks the cache at each submission, and so can mend it
			for piece := range s.Results().Within(s.Wanted) {
				tasks = append(tasks, task.Task{Setting: &s.Setting, Range: piece.Range, Seconds: s.Seconds * float64(piece.Len())})
			}
		}
	}
	return tasks, err
}

func (o Options) job(t task.Task) job {
	fits := o.Machine.Fits(t)
	cores, memory := o.Machine.Cores/fits, t.Cost.Memory
	switch {
	case t.Range.Len() == 0:
		cores = min(o.Machine.Cores, openEndedCores)
		memory = max(memory, min(memory, memoryPerCore)*float64(cores))
	case o.Tool == "slurm":
		cores = int(min(float64(o.Machine.Cores), math.Ceil(memory/memoryPerCore)))
	}
	return job{newRequest(cores, memory, t.Seconds), t.Name(), fits == 1 && o.Machine.Cores > 1}
}

// summaryRequest allows for reduce, and for making one sample of a case again to picture it.
func summaryRequest(states []survey.State) request {
	const baseMemory, baseSeconds, secondsPerRecord, pictureShare = 500e6, 120, 1e-4, 0.25
	memory, seconds := 0.0, 0.0
	for _, s := range states {
		memory = max(memory, pictureShare*s.Cost.Memory)
		seconds += secondsPerRecord*float64(s.Wanted.Len()) + pictureShare*s.Seconds
	}
	return newRequest(1, baseMemory+memory, baseSeconds+seconds)
}

// newRequest rounds up coarsely, so that many tasks have one request and share an array.
func newRequest(cores int, memory, seconds float64) request {
	const step = 256
	megabytes := max(leastMegabytes, step*math.Ceil(memoryMargin*memory/(step<<20)))
	minutes := leastMinutes * math.Exp2(math.Ceil(math.Log2(1+timeMargin*seconds/60/leastMinutes)))
	return request{cores, int(min(megabytes, math.MaxInt32)), int(min(minutes, math.MaxInt32))}
}

// Classes groups the jobs by request, in the order of each group's first job.
func (w workload) Classes() (classes [][]job) {
	index := map[request]int{}
	for _, j := range w.Jobs {
		if _, ok := index[j.request]; !ok {
			index[j.request], classes = len(classes), append(classes, nil)
		}
		classes[index[j.request]] = append(classes[index[j.request]], j)
	}
	return classes
}

// Lone lists the jobs that must not run beside another.
func (w workload) Lone() []job {
	return slices.DeleteFunc(slices.Clone(w.Jobs), func(j job) bool { return !j.lone })
}
