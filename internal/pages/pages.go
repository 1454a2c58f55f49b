// Package pages allocates large arrays straight from the system: zeroed, aligned, on huge pages where
// there are any, and given back at once when freed.
package pages

import (
	"fmt"
	"unsafe"

	"github.com/periodize/periodize/internal/machine"
)

// A Block is memory that the garbage collector does not see. The zero value is empty.
type Block struct {
	mapped       []byte
	usable, free []byte
}

const alignment = 64

// Size returns the bytes of a block that n elements take.
func Size[T any](n int) int64 {
	bytes := int64(n) * int64(unsafe.Sizeof(*new(T)))
	return (bytes + alignment - 1) / alignment * alignment
}

// Allocate returns a block of zeros, or an error that says how much memory is lacking.
func Allocate(size int64) (*Block, error) {
	if err := machine.CheckMemory(size); err != nil {
		return nil, err
	}
	mapped, boundary, err := reserve(int(size))
	if err != nil {
		return nil, fmt.Errorf("cannot allocate %s of memory: %w", machine.Bytes(size), err)
	}
	skip := int(-uintptr(unsafe.Pointer(&mapped[0])) % uintptr(boundary))
	return &Block{mapped, mapped[skip:][:size], mapped[skip:][:size]}, nil
}

// Reset makes b a block of zeros again, as [Allocate] does. If it is large enough it keeps its pages, since
// fresh ones cost more than zeroing. Nothing taken from it before may be used afterwards.
func (b *Block) Reset(size int64) error {
	if size <= int64(len(b.usable)) {
		b.free = b.usable[:size]
		clear(b.free)
		return nil
	}
	b.Free()
	larger, err := Allocate(size)
	if err == nil {
		*b = *larger
	}
	return err
}

// Take cuts the next n elements from a block. T must hold no pointers.
func Take[T any](b *Block, n int) []T {
	size := Size[T](n)
	piece := b.free[:size]
	b.free = b.free[size:]
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(piece))), n)
}

// Free gives the memory back. Nothing taken from the block may be used afterwards.
func (b *Block) Free() {
	if b != nil && b.mapped != nil {
		release(b.mapped)
		*b = Block{}
	}
}

// Stagger pads the stride, in elements, between arrays that are walked across. With an odd number of cache
// lines, and of pages if it is long, the elements of a walk fall in different sets of the caches and of the TLB.
func Stagger[T any](stride int) int {
	const page, long = 4096, 16 * 4096
	bytes := Size[T](stride)
	if bytes >= long {
		bytes = ((bytes+page-1)/page | 1) * page
	}
	return int(bytes|alignment) / int(unsafe.Sizeof(*new(T)))
}
