package scan

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/periodize/periodize/internal/npy"
	"github.com/periodize/periodize/stages/ingest/internal/pixel"
	"github.com/periodize/periodize/stages/ingest/internal/region"
	"github.com/periodize/periodize/stages/ingest/internal/tiff"
)

// MaxEdge bounds the voxels along each axis of a scan.
const MaxEdge = tiff.MaxEdge

// array is values that lie one after another, without padding.
type array struct {
	data   File
	shape  [3]int // the fastest axis first
	values pixel.Type
}

// OpenRaw reads a file that holds the values of a shape and nothing else, with x fastest.
func OpenRaw(file File, shape []int, values pixel.Type) (*Scan, error) {
	if err := checkShape(shape); err != nil {
		return nil, err
	}
	box := region.Whole(shape)
	if need := int64(values.Bytes(box.Voxels())); need != file.Size() {
		return nil, fmt.Errorf("has %d bytes, but %s values of %v take %d; %s", file.Size(), Dimensions(shape), values, need, rawAdvice(file, box, values))
	}
	return &Scan{Shape: shape, Type: values, stack: array{file, box.Max, values}}, nil
}

// rawAdvice guesses why a raw file has the wrong length.
func rawAdvice(file File, box region.Box, values pixel.Type) string {
	if head := readHead(file); isImage(head) || bytes.HasPrefix(head, []byte(npy.Magic)) {
		return "it has a header of its own, so leave out --raw"
	}
	for _, other := range []pixel.Type{{Bits: 8}, {Bits: 16}, {Kind: pixel.Float, Bits: 32}, {Kind: pixel.Float, Bits: 64}} {
		if int64(other.Bytes(box.Voxels())) == file.Size() {
			return fmt.Sprintf("check --raw, or try --dtype %v, which fits", other)
		}
	}
	if slice := int64(values.Bytes(box.Max[0] * box.Max[1])); file.Size() > 0 && file.Size()%slice == 0 {
		return fmt.Sprintf("check --dtype, or try --raw %d,%d,%d, which fits", box.Max[0], box.Max[1], file.Size()/slice)
	}
	return "check --raw and --dtype"
}

func openNPY(file File) (*Scan, error) {
	r := io.NewSectionReader(file, 0, file.Size())
	header, err := npy.ReadHeader(r)
	if err != nil {
		return nil, err
	}
	values, err := pixel.ParseType(header.Descr)
	if err != nil {
		return nil, fmt.Errorf("%w; convert the array with astype", err)
	}
	shape := npy.Reversed(header.Shape)
	if err := checkShape(shape); err != nil {
		return nil, err
	}
	start, _ := r.Seek(0, io.SeekCurrent)
	length := file.Size() - start
	if need := int64(values.Bytes(header.Len())); length != need {
		return nil, fmt.Errorf("has %d bytes of data, but its %s values of %v take %d; copy or save it again, as one array", length, Dimensions(shape), values, need)
	}
	stored := shape
	if header.Fortran {
		stored = header.Shape
	}
	a := array{io.NewSectionReader(file, start, length), region.Whole(stored).Max, values}
	return &Scan{Shape: shape, Type: values, stack: a, transposed: header.Fortran}, nil
}

func checkShape(shape []int) error {
	if len(shape) != 2 && len(shape) != 3 {
		return fmt.Errorf("the array has %d dimensions; save one that is indexed [z, y, x] or [y, x]", len(shape))
	}
	if slices.Min(shape) < 1 || slices.Max(shape) > MaxEdge {
		return fmt.Errorf("it claims %s voxels, and an edge must have 1 to %d", Dimensions(shape), MaxEdge)
	}
	return nil
}

func (a array) Pages() int { return a.shape[2] }

func (a array) Name(i int) string { return fmt.Sprint("plane ", i) }

func (a array) Format(int) (pixel.Format, error) {
	return pixel.Format{Width: a.shape[0], Height: a.shape[1], Type: a.values}, nil
}

func (a array) Read(i int, visit pixel.Visitor) error {
	row := make([]byte, a.values.Bytes(a.shape[0]))
	length := int64(len(row) * a.shape[1])
	plane := bufio.NewReaderSize(io.NewSectionReader(a.data, int64(i)*length, length), int(min(length, 1<<16)))
	run := pixel.Run{Channels: pixel.NewChannels(1, a.shape[0])}
	for run.Y = range a.shape[1] {
		if _, err := io.ReadFull(plane, row); err != nil {
			return err
		}
		a.values.Decode(run.Channels[0], row, 0, 1)
		if err := visit(run); err != nil {
			return err
		}
	}
	return nil
}
