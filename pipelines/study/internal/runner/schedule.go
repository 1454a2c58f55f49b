package runner

import (
	"context"
	"slices"

	"github.com/periodize/periodize/pipelines/study/internal/task"
)

// A Machine is what the tasks of a run may use between them.
type Machine struct {
	Cores  int
	Memory float64 // bytes
}

// Fits returns how many tasks like t may run at once, at least one.
func (m Machine) Fits(t task.Task) int {
	if t.IsScan() {
		return 1
	}
	return int(max(1, min(float64(m.Cores), m.Memory/t.Cost.Memory)))
}

// schedule calls run for each task, in order, and in parallel as far as the machine allows. A task
// gets the cores that its memory or a lack of other tasks would leave idle.
func (m Machine) schedule(ctx context.Context, tasks []task.Task, run func(t task.Task, threads int)) {
	type job struct {
		task.Task
		threads int
	}
	var running []*job
	finished := make(chan *job)
	free, waiting := m, slices.Clone(tasks)
	for len(running) > 0 || len(waiting) > 0 && ctx.Err() == nil {
		next := slices.IndexFunc(waiting, func(t task.Task) bool {
			return !slices.ContainsFunc(running, func(j *job) bool { return sharesInput(t, j.Task) })
		})
		if next >= 0 && ctx.Err() == nil {
			t := waiting[next]
			j := &job{t, max(m.Cores/m.Fits(t), free.Cores/len(waiting))}
			if len(running) == 0 || j.threads <= free.Cores && t.Cost.Memory <= free.Memory {
				copy(waiting[1:], waiting[:next])
				waiting, running = waiting[1:], append(running, j)
				free.Cores, free.Memory = free.Cores-j.threads, free.Memory-t.Cost.Memory
				go func() {
					run(j.Task, j.threads)
					finished <- j
				}()
				continue
			}
		}
		j := <-finished
		running = slices.DeleteFunc(running, func(other *job) bool { return other == j })
		free.Cores, free.Memory = free.Cores+j.threads, free.Memory+j.Cost.Memory
	}
}

// sharesInput reports whether one task can reuse what the other keeps, and so had better wait for it.
func sharesInput(a, b task.Task) bool {
	for i := range min(len(a.Links), len(b.Links)) {
		if a.Range == b.Range && a.Links[i].Artifact == b.Links[i].Artifact && b.Links[i].Keep {
			return true
		}
	}
	return false
}
