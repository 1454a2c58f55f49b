// Package spool sorts more byte strings than should be held in memory: an external merge sort.
package spool

import (
	"bytes"
	"encoding/binary"
	"io"
	"os"
	"slices"
)

// The first run is sorted once firstRunBytes are pending, and each later one is longer by one
// read buffer. So sorting and merging take about the same memory, which grows as √items.
const firstRunBytes = 128 << 10

// A Spool collects items and hands them back in byte order. The zero value is ready to use.
// Where no temporary file can be written, it keeps everything in memory.
type Spool struct {
	pending []byte // items not yet in a run, end to end
	spans   []span // where each lies in pending
	packed  []byte // scratch for a run: each item after its length as a uvarint
	runs    []*io.SectionReader
	file    *os.File
	filled  int64 // bytes in file
}

type span struct{ start, end int }

// Add stores a copy of item.
func (s *Spool) Add(item []byte) {
	if len(s.pending) >= firstRunBytes+len(s.runs)*cursorBytes {
		s.closeRun(s.spill)
	}
	s.spans = append(s.spans, span{len(s.pending), len(s.pending) + len(item)})
	s.pending = append(s.pending, item...)
}

// Each calls visit with every item in order, until it fails. An item is valid during the call only.
// Each may be called again.
func (s *Spool) Each(visit func(item []byte) error) error {
	if len(s.spans) > 0 {
		s.closeRun(inMemory)
	}
	return merge(s.runs, visit)
}

// Close frees the temporary file.
func (s *Spool) Close() {
	if s.file != nil {
		s.file.Close()
		os.Remove(s.file.Name())
	}
}

func (s *Spool) closeRun(store func(run []byte) *io.SectionReader) {
	slices.SortFunc(s.spans, func(a, b span) int {
		return bytes.Compare(s.pending[a.start:a.end], s.pending[b.start:b.end])
	})
	s.packed = s.packed[:0]
	for _, item := range s.spans {
		s.packed = binary.AppendUvarint(s.packed, uint64(item.end-item.start))
		s.packed = append(s.packed, s.pending[item.start:item.end]...)
	}
	s.runs = append(s.runs, store(s.packed))
	s.pending, s.spans = s.pending[:0], s.spans[:0]
}

func (s *Spool) spill(run []byte) *io.SectionReader {
	if s.file == nil {
		file, err := os.CreateTemp("", "periodize-reduce-")
		if err != nil {
			return inMemory(run)
		}
		// Without a name the file cannot outlive a kill. Windows refuses, and leaves it to Close.
		os.Remove(file.Name())
		s.file = file
	}
	if _, err := s.file.WriteAt(run, s.filled); err != nil {
		return inMemory(run)
	}
	section := io.NewSectionReader(s.file, s.filled, int64(len(run)))
	s.filled += section.Size()
	return section
}

func inMemory(run []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(bytes.Clone(run)), 0, int64(len(run)))
}
