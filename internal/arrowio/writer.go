package arrowio

import (
	"bufio"
	"encoding/binary"
	"io"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/ipc"
)

// A Writer writes an Arrow file without dictionaries, and never seeks.
type Writer struct {
	encoder *ipc.Writer
	file    *fileFramer
}

// NewWriter returns a Writer of batches with the given schema.
func NewWriter(w io.Writer, schema *arrow.Schema) *Writer {
	file := &fileFramer{out: bufio.NewWriterSize(w, 1<<16)}
	return &Writer{ipc.NewWriterWithPayloadWriter(file, ipc.WithSchema(schema)), file}
}

// Write writes a batch, with metadata of its own, and passes it on at once.
func (w *Writer) Write(batch arrow.Record, metadata arrow.Metadata) error {
	w.file.batchMetadata = metadata
	if err := w.encoder.Write(batch); err != nil {
		return err
	}
	return w.file.out.Flush()
}

// Close writes the end-of-stream marker and the footer.
func (w *Writer) Close() error {
	if err := w.encoder.Close(); err != nil {
		return err
	}
	return w.file.out.Flush()
}

// A fileFramer is the ipc.PayloadWriter that lays messages out as a file. It
// leaves errors to the next Flush, since bufio keeps them.
type fileFramer struct {
	out           *bufio.Writer
	position      int64
	schema        table
	batches       []block
	batchMetadata arrow.Metadata
}

func (f *fileFramer) Write(p []byte) (int, error) {
	_, _ = f.out.Write(p)
	f.position += int64(len(p))
	return len(p), nil
}

// Start leaves the magic to the schema, since the library does not call it.
func (f *fileFramer) Start() error { return nil }

func (f *fileFramer) WritePayload(p ipc.Payload) error {
	encoded := p.Meta()
	defer encoded.Release()
	message := root(slices.Clone(encoded.Bytes()))
	if message.kind() == ipc.MessageSchema {
		f.schema = message.child(messageHeader)
		_, err := f.Write(append([]byte(Magic+"\x00\x00"), frame(message.Bytes)...))
		return err
	}
	framed := frame(buildMessage(message.kind(), message.child(messageHeader), message.bodyLength(), f.batchMetadata))
	f.batches = append(f.batches, block{f.position, int64(len(framed)), message.bodyLength()})
	if _, err := f.Write(framed); err != nil {
		return err
	}
	return p.SerializeBody(f)
}

func (f *fileFramer) Close() error {
	footer := buildFooter(f.schema, f.batches)
	length := binary.LittleEndian.AppendUint32(nil, uint32(len(footer)))
	for _, piece := range [][]byte{frame(nil), footer, length, []byte(Magic)} {
		_, _ = f.Write(piece)
	}
	return nil
}

// frame puts the marker and the length before a message, and pads it. The empty
// message ends a stream.
func frame(message []byte) []byte {
	padding := make([]byte, -len(message)&(alignment-1))
	length := binary.LittleEndian.AppendUint32(nil, uint32(len(message)+len(padding)))
	return slices.Concat([]byte(continuation), length, message, padding)
}

func (t table) kind() ipc.MessageType {
	return ipc.MessageType(t.GetByteSlot(vtableOffset(messageHeaderType), 0))
}

func (t table) bodyLength() int64 { return t.GetInt64Slot(vtableOffset(messageBodyLength), 0) }
