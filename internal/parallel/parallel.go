// Package parallel spreads a loop over goroutines, with results that do not depend on their number.
package parallel

import (
	"sync"
	"sync/atomic"
)

// For calls do for each task from 0 to tasks−1, on at most the given number of workers. Each call is
// told its worker, for scratch space.
//
// Each worker goes through a range of its own before it helps with the others. Workers on neighbouring tasks
// would take cache lines from each other.
func For(workers, tasks int, do func(worker, task int)) {
	if workers = min(workers, tasks); workers <= 1 {
		for task := range tasks {
			do(0, task)
		}
		return
	}
	taken := make([]struct {
		atomic.Int64
		_ [120]byte // a cache line each
	}, workers)
	work := func(worker int) {
		for i := range workers {
			owner := (worker + i) % workers
			next := func() int { return owner*tasks/workers + int(taken[owner].Add(1)) - 1 }
			for task := next(); task < (owner+1)*tasks/workers; task = next() {
				do(worker, task)
			}
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
}

// Sum is [For], and adds what the tasks return in their order, so that no bit depends on the workers.
func Sum(workers, tasks int, do func(worker, task int) float64) (sum float64) {
	terms := make([]float64, tasks)
	For(workers, tasks, func(worker, task int) { terms[task] = do(worker, task) })
	for _, term := range terms {
		sum += term
	}
	return sum
}
