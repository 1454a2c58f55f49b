package x86

import (
	"math/bits"
	"slices"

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
	triples     map[*flow.Param]reg.Register
	// The base that was last computed: several rows can use it.
	anchor         position
	anchorRegister reg.Register
}

type position struct {
	cursor *flow.Cursor
	offset flow.Offset
}

func newAddresses(t *Tier, k *flow.Kernel) *addresses {
	a := &addresses{
		numberBytes: t.NumberBytes, cursors: k.Cursors,
		pointers: map[*flow.Cursor]reg.Register{}, strides: map[*flow.Param]reg.Register{}, triples: map[*flow.Param]reg.Register{},
	}
	for _, p := range k.Params {
		if p.Type == flow.Int {
			a.strides[p] = avo.Load(avo.Param(p.Name), avo.GP64())
			avo.SHLQ(operand.U8(bits.TrailingZeros(uint(t.NumberBytes))), a.strides[p])
			a.triples[p] = avo.GP64()
			avo.LEAQ(operand.Mem{Base: a.strides[p], Index: a.strides[p], Scale: 2}, a.triples[p])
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
	a.forgetAnchor()
}

// address returns the operand for an offset from a cursor. It holds until the next call.
func (a *addresses) address(c *flow.Cursor, at flow.Offset) operand.Mem {
	size := a.numberBytes
	if c.Slice.Type == flow.Bytes {
		size = 1
	}
	address := operand.Mem{Base: a.pointers[c], Disp: at.Plus * size}
	if at.Param == nil {
		return address
	}
	// An operand reaches 1, 2, 4 or 8 times a stride or its triple. Any other multiple takes a nearer base.
	reach := slices.Index(reaches, at.Times)
	for i, n := range reaches {
		if anchor := at.Times - n; reach < 0 && a.anchor == (position{c, at.Param.Times(anchor)}) {
			reach = i
		}
	}
	if reach < 0 {
		reach = slices.IndexFunc(reaches, func(n int) bool { return n < at.Times })
	}
	times := reaches[reach]
	if anchor := (position{c, at.Param.Times(at.Times - times)}); times != at.Times {
		if a.anchor != anchor {
			near, register := a.address(c, anchor.offset), avo.GP64()
			avo.LEAQ(near, register)
			a.anchor, a.anchorRegister = anchor, register
		}
		address.Base = a.anchorRegister
	}
	address.Index, address.Scale = a.strides[at.Param], uint8(times)
	if times%3 == 0 {
		address.Index, address.Scale = a.triples[at.Param], uint8(times/3)
	}
	return address
}

var reaches = []int{24, 12, 8, 6, 4, 3, 2, 1}

// forgetAnchor is due where a pointer moves or control flow joins.
func (a *addresses) forgetAnchor() { a.anchor = position{} }
