package ordered

import (
	"errors"
	"runtime"
	"sync/atomic"
	"testing"
)

func TestResultsKeepTheirOrderAndFewAreHeld(t *testing.T) {
	const workers, jobs = 3, 500
	var started atomic.Int64
	emitted := 0
	err := Run(workers, func(submit func(Job[int]) bool) error {
		for i := range jobs {
			submit(func(int) (int, error) {
				started.Add(1)
				for range i * 7 % 11 {
					runtime.Gosched()
				}
				return i, nil
			})
		}
		return nil
	}, func(i int) error {
		if held := int(started.Load()) - emitted; i != emitted || held > 2*workers {
			t.Fatalf("result %d in place %d, with %d held", i, emitted, held)
		}
		emitted++
		return nil
	})
	if err != nil || emitted != jobs {
		t.Fatalf("%d results, %v", emitted, err)
	}
}

func TestAFailureEndsTheRunWhileInputIsBlocked(t *testing.T) {
	failure, input, emitted := errors.New("job 2"), make(chan struct{}), 0
	defer close(input)
	err := Run(2, func(submit func(Job[int]) bool) error {
		for _, err := range []error{nil, nil, failure, errors.New("job 3")} {
			submit(func(int) (int, error) { return 0, err })
		}
		<-input
		return nil
	}, func(int) error { emitted++; return nil })
	if !errors.Is(err, failure) || emitted != 2 {
		t.Fatalf("%d results, %v", emitted, err)
	}
}
