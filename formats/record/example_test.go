package record_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/periodize/periodize/formats/record"
)

func ExampleWriter() {
	writer := record.NewWriter(os.Stdout)
	err := writer.Write(record.Record{
		Origin:     record.Origin{Setting: record.Setting{"shape": "disk"}.With("size", 4), Seed: 1},
		K:          map[string]float64{"xx": 0.3176},
		ErrorBound: new(3e-7),
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// {"format":"periodize.record/1","setting":{"shape":"disk","size":4},"seed":1,"sample":0,"k":{"xx":0.3176},"error_bound":3e-7}
}

func ExampleReader() {
	reader := record.NewReader(strings.NewReader(`
{"format":"periodize.record/1","setting":{"shape":"disk"},"seed":1,"sample":0,"k":{"xx":0.3176}}
{"format":"periodize.record/1","setting":{"shape":"disk"},"seed":1,"sample":1,"k":{"xx":0.3191}}
`))
	for {
		r, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			log.Fatal(err)
		}
		fmt.Println(r.Setting.Text("shape"), r.Sample, r.K["xx"])
	}
	// Output:
	// disk 0 0.3176
	// disk 1 0.3191
}
