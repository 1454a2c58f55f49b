package zframe

import (
	"encoding/binary"
	"errors"
	"io"
	"math/bits"

	"github.com/cespare/xxhash/v2"
	"github.com/klauspost/compress/huff0"
)

// An Encoder writes one frame at a time. Its bytes do not depend on how the
// content is divided among calls of Write. The zero value is ready for Start.
type Encoder struct {
	w        io.Writer
	hash     xxhash.Digest
	offset   int    // how far back every match looks
	primed   bool   // whether the decoder has met that offset, so that a repeat code can stand for it
	window   []byte // up to offset bytes of history, then content that is not yet written
	history  int
	matcher  matcher
	huffman  huff0.Scratch
	literals []byte
	out      []byte
}

// Start begins a frame on w, for content in rows of the given length.
func (e *Encoder) Start(w io.Writer, rowLength int) {
	const (
		hasChecksum  = 1 << 2
		minWindowLog = 10
	)
	e.w, e.offset, e.primed = w, rowLength, false
	e.window, e.history = e.window[:0], 0
	e.hash.Reset()
	e.huffman.Reuse = huff0.ReusePolicyNone
	windowLog := max(blockSizeLog, bits.Len(uint(e.offset)))
	e.out = append(append(e.out[:0], Magic...), hasChecksum, byte(windowLog-minWindowLog)<<3)
}

// Write adds content.
func (e *Encoder) Write(p []byte) (int, error) {
	for done := 0; done < len(p); {
		if len(e.window)-e.history == maxBlockSize {
			e.appendBlocks(false)
			if err := e.flush(); err != nil {
				return done, err
			}
		}
		n := min(len(p)-done, e.history+maxBlockSize-len(e.window))
		e.window = append(e.window, p[done:done+n]...)
		done += n
	}
	return len(p), nil
}

// Finish ends the frame.
func (e *Encoder) Finish() error {
	e.appendBlocks(true)
	e.out = binary.LittleEndian.AppendUint32(e.out, uint32(e.hash.Sum64()))
	return e.flush()
}

func (e *Encoder) flush() error {
	_, err := e.w.Write(e.out)
	e.out = e.out[:0]
	return err
}

// appendBlocks encodes the waiting content, and keeps its end as history.
func (e *Encoder) appendBlocks(last bool) {
	content := e.window[e.history:]
	_, _ = e.hash.Write(content)
	matches := e.matcher.find(e.window, e.history, e.offset)
	start := 0
	if !e.primed && len(matches) > 0 {
		// The first match has a block of its own, since it alone spells out the offset.
		first := matches[0]
		e.appendBlock(content[:first.start], 0, nil, false)
		e.appendBlock(content[:first.end], int(first.start), matches[:1], false)
		start, matches = int(first.end), matches[1:]
		e.primed = true
	}
	e.appendBlock(content, start, matches, last)
	e.history = min(len(e.window), e.offset)
	e.window = append(e.window[:0], e.window[len(e.window)-e.history:]...)
}

// appendBlock encodes content from start on.
func (e *Encoder) appendBlock(content []byte, start int, matches []match, last bool) {
	header := len(e.out)
	e.out = append(e.out, make([]byte, blockHeaderSize)...)
	e.literals = gatherLiterals(e.literals, content, start, matches)
	e.appendLiterals()
	offsetValue := repeatOffset
	if !e.primed {
		offsetValue = e.offset + repeatCodes
	}
	e.out = appendSequences(e.out, start, matches, offsetValue)

	kind, size := compressed, len(e.out)-header-blockHeaderSize
	if priming := !e.primed && len(matches) > 0; size >= len(content)-start && !priming {
		kind, size = raw, len(content)-start
		e.out = append(e.out[:header+blockHeaderSize], content[start:]...)
	}
	fields := size<<3 | kind<<1
	if last {
		fields |= 1
	}
	appendField(e.out[:header], fields, blockHeaderSize)
}

// appendLiterals writes the literals section (RFC 8878, 3.1.1.3.1), always with
// the widest size fields.
func (e *Encoder) appendLiterals() {
	const (
		widest        = 3 << 2
		worthEncoding = 64
	)
	kind, data := raw, e.literals
	if len(e.literals) >= worthEncoding {
		coded, _, err := huff0.Compress4X(e.literals, &e.huffman)
		if err == nil {
			e.out = append(appendField(e.out, compressed|widest|len(e.literals)<<4|len(coded)<<22, 5), coded...)
			return
		}
		if errors.Is(err, huff0.ErrUseRLE) {
			kind, data = repeated, data[:1]
		}
	}
	e.out = append(appendField(e.out, kind|widest|len(e.literals)<<4, 3), data...)
}

// appendField appends the low bytes of value, the lowest first.
func appendField(dst []byte, value, bytes int) []byte {
	for i := range bytes {
		dst = append(dst, byte(value>>(8*i)))
	}
	return dst
}
