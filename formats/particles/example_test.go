package particles_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"strings"

	"github.com/periodize/periodize/formats/particles"
	"github.com/periodize/periodize/formats/record"
)

func Example() {
	var file bytes.Buffer
	w, err := particles.NewWriter(&file, particles.Header{
		Setting: record.Setting{"shape": "disk"}, Cell: []float64{2, 2}, Periodic: true, End: 2,
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range []*particles.Sample{
		{Index: 0, X: []float64{0.5, 1.5}, Y: []float64{0.5, 1.25}, Radius: []float64{0.3, 0.3}},
		{Index: 1},
	} {
		if err := w.Write(s); err != nil {
			log.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}

	r, err := particles.NewReader(&file)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("cell", r.Header().Cell, "samples to", r.Header().End)
	for {
		s, err := r.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("sample", s.Index, "has y", s.Y)
	}
	// Output:
	// cell [2 2] samples to 2
	// sample 0 has y [0.5 1.25]
	// sample 1 has y []
}

func ExampleNewReader_csv() {
	r, err := particles.NewReader(strings.NewReader("ID;Diameter;Y;X\na;0,5;1;2\n"))
	if err != nil {
		log.Fatal(err)
	}
	s, err := r.Read()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.X, s.Y, s.Radius)
	// Output: [2] [1] [0.25]
}
