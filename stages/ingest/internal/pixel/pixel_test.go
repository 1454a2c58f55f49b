package pixel

import (
	"testing"

	"pgregory.net/rapid"
)

func TestRoundAgreesWithTheStoredTypes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v := rapid.Float64Range(-1e30, 1e30).Draw(t, "v")
		if got := (Type{Kind: Float, Bits: 32}).Round(v); got != float64(float32(v)) {
			t.Fatalf("float32: %g rounds to %g", v, got)
		}
		word := rapid.Uint64Range(0, 0x7bfe).Draw(t, "word")
		if got := (Type{Kind: Float, Bits: 16}).Round(0.6*half(word) + 0.4*half(word+1)); got != half(word) {
			t.Fatalf("float16: just above %g rounds to %g", half(word), got)
		}
	})
}

func TestParseType(t *testing.T) {
	for text, want := range map[string]Type{
		"uint8": {Unsigned, 8, false}, "bool": {Unsigned, 8, false}, "Int16BE": {Signed, 16, true},
		"float32le": {Float, 32, false}, ">u2": {Unsigned, 16, true}, "f8": {Float, 64, false},
		"float8": {}, "uint12": {}, "<c8": {}, "": {},
	} {
		if got, err := ParseType(text); got != want || (err == nil) != want.Valid() {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
}
