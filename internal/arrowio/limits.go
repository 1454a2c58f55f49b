package arrowio

import (
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

const (
	maxMessageBytes = 16 << 20 // of a schema, or of a batch's layout
	maxBodyBytes    = 4 << 30
	maxNesting      = 64

	// A compressed batch may unpack to freeBytes, plus maxExpansion times its size.
	freeBytes    = 64 << 20
	maxExpansion = 64
)

// vet refuses a message that would take much memory or time to decode. The
// tables of a flatbuffer may share their parts, so its size is no bound.
func vet(message table) error {
	c := cost{left: maxMessageBytes}
	c.addMetadata(message, messageMetadata)
	if message.kind() == ipc.MessageSchema {
		schema := message.child(messageHeader)
		c.addMetadata(schema, schemaMetadata)
		c.addFields(schema, schemaFields, maxNesting)
	}
	if c.left < 0 {
		return damaged("its schema or metadata would take more than the limit of 16 MiB")
	}
	return nil
}

// A cost counts down the bytes that decoding may take.
type cost struct{ left int }

// elementCost is about what the library allocates for a field.
const elementCost = 256

func (c *cost) addMetadata(t table, slot int) {
	c.left -= t.length(slot) * elementCost
	for i := 0; c.left >= 0 && i < t.length(slot); i++ {
		entry := t.element(slot, i)
		c.left -= entry.length(entryKey) + entry.length(entryValue)
	}
}

func (c *cost) addFields(t table, slot, levels int) {
	c.left -= t.length(slot) * elementCost
	if levels == 0 {
		c.left = -1
	}
	for i := 0; c.left >= 0 && i < t.length(slot); i++ {
		field := t.element(slot, i)
		c.left -= field.length(fieldName)
		if kind := field.GetByteSlot(vtableOffset(fieldKind), 0); kind == timestampKind || kind == unionKind {
			c.left -= field.child(fieldType).length(typeVector)
		}
		c.addMetadata(field, fieldMetadata)
		c.addFields(field, fieldChildren, levels-1)
	}
}

// A budget is the memory.Allocator for the buffers of one batch. The interface
// has no errors, so it panics when spent.
type budget struct {
	memory.GoAllocator
	left     int
	exceeded bool
}

func (b *budget) renew(bodyBytes int) { b.left = min(freeBytes+maxExpansion*bodyBytes, maxBodyBytes) }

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
