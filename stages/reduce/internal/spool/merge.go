package spool

import (
	"bufio"
	"bytes"
	"container/heap"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
)

// cursorBytes is the read buffer of each run.
const cursorBytes = 8 << 10

// merge visits the items of sorted runs in one order.
func merge(runs []*io.SectionReader, visit func(item []byte) error) error {
	var open cursors
	for _, run := range runs {
		c := &cursor{run: bufio.NewReaderSize(io.NewSectionReader(run, 0, run.Size()), cursorBytes)}
		if _, err := c.advance(); err != nil { // no run is empty
			return err
		}
		heap.Push(&open, c)
	}
	for len(open) > 0 {
		if err := visit(open[0].item); err != nil {
			return err
		}
		switch more, err := open[0].advance(); {
		case err != nil:
			return err
		case more:
			heap.Fix(&open, 0)
		default:
			heap.Pop(&open)
		}
	}
	return nil
}

// A cursor stands on one item of a run.
type cursor struct {
	run  *bufio.Reader
	item []byte
}

func (c *cursor) advance() (more bool, err error) {
	length, err := binary.ReadUvarint(c.run)
	if errors.Is(err, io.EOF) {
		return false, nil
	}
	if err == nil {
		c.item = slices.Grow(c.item[:0], int(length))[:length]
		_, err = io.ReadFull(c.run, c.item)
	}
	if err != nil {
		return false, fmt.Errorf("cannot read the temporary file back: %w; set TMPDIR to another disk", err)
	}
	return true, nil
}

// cursors is a heap with the least item first.
type cursors []*cursor

func (h cursors) Len() int           { return len(h) }
func (h cursors) Less(i, j int) bool { return bytes.Compare(h[i].item, h[j].item) < 0 }
func (h cursors) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *cursors) Push(c any)        { *h = append(*h, c.(*cursor)) }
func (h *cursors) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
