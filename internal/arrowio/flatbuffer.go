package arrowio

import (
	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	flatbuffers "github.com/google/flatbuffers/go"
)

// A table reads a flatbuffer table by slot, since the library keeps its own
// accessors internal. Like them, it panics on offsets that leave the buffer.
type table struct{ flatbuffers.Table }

func root(buffer []byte) table {
	return table{flatbuffers.Table{Bytes: buffer, Pos: flatbuffers.GetUOffsetT(buffer)}}
}

// field returns the offset of a slot's value from the table, or 0 if there is none.
func (t table) field(slot int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(t.Offset(vtableOffset(slot)))
}

func vtableOffset(slot int) flatbuffers.VOffsetT {
	return flatbuffers.VOffsetT((flatbuffers.VtableMetadataFields + slot) * flatbuffers.SizeVOffsetT)
}

func (t table) follow(offset flatbuffers.UOffsetT) table {
	return table{flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(offset)}}
}

func (t table) child(slot int) table { return t.follow(t.Pos + t.field(slot)) }

func (t table) length(slot int) int {
	if t.field(slot) == 0 {
		return 0
	}
	return t.VectorLen(t.field(slot))
}

// element returns a table out of a vector of tables.
func (t table) element(slot, i int) table {
	return t.follow(t.Vector(t.field(slot)) + flatbuffers.UOffsetT(i*flatbuffers.SizeUOffsetT))
}

// long returns an int64 out of a vector of them, or of structs of them.
func (t table) long(slot, i int) int64 {
	return t.GetInt64(t.Vector(t.field(slot)) + flatbuffers.UOffsetT(i*flatbuffers.SizeInt64))
}

func (t table) text(slot int) string {
	if t.field(slot) == 0 {
		return ""
	}
	return t.String(t.Pos + t.field(slot))
}

// metadata returns a vector of keys and values.
func (t table) metadata(slot int) arrow.Metadata {
	var keys, values []string
	for i := range t.length(slot) {
		entry := t.element(slot, i)
		keys, values = append(keys, entry.text(entryKey)), append(values, entry.text(entryValue))
	}
	return arrow.NewMetadata(keys, values)
}

// embed starts a flatbuffer with the whole buffer of t, and returns where t
// lies in it. Offsets within a flatbuffer are relative, so t stays valid. Room is
// the bytes of any long vector that will follow.
func embed(t table, room int) (*flatbuffers.Builder, flatbuffers.UOffsetT) {
	b := flatbuffers.NewBuilder(len(t.Bytes) + room + 256)
	b.Prep(alignment, len(t.Bytes))
	for i := len(t.Bytes) - 1; i >= 0; i-- {
		b.PlaceByte(t.Bytes[i])
	}
	return b, b.Offset() - t.Pos
}

// buildMessage returns the flatbuffer of a message around a schema or a batch.
func buildMessage(kind ipc.MessageType, header table, bodyLength int64, metadata arrow.Metadata) []byte {
	b, headerOffset := embed(header, 0)
	entries := make([]flatbuffers.UOffsetT, metadata.Len())
	for i := range entries {
		key, value := b.CreateString(metadata.Keys()[i]), b.CreateString(metadata.Values()[i])
		b.StartObject(entryValue + 1)
		b.PrependUOffsetTSlot(entryKey, key, 0)
		b.PrependUOffsetTSlot(entryValue, value, 0)
		entries[i] = b.EndObject()
	}
	vector := b.CreateVectorOfTables(entries)
	b.StartObject(messageMetadata + 1)
	b.PrependInt64Slot(messageBodyLength, bodyLength, 0)
	b.PrependUOffsetTSlot(messageMetadata, vector, 0)
	b.PrependUOffsetTSlot(messageHeader, headerOffset, 0)
	b.PrependInt16Slot(messageVersion, int16(ipc.MetadataV5), 0)
	b.PrependByteSlot(messageHeaderType, byte(kind), 0)
	b.Finish(b.EndObject())
	return b.FinishedBytes()
}

// A block locates a message in a file.
type block struct{ offset, metadataLength, bodyLength int64 }

func buildFooter(schema table, batches []block) []byte {
	b, schemaOffset := embed(schema, blockSize*len(batches))
	vector := func(blocks []block) flatbuffers.UOffsetT {
		b.StartVector(blockSize, len(blocks), alignment)
		for i := len(blocks) - 1; i >= 0; i-- {
			b.PrependInt64(blocks[i].bodyLength)
			b.PrependInt64(blocks[i].metadataLength) // an int32 and its padding
			b.PrependInt64(blocks[i].offset)
		}
		return b.EndVector(len(blocks))
	}
	batchVector, dictionaryVector := vector(batches), vector(nil)
	b.StartObject(footerBatches + 1)
	b.PrependUOffsetTSlot(footerBatches, batchVector, 0)
	b.PrependUOffsetTSlot(footerDictionaries, dictionaryVector, 0)
	b.PrependUOffsetTSlot(footerSchema, schemaOffset, 0)
	b.PrependInt16Slot(footerVersion, int16(ipc.MetadataV5), 0)
	b.Finish(b.EndObject())
	return b.FinishedBytes()
}
