// Package npy reads and writes the header of NumPy's .npy format, versions 1.0
// to 3.0. The array's bytes follow the header, and are left to the caller.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

const (
	maxHeaderBytes = 10000 // NumPy's own limit
	alignment      = 64    // of the data that follows the header
)

// Header describes an array of numbers.
type Header struct {
	Descr   string // byte order, kind and size of an item, as in "|u1" or "<f4"
	Fortran bool   // the first axis varies fastest, not the last
	Shape   []int  // in NumPy's order: [z, y, x] for a grid
}

// Kind is 'b', 'u', 'i', 'f' or 'c': boolean, unsigned, signed, real or complex.
func (h Header) Kind() byte { return h.Descr[1] }

// ItemSize is the number of bytes in one item.
func (h Header) ItemSize() int {
	size, _ := strconv.Atoi(h.Descr[2:])
	return size
}

// Len is the number of items. ReadHeader ensures that Len times ItemSize fits an int.
func (h Header) Len() int {
	items := 1
	for _, edge := range h.Shape {
		items *= edge
	}
	return items
}

// Reversed turns a shape with x first into one in NumPy's order, and back.
func Reversed(shape []int) []int {
	shape = slices.Clone(shape)
	slices.Reverse(shape)
	return shape
}

// WriteHeader writes h in version 1.0, padded so that the data is aligned.
func WriteHeader(w io.Writer, h Header) error {
	edges := make([]string, len(h.Shape))
	for a, edge := range h.Shape {
		edges[a] = strconv.Itoa(edge)
	}
	shape := strings.Join(edges, ", ")
	if len(edges) == 1 {
		shape += ","
	}
	order := "False"
	if h.Fortran {
		order = "True"
	}
	const version = "\x01\x00"
	dict := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }", h.Descr, order, shape)
	used := len(Magic) + len(version) + 2 + len(dict) + 1
	dict += strings.Repeat(" ", -used&(alignment-1)) + "\n"
	header := binary.LittleEndian.AppendUint16([]byte(Magic+version), uint16(len(dict)))
	_, err := w.Write(append(header, dict...))
	return err
}

// ReadHeader reads a header and no byte beyond it. It refuses arrays of
// anything but numbers and booleans.
func ReadHeader(r io.Reader) (Header, error) {
	start := make([]byte, len(Magic)+2)
	if err := readFull(r, start); err != nil {
		return Header{}, err
	}
	if string(start[:len(Magic)]) != Magic {
		return Header{}, errors.New("not a .npy file")
	}
	major, minor := start[len(Magic)], start[len(Magic)+1]
	if major < 1 || major > 3 || minor != 0 {
		return Header{}, fmt.Errorf(".npy version %d.%d is unknown; versions 1.0, 2.0 and 3.0 can be read", major, minor)
	}
	var field [4]byte
	width := len(field)
	if major == 1 {
		width = 2
	}
	if err := readFull(r, field[:width]); err != nil {
		return Header{}, err
	}
	length := binary.LittleEndian.Uint32(field[:])
	if length > maxHeaderBytes {
		return Header{}, fmt.Errorf("the .npy header claims %d bytes, and the limit is %d", length, maxHeaderBytes)
	}
	dict := make([]byte, length)
	if err := readFull(r, dict); err != nil {
		return Header{}, err
	}
	return parseDict(string(dict))
}

func readFull(r io.Reader, p []byte) error {
	_, err := io.ReadFull(r, p)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the .npy header is cut short: %w", io.ErrUnexpectedEOF)
	}
	return err
}

// The header is a Python dictionary whose keys may come in any order.
var (
	descrEntry = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	orderEntry = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeEntry = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
	numberType = regexp.MustCompile(`^([<>|=]?)(b1|[ui][1248]|f[248]|c8|c16)$`)
)

func parseDict(dict string) (Header, error) {
	descr := descrEntry.FindStringSubmatch(dict)
	order := orderEntry.FindStringSubmatch(dict)
	shape := shapeEntry.FindStringSubmatch(dict)
	if descr == nil || order == nil || shape == nil {
		return Header{}, errors.New("the .npy header is damaged: it needs descr, fortran_order and shape")
	}
	item := numberType.FindStringSubmatch(descr[1])
	if item == nil {
		return Header{}, errors.New("the .npy array does not hold plain numbers; convert it with astype before saving")
	}
	if item[1] == "" {
		item[1] = "="
	}
	h := Header{Descr: item[1] + item[2], Fortran: order[1] == "True"}
	room := math.MaxInt / h.ItemSize()
	for _, text := range strings.Fields(strings.ReplaceAll(shape[1], ",", " ")) {
		edge, err := strconv.Atoi(strings.TrimSuffix(text, "L")) // Python 2 marked long integers
		if err != nil || edge < 0 || edge > room {
			return Header{}, fmt.Errorf("the .npy header claims the impossible shape %.80q", shape[1])
		}
		room /= max(edge, 1)
		h.Shape = append(h.Shape, edge)
	}
	return h, nil
}
