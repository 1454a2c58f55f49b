package record

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
)

// A Writer writes records. Each goes out whole, in one call of the underlying
// Write, so there is nothing to flush.
type Writer struct {
	w    io.Writer
	line bytes.Buffer
}

// NewWriter returns a Writer that writes to w.
func NewWriter(w io.Writer) *Writer { return &Writer{w: w} }

// Write writes r as one line. Equal records give equal bytes. A record that a
// Reader would refuse, such as one that holds a NaN, is an error and writes
// nothing.
func (w *Writer) Write(r Record) error {
	if err := w.encode(r); err != nil {
		return fmt.Errorf("sample %d cannot be written as a record: %w", r.Sample, err)
	}
	_, err := w.w.Write(w.line.Bytes())
	return err
}

func (w *Writer) encode(r Record) error {
	if err := r.validate(); err != nil {
		return err
	}
	for key, value := range r.Setting {
		if isPlain(value) {
			continue
		}
		if err := new(Setting).UnmarshalJSON([]byte(Setting{key: value}.Key())); err != nil { // an int, say, reads back
			return err
		}
	}
	w.line.Reset()
	encoder := json.NewEncoder(&w.line)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(struct {
		Format string `json:"format"`
		Record
	}{Format, r})
	if err == nil && w.line.Len() > MaxLineBytes {
		return errLongLine
	}
	return err
}
