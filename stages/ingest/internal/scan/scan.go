// Package scan opens a volume of numbers in whichever form it was saved: a
// TIFF stack, a folder of slices, one picture, a .npy array or raw bytes.
package scan

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/periodize/periodize/internal/artifact"
	"github.com/periodize/periodize/internal/npy"
	"github.com/periodize/periodize/stages/ingest/internal/pixel"
	"github.com/periodize/periodize/stages/ingest/internal/tiff"
)

// Scan is an open volume. Its values are read on demand.
type Scan struct {
	Shape []int // nx, ny and, in three dimensions, nz
	Type  pixel.Type
	// Spacing is the voxel's size as the file records it, or nil.
	Spacing []float64
	// Warning is a doubt about the input that the user should hear of, or "".
	Warning string

	stack stack
	// transposed says that the stack's images run along x, and their rows along z.
	transposed bool
}

// stack is a sequence of images.
type stack interface {
	Pages() int
	// Name says in a message which image is meant.
	Name(i int) string
	Format(i int) (pixel.Format, error)
	Read(i int, visit pixel.Visitor) error
}

// File is the bytes of a file.
type File = *io.SectionReader

// Open recognizes a file by its first bytes.
func Open(file File) (*Scan, error) {
	head := readHead(file)
	if bytes.HasPrefix(head, []byte(npy.Magic)) {
		return openNPY(file)
	}
	if !isImage(head) {
		return nil, explainUnknown(file)
	}
	images, err := openImages(file)
	if err != nil {
		return nil, err
	}
	s, err := fromStack(images)
	if t, ok := images.(tiffStack); ok && err == nil {
		s.Spacing = t.Spacing
	}
	return s, err
}

func readHead(file File) []byte {
	head := make([]byte, 32)
	n, _ := file.ReadAt(head, 0) // a file that cannot be read fails again, later
	return head[:n]
}

func isImage(head []byte) bool { return tiff.HasMagic(head) || isPicture(head) }

func openImages(file File) (stack, error) {
	if !tiff.HasMagic(readHead(file)) {
		return picture{file}, nil
	}
	f, err := tiff.Open(file, file.Size())
	return tiffStack{f}, err
}

type tiffStack struct{ *tiff.File }

func (tiffStack) Name(i int) string { return fmt.Sprint("page ", i) }

func explainUnknown(file File) error {
	if _, err := artifact.Expect(bufio.NewReader(io.NewSectionReader(file, 0, file.Size())), artifact.Image, artifact.Array); err != nil {
		return err
	}
	return fmt.Errorf("is not a TIFF, PNG, BMP, JPEG or .npy file; if its %d bytes are a raw volume, give its size with --raw NX,NY,NZ and its type with --dtype", file.Size())
}

// fromStack checks that the images are the slices of one volume.
func fromStack(images stack) (*Scan, error) {
	var first pixel.Format
	for i := range images.Pages() {
		format, err := images.Format(i)
		if err != nil {
			return nil, within(images, i, err)
		}
		if i == 0 {
			first = format
		}
		if err := compare(format, first, images.Name(0)); err != nil {
			return nil, fmt.Errorf("%s %w", images.Name(i), err)
		}
		if len(format.Palette) > len(first.Palette) {
			first.Palette = format.Palette
		}
	}
	s := &Scan{Shape: []int{first.Width, first.Height}, Type: first.Type, stack: images}
	if images.Pages() > 1 {
		s.Shape = append(s.Shape, images.Pages())
	}
	return s, nil
}

// compare says how a slice differs from the first, where the same stored value
// would not mean the same phase.
func compare(f, first pixel.Format, firstName string) error {
	const resave = "so their values do not compare; save all slices in one way, as grey"
	switch {
	case f.Width != first.Width || f.Height != first.Height:
		return fmt.Errorf("has %d×%d pixels, but %s has %d×%d; slices must be of equal size, so remove or resize the odd one (--crop cuts the whole stack only)", f.Width, f.Height, firstName, first.Width, first.Height)
	case f.Type.String() != first.Type.String():
		return fmt.Errorf("stores %v, but %s stores %v, %s", f.Type, firstName, first.Type, resave)
	case f.Inverted != first.Inverted || !samePalette(f.Palette, first.Palette):
		return fmt.Errorf("has another palette than %s, %s", firstName, resave)
	}
	return nil
}

// samePalette allows for palettes that leave out colours at their end.
func samePalette(a, b []uint32) bool {
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return false
		}
	}
	return (a == nil) == (b == nil)
}

// within names image i in an error, unless the file holds no other.
func within(images stack, i int, err error) error {
	if _, isFolder := images.(folder); err == nil || images.Pages() == 1 && !isFolder {
		return err
	}
	return fmt.Errorf("%s: %w", images.Name(i), err)
}

// Dimensions spells a shape as in 30×50×70.
func Dimensions(shape []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", "×")
}
