package census

import (
	"math/rand/v2"
	"testing"
)

func TestAgreesWithATally(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, phases := range []int{1, 2, fewLabels, fewLabels + 1, 256} {
		for _, voxels := range []int{1, 100, 2*chunkVoxels + 7} {
			var want Counts
			labels := make([]uint8, voxels)
			for i := range labels {
				labels[i] = uint8(255 - random.IntN(phases))
				want[labels[i]]++
			}
			if got := Take(labels, 2); got != want {
				t.Errorf("%d phases in %d voxels: got %v, want %v", phases, voxels, got, want)
			}
		}
	}
}
