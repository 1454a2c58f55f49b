package ensemble

import (
	"errors"
	"fmt"

	"github.com/periodize/periodize/formats/particles"
	"github.com/periodize/periodize/internal/ordered"
)

// Stream draws the samples in [first, end) on several workers, and passes them to emit in order.
func (e *Ensemble) Stream(seed uint64, first, end int64, workers int, emit func(*particles.Sample) error) error {
	samplers := make([]sampler, workers)
	err := ordered.Run(workers, func(submit func(ordered.Job[*particles.Sample]) bool) error {
		for index := first; index < end; index++ {
			if !submit(func(worker int) (*particles.Sample, error) { return samplers[worker].sample(e, seed, index) }) {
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
