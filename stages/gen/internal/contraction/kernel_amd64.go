package contraction

import "github.com/periodize/periodize/stages/gen/internal/descent"

func overlaps(depths []float32, pairs []descent.Pair, shifts []vector) {
	done := descent.InBlocks(len(pairs), func(k, blocks int) {
		overlapsAVX2(&depths[k], descent.Floats(&pairs[k]), &shifts[0].X, blocks)
	})
	overlapsGo(depths[done:], pairs[done:], shifts)
}

func push(moves []vector, pairs []descent.Pair, shifts []vector) (worst float32) {
	done := descent.InBlocks(len(pairs), func(k, blocks int) {
		worst = max(worst, pushAVX2(&moves[0].X, descent.Floats(&pairs[k]), &shifts[0].X, blocks))
	})
	return max(worst, pushGo(moves, pairs[done:], shifts))
}

func advance(shifts, moves []vector) (longest float32) {
	done := descent.InBlocks(len(moves), func(i, blocks int) {
		longest = max(longest, advanceAVX2(&shifts[i].X, &moves[i].X, blocks))
	})
	return max(longest, advanceGo(shifts[done:], moves[done:]))
}
