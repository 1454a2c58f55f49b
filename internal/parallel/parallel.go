// Package parallel spreads a loop over goroutines, with results that do not depend on their number.
package parallel

import (
	"sync"
	"sync/atomic"
)

// For calls do for each task from 0 to tasks−1, on at most the given number of workers. Each call is
// told its worker, for scratch space.
func For(workers, tasks int, do func(worker, task int)) {
	var next atomic.Int64
	work := func(worker int) {
		for task := int(next.Add(1)) - 1; task < tasks; task = int(next.Add(1)) - 1 {
			do(worker, task)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(workers, tasks); worker++ {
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
