package zframe

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"sync"
)

// An offset is written as its value plus repeatCodes; the values below repeat earlier offsets.
const (
	repeatOffset = 1 // the last one
	repeatCodes  = 3
)

// appendSequences writes the sequences section (RFC 8878, 3.1.1.3.2) for the
// matches of a block that begins at start. Lengths use the predefined codes, and
// offsets one code for all. Only a lone match may spell out its offset.
func appendSequences(dst []byte, start int, matches []match, offsetValue int) []byte {
	switch n := len(matches); {
	case n == 0:
		return append(dst, 0)
	case n < 0x80:
		dst = append(dst, byte(n))
	default: // minMatch keeps n below 0x7f00, where a third form starts
		dst = append(dst, 0x80|byte(n>>8), byte(n))
	}
	const predefinedLengthsOneOffsetCode = 1 << 4
	offsetBits := uint(bits.Len(uint(offsetValue)) - 1)
	dst = append(dst, predefinedLengthsOneOffsetCode, byte(offsetBits))

	// The decoder reads the stream backwards, so the last sequence comes first.
	const maxSequenceBytes = 6
	used := len(dst)
	dst = slices.Grow(dst, len(matches)*maxSequenceBytes+16)
	dst = dst[:cap(dst)]
	literalCodes, matchCodes := literalLengths(), matchLengths()
	var stream bitStream
	var literalState, matchState uint8
	for i := len(matches) - 1; i >= 0; i-- {
		previousEnd := int32(start)
		if i > 0 {
			previousEnd = matches[i-1].end
		}
		literals, length := matches[i].start-previousEnd, matches[i].end-matches[i].start
		literalCode, matchCode := literalCodes.of(literals), matchCodes.of(length)
		literalStep, matchStep := literalCode.steps[literalState%states], matchCode.steps[matchState%states]
		literalState, matchState = literalStep.from, matchStep.from
		if i < len(matches)-1 {
			stream = stream.add(uint64(matchStep.bits), uint(matchStep.count)).add(uint64(literalStep.bits), uint(literalStep.count))
		}
		stream = stream.add(uint64(literals-literalCode.base), literalCode.extraBits).add(uint64(length-matchCode.base), matchCode.extraBits)
		stream, used = stream.flush(dst, used)
	}
	stream = stream.add(uint64(offsetValue)-1<<offsetBits, offsetBits)
	stream = stream.add(uint64(matchState), stateBits).add(uint64(literalState), stateBits)
	_, used = stream.add(1, 8).flush(dst, used) // the end mark, and padding
	return dst[:used]
}

// A bitStream holds the bits that are not yet stored, the earliest lowest.
type bitStream struct {
	pending uint64
	count   uint
}

func (s bitStream) add(value uint64, count uint) bitStream {
	return bitStream{s.pending | value<<(s.count&63), s.count + count}
}

// flush stores the whole bytes at dst[used:], which needs room for eight.
func (s bitStream) flush(dst []byte, used int) (bitStream, int) {
	binary.LittleEndian.PutUint64(dst[used:], s.pending)
	return bitStream{s.pending >> (s.count & 56), s.count & 7}, used + int(s.count/8)
}

const (
	stateBits = 6
	states    = 1 << stateBits
)

// A lengthCode stands for the lengths from base on that extraBits can tell apart.
type lengthCode struct {
	base      int32
	extraBits uint
	steps     [states]step // by the state that the decoder is to reach
}

// A step is how the decoder gets to a state: from one that yields this code, by reading some bits.
type step struct{ from, bits, count, _ uint8 }

// lengthCodes is a finite state entropy code for lengths.
type lengthCodes struct {
	codes    []lengthCode
	byLength []uint8
}

func (c *lengthCodes) of(length int32) *lengthCode { return &c.codes[c.byLength[length]] }

// The predefined codes of RFC 8878, 3.1.1.3.2.1.1 and 3.1.1.3.2.2.
var (
	literalLengths = sync.OnceValue(func() *lengthCodes {
		return newLengthCodes(0,
			append(make([]uint, 16), 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16),
			slices.Concat([]int{4, 3}, times(11, 2), times(3, 1), times(9, 2), []int{3, 2}, times(5, 1), times(4, rare)))
	})
	matchLengths = sync.OnceValue(func() *lengthCodes {
		return newLengthCodes(3,
			append(make([]uint, 32), 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16),
			slices.Concat([]int{1, 4, 3}, times(6, 2), times(37, 1), times(7, rare)))
	})
)

// rare is the share of a code that is less likely than one in states.
const rare = -1

func times(count, share int) []int { return slices.Repeat([]int{share}, count) }

// newLengthCodes builds the decoder's table (RFC 8878, 4.1.1), and inverts it.
func newLengthCodes(shortest int, extraBits []uint, shares []int) *lengthCodes {
	c := &lengthCodes{codes: make([]lengthCode, len(shares)), byLength: make([]uint8, shortest, shortest+maxBlockSize)}
	for code, extra := range extraBits {
		c.codes[code].base, c.codes[code].extraBits = int32(len(c.byLength)), extra
		c.byLength = append(c.byLength, slices.Repeat([]uint8{uint8(code)}, 1<<extra)...)
	}
	met := make([]int, len(shares))
	for state, code := range spread(shares) {
		rank := max(shares[code], 1) + met[code]
		met[code]++
		count := stateBits + 1 - bits.Len(uint(rank))
		for value := range 1 << count {
			c.codes[code].steps[rank<<count-states+value] = step{from: uint8(state), bits: uint8(value), count: uint8(count)}
		}
	}
	return c
}

// spread returns the code that each state yields.
func spread(shares []int) (codes [states]int) {
	free := states
	for code, share := range shares {
		if share == rare {
			free--
			codes[free] = code
		}
	}
	const stride = states/2 + states/8 + 3
	state := 0
	for code, share := range shares {
		for range share {
			codes[state] = code
			for state = (state + stride) % states; state >= free; {
				state = (state + stride) % states
			}
		}
	}
	return codes
}
