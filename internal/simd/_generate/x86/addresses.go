package x86

import (
	"math/bits"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/periodize/periodize/internal/simd/_generate/flow"
)

// addresses keeps a pointer for each cursor and a byte stride for each integer that an offset uses.
type addresses struct {
	numberBytes int
	cursors     []*flow.Cursor
	pointers    map[*flow.Cursor]reg.Register
	strides     map[*flow.Param]reg.Register
	// The odd multiple of a stride that was last computed: both halves of a row use it.
	multiple         flow.Offset
	multipleRegister reg.Register
}

func newAddresses(t *Tier, k *flow.Kernel) *addresses {
	a := &addresses{
		numberBytes: t.NumberBytes, cursors: k.Cursors,
		pointers: map[*flow.Cursor]reg.Register{}, strides: map[*flow.Param]reg.Register{},
	}
	for _, p := range k.Params {
		if p.Type == flow.Int {
			a.strides[p] = avo.Load(avo.Param(p.Name), avo.GP64())
			avo.SHLQ(operand.U8(bits.TrailingZeros(uint(t.NumberBytes))), a.strides[p])
		}
	}
	for _, c := range k.Cursors {
		a.pointers[c] = avo.Load(avo.Param(c.Slice.Name).Base(), avo.GP64())
		start := c.Start
		if start.Param == k.Count {
			distance := avo.Load(avo.Param(k.Count.Name), avo.GP64())
			avo.IMUL3Q(operand.U32(start.Times*t.NumberBytes), distance, distance)
			avo.ADDQ(distance, a.pointers[c])
			start = flow.At(start.Plus)
		}
		a.move(c, start)
	}
	return a
}

func (a *addresses) advanceCursors() {
	for _, c := range a.cursors {
		a.move(c, c.Step)
	}
}

func (a *addresses) move(c *flow.Cursor, by flow.Offset) {
	switch {
	case by.Times == -1 && by.Plus == 0:
		avo.SUBQ(a.strides[by.Param], a.pointers[c])
	case by != flow.Offset{}:
		avo.LEAQ(a.address(c, by), a.pointers[c])
	}
}

// address returns the operand for an offset from a cursor. It holds until the next call.
func (a *addresses) address(c *flow.Cursor, at flow.Offset) operand.Mem {
	size := a.numberBytes
	if c.Slice.Type == flow.Bytes {
		size = 1
	}
	address := operand.Mem{Base: a.pointers[c], Disp: at.Plus * size}
	if at.Param != nil {
		scale := min(8, at.Times&-at.Times)
		address.Index, address.Scale = a.times(at.Param, at.Times/scale), uint8(scale)
	}
	return address
}

// times returns a register that holds n strides.
func (a *addresses) times(p *flow.Param, n int) reg.Register {
	if n == 1 {
		return a.strides[p]
	}
	if a.multiple != p.Times(n) {
		scale := min(8, (n-1)&-(n-1))
		rest, product := a.times(p, (n-1)/scale), avo.GP64()
		avo.LEAQ(operand.Mem{Base: a.strides[p], Index: rest, Scale: uint8(scale)}, product)
		a.multiple, a.multipleRegister = p.Times(n), product
	}
	return a.multipleRegister
}

func (a *addresses) forgetMultiple() { a.multiple = flow.Offset{} }
