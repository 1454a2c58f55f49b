// Package pixel decodes the numbers that image files store.
//
// Every value becomes a float64, which holds all of them exactly but for
// integers beyond 2⁵³.
package pixel

import (
	"fmt"
	"math"
)

// Kind says how the bits of a value are read.
type Kind int

// The kinds of value.
const (
	Unsigned Kind = iota
	Signed
	Float
)

// Type is the way that one value is stored.
type Type struct {
	Kind      Kind
	Bits      int
	BigEndian bool
}

// Valid reports whether Decode reads the type: integers of 1 to 32 or of 64
// bits, and IEEE floats of 16, 32 or 64.
func (t Type) Valid() bool {
	if t.Kind == Float {
		return t.Bits == 16 || t.Bits == 32 || t.Bits == 64
	}
	return 1 <= t.Bits && t.Bits <= 32 || t.Bits == 64
}

// String names the type as NumPy does, without its byte order.
func (t Type) String() string {
	return fmt.Sprintf("%s%d", [...]string{"uint", "int", "float"}[t.Kind], t.Bits)
}

// Bytes is the room that n values take, rounded up to whole bytes.
func (t Type) Bytes(n int) int { return (n*t.Bits + 7) / 8 }

// Decode fills dst with the values first, first+step, … of src. Values that
// are not whole bytes are packed with the most significant bit first.
func (t Type) Decode(dst []float64, src []byte, first, step int) {
	if t.Kind == Unsigned && t.Bits == 8 {
		for i := range dst {
			dst[i] = float64(src[first+i*step])
		}
		return
	}
	for i := range dst {
		dst[i] = t.value(t.Word(src, first+i*step))
	}
}

// Word returns the bits of value i of src.
func (t Type) Word(src []byte, i int) uint64 {
	begin, end := i*t.Bits, (i+1)*t.Bits
	var word uint64
	if t.BigEndian || t.Bits%8 != 0 {
		for _, b := range src[begin/8 : (end+7)/8] {
			word = word<<8 | uint64(b)
		}
		return word >> (-end & 7) & (1<<t.Bits - 1)
	}
	for j, b := range src[begin/8 : end/8] {
		word |= uint64(b) << (8 * j)
	}
	return word
}

func (t Type) value(word uint64) float64 {
	switch {
	case t.Kind == Unsigned:
		return float64(word)
	case t.Kind == Signed:
		spare := 64 - t.Bits
		return float64(int64(word<<spare) >> spare)
	case t.Bits == 16:
		return half(word)
	case t.Bits == 32:
		return float64(math.Float32frombits(uint32(word)))
	}
	return math.Float64frombits(word)
}

// half decodes an IEEE 754 binary16: a sign, 5 bits of exponent, 10 of fraction.
func half(word uint64) float64 {
	sign := 1 - 2*float64(word>>15)
	exponent, fraction := int(word>>10&31), float64(word&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

// Round returns the nearest value that a float type can hold, so that the
// threshold 0.7 is reached by a stored 0.7. Other types leave v as it is.
func (t Type) Round(v float64) float64 {
	if t.Kind != Float || t.Bits == 64 {
		return v
	}
	digits, leastExponent := 24, -149
	if t.Bits == 16 {
		digits, leastExponent = 11, -24
	}
	_, exponent := math.Frexp(v)
	step := math.Ldexp(1, max(exponent-digits, leastExponent))
	return math.RoundToEven(v/step) * step
}
