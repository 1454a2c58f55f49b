// Package vti writes voxels as VTK's XML image data, which ParaView opens.
//
// Each voxel is a cell, so the image spans the sample's own edges.
package vti

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"html"
	"io"
)

// Array is a value or a vector for each voxel.
type Array struct {
	Name       string
	ItemBytes  int       // 1 for labels, 4 or 8 for floats
	Components int       // two are written as three, which VTK's vector filters need
	Data       io.Reader // little-endian, with the components fastest, then x
}

func (a Array) storedComponents() int {
	if a.Components == 2 {
		return 3
	}
	return a.Components
}

// Write streams the arrays of a grid with the given voxels and edge lengths along each axis.
func Write(w io.Writer, shape []int, cell []float64, arrays []Array) error {
	var n [3]int
	spacing, voxels := [3]float64{1, 1, 1}, 1
	for a, count := range shape {
		n[a], spacing[a], voxels = count, cell[a]/float64(count), voxels*count
	}
	out := bufio.NewWriterSize(w, 1<<16)
	extent := fmt.Sprintf("0 %d 0 %d 0 %d", n[0], n[1], n[2])
	active := "Scalars"
	if arrays[0].Components > 1 {
		active = "Vectors"
	}
	fmt.Fprintf(out, `<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <ImageData WholeExtent="%[1]s" Origin="0 0 0" Spacing="%g %g %g">
    <Piece Extent="%[1]s">
      <CellData %[5]s="%s">
`, extent, spacing[0], spacing[1], spacing[2], active, html.EscapeString(arrays[0].Name))
	offset := 0
	for _, a := range arrays {
		fmt.Fprintf(out, `        <DataArray type="%s" Name="%s" NumberOfComponents="%d" format="appended" offset="%d"/>`+"\n",
			map[int]string{1: "UInt8", 4: "Float32", 8: "Float64"}[a.ItemBytes], html.EscapeString(a.Name), a.storedComponents(), offset)
		offset += 8 + voxels*a.storedComponents()*a.ItemBytes
	}
	fmt.Fprint(out, "      </CellData>\n    </Piece>\n  </ImageData>\n  <AppendedData encoding=\"raw\">\n_")
	for _, a := range arrays {
		err := a.appendTo(out, voxels)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return fmt.Errorf("the array %s is cut short; write it again", a.Name)
		} else if err != nil {
			return err
		}
	}
	fmt.Fprint(out, "\n  </AppendedData>\n</VTKFile>\n")
	return out.Flush()
}

// appendTo writes the array's length in bytes, and then those.
func (a Array) appendTo(out *bufio.Writer, voxels int) error {
	voxel := make([]byte, a.storedComponents()*a.ItemBytes)
	length := int64(voxels * len(voxel))
	if err := binary.Write(out, binary.LittleEndian, length); err != nil {
		return err
	}
	if a.storedComponents() == a.Components {
		_, err := io.CopyN(out, a.Data, length)
		return err
	}
	for range voxels {
		if _, err := io.ReadFull(a.Data, voxel[:a.Components*a.ItemBytes]); err != nil {
			return err
		}
		if _, err := out.Write(voxel); err != nil {
			return err
		}
	}
	return nil
}
