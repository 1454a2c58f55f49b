package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// Push measures a batch of pairs, and then moves the particles of those that overlap. In one loop, the
// moves would wait for a long chain of roots and quotients, and hold up the next block.
const batchBlocks = 32

// A batch is what push keeps on the stack between its two loops.
type batch struct {
	base     Register
	overlaps int    // offset of a vector of 16 bytes for each pair
	along    [2]int // of a float for each pair
	touching int    // of a bit for each pair
}

func newBatch() batch {
	const pairs, alignment = batchBlocks * lanes, 64
	b := batch{base: GP64(), along: [2]int{16 * pairs, 20 * pairs}, touching: 24 * pairs}
	LEAQ(AllocLocal(b.touching+batchBlocks+alignment).Offset(alignment), b.base)
	ANDQ(I8(-alignment), b.base)
	return b
}

// at returns the address offset + scale·index.
func (b batch) at(offset int, index Register, scale uint8) Mem {
	return Mem{Base: b.base, Disp: offset, Index: index, Scale: scale}
}

// times returns index·2^power.
func times(index Register, power U8) Register {
	product := GP64()
	MOVQ(index, product)
	SHLQ(power, product)
	return product
}

func (s shape) push() {
	kernel("push", "moves, pairs, particles", "float32")
	moves, pairs, particles := parameter("moves", s.particleSize), parameter("pairs", pairSize), parameter("particles", s.particleSize)
	left := Load(Param("blocks"), GP64())
	tiny, worst, b := constant(tiny), newMaximum(), newBatch()

	Label("batch")
	first, block := array{GP64(), pairSize}, GP64()
	MOVQ(pairs.base, first.base)
	VMOVUPS(zero(), Mem{Base: b.base, Disp: b.touching})
	XORQ(block, block)
	Label("block")
	s.record(b, block, s.measure(pairs, particles, tiny), worst)
	ADDQ(U32(lanes*pairSize), pairs.base)
	INCQ(block)
	DECQ(left)
	JZ(LabelRef("measured"))
	CMPQ(block, U8(batchBlocks))
	JB(LabelRef("block"))

	Label("measured")
	eachBit(b, block, func(k Register) { s.apply(b, k, first, moves) })
	TESTQ(left, left)
	JNZ(LabelRef("batch"))
	worst.finish()
}

// record stores one block's results in the batch.
func (s shape) record(b batch, block Register, measured separation, worst maximum) {
	strain := div(measured.depth, measured.distance)
	worst.take(s.worst(measured.depth, strain))
	signs := GP32()
	VMOVMSKPS(sub(zero(), measured.depth), signs)
	MOVB(signs.As8(), b.at(b.touching, block, 1))

	offset := times(block, 5) // of eight floats
	for end, along := range measured.along {
		if along != nil {
			VMOVUPS(along, b.at(b.along[end], offset, 1))
		}
	}
	scatter(func(k int) Mem { return b.at(b.overlaps+16*k, offset, 4) }, measured.between.scale(strain), zero())
}

// eachBit runs body for each touching pair among the first blocks of the batch, in order.
func eachBit(b batch, blocks Register, body func(k Register)) {
	byteIndex, word, k, rest := GP64(), GP64(), GP64(), GP64()
	XORQ(byteIndex, byteIndex)
	Label("word")
	MOVQ(b.at(b.touching, byteIndex, 1), word)
	TESTQ(word, word)
	JZ(LabelRef("empty"))
	Label("bit")
	TZCNTQ(word, k)
	LEAQ(Mem{Base: k, Index: byteIndex, Scale: 8}, k)
	body(k)
	LEAQ(Mem{Base: word, Disp: -1}, rest)
	ANDQ(rest, word)
	JNZ(LabelRef("bit"))
	Label("empty")
	ADDQ(U8(8), byteIndex)
	CMPQ(byteIndex, blocks)
	JB(LabelRef("word"))
}

// apply adds the move of pair k to its I end, and takes it from its J end.
func (s shape) apply(b batch, k Register, pairs, moves array) {
	pair := array{times(k, 5), pairSize}
	overlap := b.at(b.overlaps, times(k, 4), 1)
	ADDQ(pairs.base, pair.base)
	for end, combine := range []func(...Op){endI: VADDPS, endJ: VSUBPS} {
		move := s.move(overlap, pair.field(shareAt+4*end)(0), b.at(b.along[end], k, 4))
		total, sum := pair.at(moves, end, 0)(0), map[uint]func() VecVirtual{16: XMM, 32: YMM}[move.Size()]()
		VMOVUPS(total, sum)
		combine(move, sum, sum)
		VMOVUPS(sum, total)
	}
}
