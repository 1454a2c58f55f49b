package grid

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/periodize/periodize/formats/record"
	"github.com/periodize/periodize/internal/cell"
	"github.com/periodize/periodize/internal/npy"
)

// plainGrid describes a .npy array that comes without metadata.
func plainGrid(array npy.Header) (*Grid, error) {
	if kind := array.Kind(); kind == 'f' || kind == 'c' {
		return nil, errors.New("the array holds floating-point values, not labels; save it with astype('uint8'), or pass it through ingest --threshold")
	}
	g := &Grid{Shape: npy.Reversed(array.Shape)}
	g.fillCell()
	if err := g.check(); err != nil {
		return nil, err
	}
	g.Setting = record.Setting{"size": cell.Size(g.Cell)}
	return g, nil
}

// SourceOf returns the Source of a grid that was not generated: a hash that is
// the same for equal voxels, whatever kind of file held them.
func SourceOf(shape []int, labels []uint8) string {
	hash := sha256.New()
	fmt.Fprintln(hash, shape)
	hash.Write(labels)
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// readPlainLabels converts the items of an integer or boolean array to labels.
func readPlainLabels(r io.Reader, array npy.Header, dst []uint8) error {
	const itemsAtOnce = 1 << 16
	size := array.ItemSize()
	items := make([]byte, min(len(dst), itemsAtOnce)*size)
	for done := 0; done < len(dst); done += itemsAtOnce {
		items = items[:min(len(dst)-done, itemsAtOnce)*size]
		if _, err := io.ReadFull(r, items); err != nil {
			return err
		}
		labels, ok := narrow(items, array)
		if !ok {
			return errors.New("the array holds values outside 0 to 255; pass it through ingest, with --labels or --threshold")
		}
		if array.Fortran {
			placeTransposed(dst, labels, done, array.Shape)
		} else {
			copy(dst[done:], labels)
		}
	}
	return nil
}

// narrow cuts items down to one byte each, in place, and reports whether all fit.
func narrow(items []byte, array npy.Header) (labels []uint8, ok bool) {
	size := array.ItemSize()
	if size == 1 {
		if array.Kind() == 'b' {
			for i, item := range items {
				items[i] = min(item, 1) // NumPy takes every other byte for true
			}
		}
		return items, array.Kind() != 'i' || slices.Max(items) < 0x80
	}
	low := 0
	if array.Descr[0] == '>' {
		low = size - 1
	}
	labels = items[:0]
	var high byte
	for item := range slices.Chunk(items, size) {
		label := item[low]
		item[low] = 0
		high |= slices.Max(item)
		labels = append(labels, label)
	}
	return labels, high == 0
}

// placeTransposed stores labels, which start at the given position of an array
// in Fortran order, where they belong in C order.
func placeTransposed(dst, labels []uint8, position int, shape []int) {
	first, middle, last := shape[0], 1, shape[len(shape)-1]
	if len(shape) == 3 {
		middle = shape[1]
	}
	i, j, k := position%first, position/first%middle, position/first/middle
	for _, label := range labels {
		dst[(i*middle+j)*last+k] = label
		if i++; i == first {
			if i, j = 0, j+1; j == middle {
				j, k = 0, k+1
			}
		}
	}
}
