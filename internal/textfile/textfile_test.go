package textfile

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecode(t *testing.T) {
	const want = "size µm\n\n1\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			saved, err := e.NewEncoder().String(strings.ReplaceAll(want, "\n", end))
			if err != nil {
				t.Fatal(err)
			}
			if err := iotest.TestReader(Decode(iotest.OneByteReader(strings.NewReader(saved))), []byte(want)); err != nil {
				t.Errorf("%v with %q: %v", e, end, err)
			}
		}
	}
}

// readAB returns the values of the columns a and b, row by row.
func readAB(text string) (values []float64, err error) {
	table, err := NewTable(strings.NewReader(text), func(names []string) bool {
		return slices.Contains(names, "a") && slices.Contains(names, "b")
	})
	for err == nil {
		err = table.Next()
		for _, name := range []string{"a", "b"} {
			if err == nil {
				var value float64
				value, err = table.Number(slices.Index(table.Names(), name))
				values = append(values, value)
			}
		}
	}
	if errors.Is(err, io.EOF) {
		return values, nil
	}
	return nil, err
}

func TestFormsOfOneTable(t *testing.T) {
	for _, text := range []string{
		"a,b\n1.5,2\n-3,1250\n",
		"B,note,A\n2,\"x, \"\"y\"\"\nz\",1.5\n1.25e3,5\" pipe,-3",
		"sep=;\nMy \"table\n\n;;\na (mm);b [mm];\n1,5;2;\n;;\n\u22123;1250,0;\n",
		"a\tb\n1,5\t2\n-3\t1250\n",
		"# a b\n  1.5   2\n# a remark\n -3 \t 0.125D4\n",
		"\"a\", \"b\"\n\"1.5\", \"2\"\n\ufeffa,b\n-3,+1250\n\x1a",
		"id,a,b\n#1,1.5,2\n# 2,-3,1250\n# end\n",
		"a,b\n# first, the small one\n1.5,2\n-3,1250\n",
		"a,b\n1.5,2\n#7,7\n-3,1250\n",
		",a,b\n0,1.5,2\n1,-3,1250\n",
		"a,b,\n1.5,2,remark\n-3,1250,\n",
		"a,b,note\n1.5,2\n-3,1250,large\n",
		"a|b\n1.5|2\n-3|1250\n",
	} {
		if got, err := readAB(text); err != nil || !slices.Equal(got, []float64{1.5, 2, -3, 1250}) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestFaultsNameTheirCause(t *testing.T) {
	for text, cause := range map[string]string{
		"1,2\n":                    "no header",
		"a,b\n1,5,2\n":             "line 2 has 3 values",
		"a,b\n\n1,\n":              "line 3 has no value for b",
		"a b c\n1 2\n":             "line 2 has 2 values",
		"a,b\n#DIV/0!,1\n":         `a is "#DIV/0!"`,
		"a;b;c\n#NV;1\n":           `a is "#NV"`,
		"a,b\n1,NaN\n":             `line 2: b is "NaN"`,
		"a,b\n1,2 mm\n":            "not a finite number",
		"a,b\n1,1_0\n":             "not a finite number",
		"a,b\n\"1,250\",1\n":       "decimals or thousands",
		"a;b\n0,5;1.250\n":         "decimal mark",
		"a;b\n1.250,5;1\n":         "not a finite number",
		"a,b,c\n1,2,\"open\n3,4\n": "line 2 opens a quotation",
		"a,b\n" + strings.Repeat("1", maxRowBytes+1): "longer than the limit",
	} {
		if _, err := readAB(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.40q: got %v, want %q", text, err, cause)
		}
	}
}

func FuzzTable(f *testing.F) {
	f.Add("title\r\nA;b (mm);c\r\n1,5;2;\"x\ny\"\r\n")
	f.Add("\xff\xfea\x00,\x00b\x00\n\x001\x00,\x002\x00")
	f.Fuzz(func(t *testing.T, text string) {
		values, err := readAB(text)
		if err != nil && strings.Contains(err.Error(), "\n") {
			t.Fatalf("the message has several lines: %v", err)
		}
		if slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
			t.Fatalf("got %v", values)
		}
	})
}
