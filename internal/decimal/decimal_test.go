package decimal

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestParseList(t *testing.T) {
	for text, want := range map[string][]float64{
		"4": {4}, " 1.5, -2e3 ,0": {1.5, -2000, 0},
		"": nil, "1,": nil, "1;2": nil, "nan": nil, "1,inf": nil, "1e999": nil,
	} {
		if got, err := ParseList(text); !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func TestRound(t *testing.T) {
	for _, c := range []struct {
		x, want float64
		digits  int
	}{{math.Nextafter(0.3, 1), 0.3, 15}, {-98765, -99000, 2}, {0.0996, 0.1, 2}, {0, 0, 1}} {
		if got := Round(c.x, c.digits); got != c.want {
			t.Errorf("%v to %d digits is %v", c.x, c.digits, got)
		}
	}
}

func FuzzParseList(f *testing.F) {
	f.Add("1.5, -2e3,0x1p4")
	f.Fuzz(func(t *testing.T, text string) {
		numbers, err := ParseList(text)
		notFinite := func(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) }
		if err == nil && (len(numbers) != 1+strings.Count(text, ",") || slices.ContainsFunc(numbers, notFinite)) {
			t.Fatalf("%q gives %v", text, numbers)
		}
	})
}
