// Package ordered runs jobs side by side and hands on their results in the order of the jobs.
package ordered

import (
	"errors"
	"sync"
)

// A Job computes one result. It is told which worker runs it, for scratch space kept per worker.
type Job[R any] func(worker int) (R, error)

// ErrStopped is for a producer to unwind with once submit has returned false. [Run] never returns it.
var ErrStopped = errors.New("the output has stopped")

type outcome[R any] struct {
	result R
	err    error
}

// Run calls produce, which submits jobs, runs them on the given number of workers, and passes their
// results to emit in order, one at a time. At most 2·workers results are held at once.
//
// Run returns the first error in the order of the jobs, after emitting every result before it. It
// does not wait for later jobs or for produce, which may be blocked on input: submit returns false
// from then on, and produce should return.
func Run[R any](workers int, produce func(submit func(Job[R]) bool) error, emit func(R) error) error {
	type task struct {
		job  Job[R]
		done chan outcome[R]
	}
	tasks := make(chan task)
	pending := make(chan chan outcome[R], 2*workers-1)
	stopped := make(chan struct{})
	defer close(stopped)

	var running sync.WaitGroup
	for worker := range workers {
		running.Go(func() {
			for t := range tasks {
				result, err := t.job(worker)
				t.done <- outcome[R]{result, err}
			}
		})
	}
	var produceErr error
	go func() {
		defer close(pending)
		defer close(tasks)
		produceErr = produce(func(job Job[R]) bool {
			done := make(chan outcome[R], 1)
			return send(pending, done, stopped) && send(tasks, task{job, done}, stopped)
		})
	}()

	for done := range pending {
		next := <-done
		if next.err != nil {
			return next.err
		}
		if err := emit(next.result); err != nil {
			return err
		}
	}
	running.Wait()
	return produceErr
}

func send[T any](to chan<- T, value T, stopped <-chan struct{}) bool {
	select {
	case <-stopped:
		return false
	default:
	}
	select {
	case to <- value:
		return true
	case <-stopped:
		return false
	}
}
