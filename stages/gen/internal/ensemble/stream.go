package ensemble

import (
	"errors"
	"fmt"

	"github.com/periodize/periodize/formats/particles"
	"github.com/periodize/periodize/internal/ordered"
)

// keptBuffers bounds what a worker keeps between samples. After a larger sample it may wait for
// minutes beside a solver that needs the memory.
const keptBuffers = 100 << 20

// Stream draws the samples in [first, end) on several workers, and passes them to emit in order.
func (e *Ensemble) Stream(seed uint64, first, end int64, workers int, emit func(*particles.Sample) error) error {
	samplers := make([]sampler, workers)
	err := ordered.Run(workers, func(submit func(ordered.Job[*particles.Sample]) bool) error {
		for index := first; index < end; index++ {
			if !submit(func(worker int) (*particles.Sample, error) {
				if e.Memory() > keptBuffers {
					defer samplers[worker].release()
				}
				return samplers[worker].sample(e, seed, index)
			}) {
				break
			}
		}
		return nil
	}, emit)
	if errors.Is(err, errJammed) {
		return fmt.Errorf("%w: %s", err, e.advice())
	}
	return err
}
