package npy

import (
	"bytes"
	"encoding/binary"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/periodize/periodize/internal/stagetest"
)

func file(major byte, dict string) []byte {
	start := binary.LittleEndian.AppendUint32(append([]byte(Magic), major, 0), uint32(len(dict)))
	if major == 1 {
		start = start[:len(start)-2]
	}
	return append(start, dict...)
}

func TestReadHeader(t *testing.T) {
	for dict, want := range map[string]Header{
		"{'descr': '|u1', 'fortran_order': False, 'shape': (4, 3, 2), }  \n": {"|u1", false, []int{4, 3, 2}},
		`{"shape":(7,),"fortran_order":True,"descr":">i4"}`:                  {">i4", true, []int{7}},
		"{'descr': 'f8', 'fortran_order': False, 'shape': (2L, 0L)}":         {"=f8", false, []int{2, 0}},
		"{'descr': '|b1', 'fortran_order': False, 'shape': ()}":              {"|b1", false, nil},
	} {
		for major := byte(1); major <= 3; major++ {
			r := bytes.NewReader(append(file(major, dict), "data"...))
			if got, err := ReadHeader(r); err != nil || !reflect.DeepEqual(got, want) || r.Len() != len("data") {
				t.Errorf("version %d, %s: got %v, %v, with %d bytes left", major, dict, got, err, r.Len())
			}
		}
	}
}

func TestReadHeaderRefuses(t *testing.T) {
	with := func(descr, shape string) []byte {
		return file(1, "{'descr': "+descr+", 'fortran_order': False, 'shape': ("+shape+")}")
	}
	for _, c := range []struct {
		file  []byte
		cause string
	}{
		{with("'|O'", "2,"), "plain numbers"},
		{with("[('a', '<i4')]", "2,"), "plain numbers"},
		{with("'|u1'", "-1, 2"), "impossible shape"},
		{with("'<f8'", "2147483648, 2147483648"), "impossible shape"},
		{with("'|u1'", "2,")[:30], "cut short"},
		{file(4, ""), "version 4.0"},
		{file(1, "{}"), "damaged"},
		{[]byte(Magic + "\x02\x00\xff\xff\xff\xff"), "limit"},
	} {
		if _, err := ReadHeader(bytes.NewReader(c.file)); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%q: got %v, want %q", c.file, err, c.cause)
		}
	}
}

func TestNumPyReadsHeaders(t *testing.T) {
	var files bytes.Buffer
	for _, h := range []Header{{"|u1", false, []int{5}}, {"<f4", true, []int{2, 3, 4}}} {
		before := files.Len()
		if err := WriteHeader(&files, h); err != nil || (files.Len()-before)%64 != 0 {
			t.Fatalf("the header has %d bytes: %v", files.Len()-before, err)
		}
		files.Write(make([]byte, h.Len()*h.ItemSize()))
	}
	python := exec.Command(stagetest.Python(t, "numpy"), "-c", `
import io, sys, numpy
files = io.BytesIO(sys.stdin.buffer.read())
for a in numpy.load(files), numpy.load(files):
    print(a.dtype, a.shape, a.flags.c_contiguous)`)
	python.Stdin = &files
	if got, err := python.CombinedOutput(); err != nil || string(got) != "uint8 (5,) True\nfloat32 (2, 3, 4) False\n" {
		t.Fatalf("%v: %s", err, got)
	}
}

func FuzzReadHeader(f *testing.F) {
	f.Add(file(1, "{'descr': '<u2', 'fortran_order': False, 'shape': (4, 3), }"))
	f.Fuzz(func(t *testing.T, data []byte) {
		h, err := ReadHeader(bytes.NewReader(data))
		if err != nil || len(h.Shape) > 64 {
			return
		}
		var written bytes.Buffer
		if err := WriteHeader(&written, h); err != nil {
			t.Fatal(err)
		}
		if again, err := ReadHeader(&written); err != nil || !reflect.DeepEqual(again, h) || h.Len()*h.ItemSize() < 0 {
			t.Fatalf("%v came back as %v: %v", h, again, err)
		}
	})
}
