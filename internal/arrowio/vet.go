package arrowio

import (
	"cmp"

	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/klauspost/compress/zstd"
)

const (
	maxMessageBytes = 16 << 20 // of a schema, or of a batch's layout
	maxNesting      = 64
	elementCost     = 256 // about what the library allocates for a field
)

// A vetter refuses messages for which the library would take much time, or much
// memory outside its allocator. The tables of a flatbuffer may share their
// parts, so the size of a message is no bound.
type vetter struct {
	left int // bytes that decoding the current message may still take

	// The fields of a view type in a record batch, and in each dictionary by its id.
	// The library reads a count of buffers for each, whether or not there is one.
	views           int
	dictionaryViews map[int64]int
}

func (v *vetter) vet(message table, body []byte) (err error) {
	v.left = maxMessageBytes
	v.chargeMetadata(message, messageMetadata)
	switch header := message.child(messageHeader); message.kind() {
	case ipc.MessageSchema:
		v.dictionaryViews = map[int64]int{}
		v.chargeMetadata(header, schemaMetadata)
		v.views = v.chargeFields(header, schemaFields, maxNesting)
	case ipc.MessageRecordBatch:
		err = vetBatch(header, body, v.views)
	case ipc.MessageDictionaryBatch:
		err = vetBatch(header.child(dictionaryData), body, v.dictionaryViews[header.dictionaryID()])
	default:
		err = errMalformed
	}
	if v.left < 0 {
		return cmp.Or(err, damaged("its schema or metadata would take more than the limit of 16 MiB"))
	}
	return err
}

func (t table) dictionaryID() int64 { return t.GetInt64Slot(vtableOffset(dictionaryID), 0) }

func (v *vetter) chargeMetadata(t table, slot int) {
	v.left -= t.length(slot) * elementCost
	for i := 0; v.left >= 0 && i < t.length(slot); i++ {
		entry := t.element(slot, i)
		v.left -= entry.length(entryKey) + entry.length(entryValue)
	}
}

// chargeFields walks a vector of fields, and counts the views outside dictionaries.
func (v *vetter) chargeFields(t table, slot, levels int) (views int) {
	v.left -= t.length(slot) * elementCost
	if levels == 0 {
		v.left = -1
	}
	for i := 0; v.left >= 0 && i < t.length(slot); i++ {
		field := t.element(slot, i)
		v.left -= field.length(fieldName)
		v.chargeMetadata(field, fieldMetadata)
		own := v.chargeFields(field, fieldChildren, levels-1)
		switch field.GetByteSlot(vtableOffset(fieldKind), 0) {
		case timestampKind, unionKind:
			v.left -= field.child(fieldType).length(typeVector)
		case binaryViewKind, stringViewKind:
			own++
		}
		if field.field(fieldDictionary) == 0 {
			views += own
		} else {
			id := field.child(fieldDictionary).dictionaryID()
			v.dictionaryViews[id] = max(v.dictionaryViews[id], own)
		}
	}
	return views
}

// vetBatch bounds the counts of buffers, and the windows of zstd frames.
func vetBatch(batch table, body []byte, views int) error {
	buffers := batch.length(batchBuffers)
	if buffers*bufferSize > len(batch.Bytes) || batch.length(batchVariadicCounts) < views {
		return errMalformed
	}
	for i := range views {
		if count := batch.long(batchVariadicCounts, i); count < 0 || count > int64(buffers) {
			return errMalformed
		}
	}
	if batch.field(batchCompression) == 0 {
		return nil
	}
	for i := range buffers {
		const unpackedLength = 8 // stands before the frame
		offset, length := batch.long(batchBuffers, 2*i), batch.long(batchBuffers, 2*i+1)
		var frame zstd.Header
		if length > unpackedLength && frame.Decode(body[offset+unpackedLength:offset+length]) == nil &&
			max(frame.WindowSize, frame.FrameContentSize) > uint64(allowance(len(body))) {
			return errInflated
		}
	}
	return nil
}
