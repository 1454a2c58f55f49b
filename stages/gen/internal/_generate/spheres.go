package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

const vectorSize = 16

var sphere = shape{vectorSize, func(pairs, shifts array, tiny Mem) separation {
	between, reach := pairs.offsets(shifts)
	return newSeparation(between, reach, tiny)
}}

func sphereKernels() {
	sphere.overlaps()
	pushSpheres()
	advanceSpheres()
}

func pushSpheres() {
	kernel("push", "moves, pairs, shifts", "float32")
	moves, pairs, shifts := parameter("moves", vectorSize), parameter("pairs", pairSize), parameter("shifts", vectorSize)
	tiny, worst := constant(tiny), newMaximum()
	eachBlock(func() {
		s := sphere.measure(pairs, shifts, tiny)
		strain := div(most(s.depth, zero()), s.distance)
		worst.take(strain)
		overlap := parkItems(s.between.scale(strain))
		for k := range lanes {
			for end := range 2 {
				move := XMM()
				VBROADCASTSS(pairs.share(end, k), move)
				VMULPS(overlap(k), move, move)
				pushEnd(end, pairs.at(moves, end, 0)(k), move, XMM())
			}
		}
	}, pairs)
	worst.finish()
}

func advanceSpheres() {
	kernel("advance", "shifts, moves", "float32")
	shifts, moves := parameter("shifts", vectorSize), parameter("moves", vectorSize)
	longest := newMaximum()
	eachBlock(func() {
		move, _ := gather(moves.field(0))
		longest.take(move.dot(move))
		for k := 0; k < lanes; k += 2 {
			VMOVUPS(add(load(shifts.field(0)(k)), moves.field(0)(k)), shifts.field(0)(k))
			VMOVUPS(zero(), moves.field(0)(k))
		}
	}, shifts, moves)
	longest.finish()
}
