package zframe

import (
	"io"

	"github.com/klauspost/compress/zstd"
)

// An Encoder writes one frame at a time. The zero value is ready for Start.
type Encoder struct{ zstd *zstd.Encoder }

// Start begins a frame on w, for content in rows of the given length.
func (e *Encoder) Start(w io.Writer, rowLength int) {
	if e.zstd == nil {
		e.zstd, _ = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1))
	}
	e.zstd.Reset(w)
}

// Write adds content.
func (e *Encoder) Write(p []byte) (int, error) { return e.zstd.Write(p) }

// Finish ends the frame.
func (e *Encoder) Finish() error { return e.zstd.Close() }
