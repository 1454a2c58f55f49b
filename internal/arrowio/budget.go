package arrowio

import "github.com/apache/arrow/go/v17/arrow/memory"

const maxBodyBytes = 4 << 30

// allowance is the memory that a batch of the given size may unpack to.
func allowance(bodyBytes int) int {
	const free, maxExpansion = 64 << 20, 64
	return min(free+maxExpansion*bodyBytes, maxBodyBytes)
}

var errInflated = damaged("a batch claims far more values than it holds")

// A budget is the memory.Allocator for the buffers of one batch. The interface
// has no errors, so it panics when spent.
type budget struct {
	memory.GoAllocator
	left     int
	exceeded bool
}

func (b *budget) renew(bodyBytes int) { b.left = allowance(bodyBytes) }

func (b *budget) spend(size int) {
	if size < 0 || size > b.left {
		b.exceeded = true
		panic("arrowio: budget exceeded")
	}
	b.left -= size
}

func (b *budget) Allocate(size int) []byte {
	b.spend(size)
	return b.GoAllocator.Allocate(size)
}

func (b *budget) Reallocate(size int, old []byte) []byte {
	b.spend(size)
	return b.GoAllocator.Reallocate(size, old)
}
