package grid_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"

	"github.com/periodize/periodize/formats/grid"
	"github.com/periodize/periodize/formats/record"
)

func Example() {
	var file bytes.Buffer
	w := grid.NewWriter(&file)
	err := w.Write(&grid.Grid{
		Origin: record.Origin{Setting: record.Setting{"shape": "layers"}, Sample: 7},
		Shape:  []int{3, 2},
		Labels: []uint8{0, 0, 0, 1, 1, 1},
	})
	if err != nil {
		log.Fatal(err)
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}

	r := grid.NewReader(&file)
	for {
		g, err := r.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s %d %d %d\n", g.Setting.Text("shape"), g.Sample, g.Shape, g.Labels)
	}
	// Output: layers 7 [3 2] [0 0 0 1 1 1]
}

// A large grid is written plane by plane, and read into memory that the caller owns.
func ExampleWriter_WriteLabels() {
	var file bytes.Buffer
	w := grid.NewWriter(&file)
	if err := w.WriteHeader(&grid.Grid{Shape: []int{2, 2, 3}}); err != nil {
		log.Fatal(err)
	}
	for z := range uint8(3) {
		if err := w.WriteLabels([]uint8{z, z, z, z}); err != nil {
			log.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}

	r := grid.NewReader(&file)
	g, err := r.Next()
	if err != nil {
		log.Fatal(err)
	}
	labels := make([]uint8, g.Voxels())
	if err := r.ReadLabels(labels); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", labels)
	// Output: [0 0 0 0 1 1 1 1 2 2 2 2]
}
