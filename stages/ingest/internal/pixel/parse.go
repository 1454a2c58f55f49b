package pixel

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	typeName = regexp.MustCompile(`^(uint|int|float)(8|16|32|64)(le|be)?$`)
	typeCode = regexp.MustCompile(`^([<>|=]?)([uifb])([1248])$`)
)

// ParseType reads a name such as uint16 or float32be, or a NumPy code such as
// ">u2". Types are little-endian unless they say otherwise.
func ParseType(text string) (Type, error) {
	kinds := map[byte]Kind{'b': Unsigned, 'u': Unsigned, 'i': Signed, 'f': Float}
	var t Type
	if strings.EqualFold(text, "bool") {
		t = Type{Unsigned, 8, false}
	} else if m := typeName.FindStringSubmatch(strings.ToLower(text)); m != nil {
		bits, _ := strconv.Atoi(m[2])
		t = Type{kinds[m[1][0]], bits, m[3] == "be"}
	} else if m := typeCode.FindStringSubmatch(text); m != nil {
		t = Type{kinds[m[2][0]], 8 * int(m[3][0]-'0'), m[1] == ">"}
	}
	if !t.Valid() {
		return Type{}, fmt.Errorf("the type %q is none of bool, uint8 to uint64, int8 to int64 and float16 to float64 (big-endian as in uint16be)", text)
	}
	return t, nil
}
