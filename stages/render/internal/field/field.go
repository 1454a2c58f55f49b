// Package field reads the temperatures, gradients and fluxes that solve writes as .npy arrays.
package field

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/periodize/periodize/formats/grid"
	"github.com/periodize/periodize/internal/npy"
	"github.com/periodize/periodize/stages/render/internal/section"
)

// Magnitude stands for a vector's length, in place of a component.
const Magnitude = -1

var errCut = errors.New("the array is cut short; write it again")

// Field is an array whose values are yet to be read. They can be read once.
type Field struct {
	Shape      []int // nx, ny and, in three dimensions, nz
	Components int   // 1, or one for each dimension
	ItemBytes  int   // 4 or 8

	data *bufio.Reader
}

// Open reads a field's header. An array [a, b, 2] is taken for vectors in two
// dimensions, unless it is known to be scalar.
func Open(r *bufio.Reader, scalar bool) (*Field, error) {
	header, err := npy.ReadHeader(r)
	if err != nil {
		return nil, err
	}
	if header.Descr != "<f4" && header.Descr != "<f8" || header.Fortran {
		return nil, errors.New("a field holds float32 or float64 in C order; save it from numpy.ascontiguousarray(a, '<f4'), or pass labels through ingest")
	}
	f := &Field{Shape: npy.Reversed(header.Shape), Components: 1, ItemBytes: header.ItemSize(), data: r}
	if rank := len(f.Shape); !scalar && rank > 2 && f.Shape[0] == rank-1 {
		f.Components, f.Shape = f.Shape[0], f.Shape[1:]
	}
	if len(f.Shape) != 2 && len(f.Shape) != 3 {
		return nil, fmt.Errorf("the array has shape %v, and a field has [z y x], [z y x 3], [y x] or [y x 2]", header.Shape)
	}
	if slices.Min(f.Shape) < 1 || slices.Max(f.Shape) > grid.MaxEdge || f.voxels() > grid.MaxVoxels {
		return nil, fmt.Errorf("the array claims shape %v, and a field has 1 to %d voxels along an edge and at most %d in all", header.Shape, grid.MaxEdge, grid.MaxVoxels)
	}
	return f, nil
}

func (f *Field) voxels() int { return (&grid.Grid{Shape: f.Shape}).Voxels() }

// Read yields the array's bytes: little-endian, with the components fastest, then x.
func (f *Field) Read(p []byte) (int, error) { return f.data.Read(p) }

// Section returns one component, or the Magnitude, on a plane. It keeps no other value.
func (f *Field) Section(plane section.Plane, component int) ([]float64, error) {
	var values []float64 // grows with the data that are there, not with what the header claims
	voxel := make([]byte, f.Components*f.ItemBytes)
	next := 0
	for i := range plane.Width() * plane.Height() {
		if _, err := f.data.Discard((plane.Voxel(i) - next) * len(voxel)); err != nil {
			return nil, explain(err)
		}
		if _, err := io.ReadFull(f.data, voxel); err != nil {
			return nil, explain(err)
		}
		values, next = append(values, f.value(voxel, component)), plane.Voxel(i)+1
	}
	_, err := f.data.Discard((f.voxels() - next) * len(voxel))
	return values, explain(err)
}

func explain(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCut
	}
	return err
}

func (f *Field) value(voxel []byte, component int) float64 {
	if component == Magnitude {
		length := 0.0
		for c := range f.Components {
			length = math.Hypot(length, f.value(voxel, c))
		}
		return length
	}
	if f.ItemBytes == 4 {
		return float64(math.Float32frombits(binary.LittleEndian.Uint32(voxel[4*component:])))
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(voxel[8*component:]))
}
