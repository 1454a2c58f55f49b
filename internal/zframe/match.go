package zframe

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// minMatch, a power of two, trades the cost of a sequence against that of literals.
const minMatch = 8

// A match is a half-open range of a block that equals the bytes one offset earlier.
type match struct{ start, end int32 }

// A matcher finds matches through a bit mask, and so with few branches that
// depend on the content.
type matcher struct {
	mask    []uint64
	edges   []int32
	matches []match
}

// find returns the matches in window[history:], in order. At least one literal
// stands before each, since after none the repeat code means another offset.
func (m *matcher) find(window []byte, history, offset int) []match {
	// Bit i says whether byte i equals the one before it by offset; a zero word ends the mask.
	block := window[history:]
	m.mask = slices.Grow(m.mask[:0], len(block)/64+2)[:len(block)/64+2]
	clear(m.mask)
	if skip := (max(0, offset-history) + 63) &^ 63; skip < len(block) {
		markEqual(m.mask[skip/64:], block[skip:], window[history+skip-offset:])
	}
	m.mask[0] &^= 1

	// Keep the bits at which minMatch equal bytes start.
	for shift := 1; shift < minMatch; shift *= 2 {
		for w := range len(m.mask) - 1 {
			m.mask[w] &= m.mask[w]>>(shift&63) | m.mask[w+1]<<(-shift&63)
		}
	}

	edges := m.edges[:0]
	var carry uint64
	for w, word := range m.mask {
		for changes := word ^ (word<<1 | carry); changes != 0; changes &= changes - 1 {
			edges = append(edges, int32(w*64+bits.TrailingZeros64(changes)))
		}
		carry = word >> 63
	}
	m.edges, m.matches = edges, slices.Grow(m.matches[:0], len(edges)/2)[:len(edges)/2]
	for i := range m.matches {
		m.matches[i] = match{edges[2*i], edges[2*i+1] + minMatch - 1}
	}
	return m.matches
}

// markEqual sets a bit of mask for each byte of a that equals its peer in b,
// in whole words of the mask only.
func markEqual(mask []uint64, a, b []byte) {
	for w := range len(a) / 64 {
		x, y := (*[64]byte)(a[w*64:]), (*[64]byte)(b[w*64:])
		mask[w] = equalBytes(x[0:], y[0:]) | equalBytes(x[8:], y[8:])<<8 |
			equalBytes(x[16:], y[16:])<<16 | equalBytes(x[24:], y[24:])<<24 |
			equalBytes(x[32:], y[32:])<<32 | equalBytes(x[40:], y[40:])<<40 |
			equalBytes(x[48:], y[48:])<<48 | equalBytes(x[56:], y[56:])<<56
	}
}

// equalBytes compares eight pairs of bytes, and returns one bit for each.
func equalBytes(a, b []byte) uint64 {
	const (
		low7   = 0x7f7f7f7f7f7f7f7f
		gather = 0x0002040810204081 // moves the top bit of each byte into the top byte
	)
	x := binary.LittleEndian.Uint64(a) ^ binary.LittleEndian.Uint64(b)
	return ^(x&low7 + low7 | x | low7) * gather >> 56
}

// gatherLiterals returns the bytes of block[start:] that no match covers, in dst's memory.
func gatherLiterals(dst, block []byte, start int, matches []match) []byte {
	const short = 16 // copied whole, which is quicker than looking at the length
	dst = slices.Grow(dst[:0], len(block)+short)[:len(block)+short]
	n := 0
	for _, m := range matches {
		if count := int(m.start) - start; count <= short && start+short <= len(block) {
			chunk := [short]byte(block[start:])
			*(*[short]byte)(dst[n:]) = chunk
		} else {
			copy(dst[n:], block[start:m.start])
		}
		n, start = n+int(m.start)-start, int(m.end)
	}
	return append(dst[:n], block[start:]...)
}
