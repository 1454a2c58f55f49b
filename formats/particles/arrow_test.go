package particles

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/periodize/periodize/internal/stagetest"
)

// fromElsewhere is what each list of another program holds.
var fromElsewhere = []*Sample{{X: []float64{1, 2, 3}, Y: []float64{-4, 5, 6}, Radius: []float64{0.25, 0.5, 1}}}

// byLibrary writes batches, given as JSON, with the Arrow library's own writers.
func byLibrary(t testing.TB, asFile bool, fields []arrow.Field, batches []string, options ...ipc.Option) []byte {
	file, err := os.Create(filepath.Join(t.TempDir(), "list"))
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	must(err)
	defer file.Close()
	schema := arrow.NewSchema(fields, nil)
	options = append(options, ipc.WithSchema(schema))
	var w interface {
		Write(arrow.Record) error
		Close() error
	} = ipc.NewWriter(file, options...)
	if asFile {
		w, err = ipc.NewFileWriter(file, options...)
		must(err)
	}
	for _, rows := range batches {
		batch, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(rows))
		must(err)
		must(w.Write(batch))
	}
	must(w.Close())
	content, err := os.ReadFile(file.Name())
	must(err)
	return content
}

func arrowFromElsewhere(t testing.TB) map[string][]byte {
	types := arrow.PrimitiveTypes
	fields := []arrow.Field{
		{Name: "kind", Type: &arrow.DictionaryType{IndexType: types.Int8, ValueType: arrow.BinaryTypes.String}},
		{Name: "Diameter", Type: types.Float32}, {Name: "Y", Type: types.Int16}, {Name: "x", Type: types.Float64},
	}
	const first, rest = `{"kind":"a","Diameter":0.5,"Y":-4,"x":1}`, `{"kind":"a","Diameter":1,"Y":5,"x":2},{"kind":"a","Diameter":2,"Y":6,"x":3}`
	one, two := []string{"[" + first + "," + rest + "]"}, []string{"[" + first + "]", "[" + rest + "]"}
	file := byLibrary(t, true, fields, two)
	footerOnly := slices.Clone(file)
	clear(footerOnly[8:16])
	polars, err := os.ReadFile("testdata/polars-lz4.arrow") // with string views and block checksums
	if err != nil {
		t.Fatal(err)
	}
	return map[string][]byte{
		"polars": polars,
		"file":   file, "file with its schema only in the footer": footerOnly,
		"zstd stream": byLibrary(t, false, fields, one, ipc.WithZstd()),
		"lz4 stream":  byLibrary(t, false, fields, one, ipc.WithLZ4()),
	}
}

func TestArrowFromElsewhere(t *testing.T) {
	for name, file := range arrowFromElsewhere(t) {
		if h, got, err := readAll(file); err != nil || h.Cell != nil || !reflect.DeepEqual(got, fromElsewhere) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
	withRadius := func(kind arrow.DataType, value string) []byte {
		real := arrow.PrimitiveTypes.Float64
		fields := []arrow.Field{{Name: "x", Type: real}, {Name: "y", Type: real}, {Name: "radius", Type: kind, Nullable: true}}
		return byLibrary(t, false, fields, []string{`[{"x":1,"y":2,"radius":` + value + `}]`})
	}
	wantError(t, withRadius(arrow.PrimitiveTypes.Float64, "null"), "missing values")
	wantError(t, withRadius(arrow.PrimitiveTypes.Float64, `"NaN"`), "not a finite number")
	wantError(t, withRadius(arrow.BinaryTypes.String, `"1"`), "has the type utf8")
}

func TestLibraryFindsBatchesByTheFooter(t *testing.T) {
	r, err := ipc.NewFileReader(bytes.NewReader(encodeStored(t)))
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{"[0.2 -1]", "[]"} {
		if batch, err := r.Record(i); err != nil || batch.Column(2).String() != want {
			t.Errorf("batch %d: got %v, %v", i, batch, err)
		}
	}
}

// node runs a script in which arrow is npm's apache-arrow, installed locally or globally.
func node(t *testing.T, script string, input []byte) []byte {
	global, err := exec.Command(stagetest.Tool(t, "npm"), "root", "-g").Output()
	if err != nil {
		t.Fatal(err)
	}
	command := func(script string) *exec.Cmd {
		c := exec.Command(stagetest.Tool(t, "node"), "-e", `const arrow = require("apache-arrow");`+script)
		c.Env = append(os.Environ(), "NODE_PATH="+os.Getenv("NODE_PATH")+string(os.PathListSeparator)+strings.TrimSpace(string(global)))
		return c
	}
	if command("").Run() != nil {
		stagetest.Missing(t, "npm's apache-arrow")
	}
	var stderr bytes.Buffer
	run := command(script)
	run.Stdin, run.Stderr = bytes.NewReader(input), &stderr
	output, err := run.Output()
	if err != nil {
		t.Fatalf("%v: %s", err, &stderr)
	}
	return output
}

func TestJavaScriptReadsOurFile(t *testing.T) {
	got := node(t, `
		const table = arrow.tableFromIPC(require("fs").readFileSync(0));
		console.log(table.schema.fields.join(), table.schema.metadata.get("cell"), table.batches.length);
		console.log(table.getChild("x").toArray().join(), table.getChild("sample").toArray().join());`, encodeStored(t))
	const want = "sample: Int64,x: Float64,y: Float64,z: Float64,radius: Float64,length: Float64," +
		"px: Float64,py: Float64,pz: Float64,coating: Float64,label: Uint8 [1,2,3] 2\n0.1,0.3333333333333333 4,4\n"
	if string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestWeReadWhatJavaScriptWrites(t *testing.T) {
	for _, form := range []string{"file", "stream"} {
		file := node(t, `process.stdout.write(arrow.tableToIPC(arrow.tableFromArrays({
			name: ["a", "b", "a"], X: [1, 2, 3], y: Int32Array.of(-4, 5, 6), radius: [0.25, 0.5, 1]}), "`+form+`"))`, nil)
		if _, got, err := readAll(file); err != nil || !reflect.DeepEqual(got, fromElsewhere) {
			t.Errorf("%s: got %+v, %v", form, got, err)
		}
	}
}
