package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The layout of a descent.Pair, which starts with its offset and reach.
const (
	pairSize = 32
	shareAt  = 16 // of I, then of J
	indexAt  = 24 // I, then J
)

// The two ends of a pair.
const (
	endI = iota
	endJ
)

const tiny = 1e-36 // geometry.Tiny

// at returns the addresses, in particles, of one field of one end of each pair.
func (pairs array) at(particles array, end, offset int) func(k int) Mem {
	return func(k int) Mem {
		index := GP64()
		MOVL(pairs.field(indexAt+4*end)(k), index.As32())
		SHLQ(U8(2), index)
		return Mem{Base: particles.base, Index: index, Scale: uint8(particles.size / 4), Disp: offset}
	}
}

// offsets returns the current vector between the centres of each pair, and its reach. Particles start
// with their shift.
func (pairs array) offsets(particles array) (between vec, reach Op) {
	var rows quad
	for k := range rows {
		stored := row(pairs.field(0), k)
		moved := sub(add(stored, row(pairs.at(particles, endI, 0), k)), row(pairs.at(particles, endJ, 0), k))
		VBLENDPS(U8(0x88), stored, moved, moved)
		rows[k] = moved
	}
	columns := rows.transpose()
	return vec(columns[:3]), columns[3]
}

// A separation measures a block of pairs, as the Go function of that name does.
type separation struct {
	between         vec
	distance, depth Op
	along           [2]Op // for fibres, the place of the contact on each
}

func newSeparation(between vec, reach Op, tiny Mem) separation {
	distance := sqrt(add(between.dot(between), tiny))
	return separation{between: between, distance: distance, depth: sub(load(reach), distance)}
}

// A shape is what differs between the pair kernels of spheres and of fibres.
type shape struct {
	particleSize int
	measure      func(pairs, particles array, tiny Mem) separation
	// worst picks what push returns the largest of.
	worst func(depth, strain Op) Op
	// move returns what one end of a pair gets, in a register as wide as a particle's move.
	move func(overlap, share, along Mem) VecVirtual
}

func (s shape) overlaps() {
	kernel("overlaps", "depths, pairs, particles", "")
	depths, pairs, particles := parameter("depths", 4), parameter("pairs", pairSize), parameter("particles", s.particleSize)
	tiny := constant(tiny)
	eachBlock(func() { VMOVUPS(s.measure(pairs, particles, tiny).depth, depths.field(0)(0)) }, depths, pairs)
	finish()
}
