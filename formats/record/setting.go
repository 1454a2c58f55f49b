package record

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
)

// A Setting holds the options that shaped a result, by flag name. Each stage adds its own, and equal
// settings mean samples of one ensemble. Values are strings, float64s and bools.
type Setting map[string]any

// leadingKeys come first wherever a setting is written, since they say the most about it.
var leadingKeys = []string{"shape", "protocol", "size"}

// With returns a copy of s in which key has the given value. Integers are stored as float64.
func (s Setting) With(key string, value any) Setting {
	switch whole := value.(type) {
	case int:
		value = float64(whole)
	case int64:
		value = float64(whole)
	}
	extended := make(Setting, len(s)+1)
	maps.Copy(extended, s)
	extended[key] = value
	return extended
}

// Number returns the value of key, if it is a number.
func (s Setting) Number(key string) (float64, bool) {
	number, ok := s[key].(float64)
	return number, ok
}

// Text returns the value of key as a flag would spell it, or "" if there is none.
func (s Setting) Text(key string) string {
	switch value := s[key].(type) {
	case nil:
		return ""
	case string:
		return value
	default:
		text, _ := json.Marshal(value) // empty for what JSON cannot hold
		return string(text)
	}
}

// Keys lists the keys in writing order: shape, protocol and size, then the rest alphabetically.
func (s Setting) Keys() []string {
	rank := func(key string) uint { return uint(slices.Index(leadingKeys, key)) } // absent ranks last
	return slices.SortedFunc(maps.Keys(s), func(a, b string) int {
		return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b))
	})
}

// Key returns a string that is the same for equal settings and differs for others.
func (s Setting) Key() string {
	text, err := s.MarshalJSON()
	if err != nil {
		return fmt.Sprint(map[string]any(s))
	}
	return string(text)
}

// MarshalJSON writes the setting as one object, in the order of [Setting.Keys].
func (s Setting) MarshalJSON() ([]byte, error) {
	var members [][]byte
	for _, key := range s.Keys() {
		member, err := json.Marshal(map[string]any{key: s[key]})
		if err != nil {
			return nil, fmt.Errorf("setting %q: %w", key, err)
		}
		members = append(members, member[1:len(member)-1])
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}

// UnmarshalJSON reads an object, and refuses one that is not flat.
func (s *Setting) UnmarshalJSON(text []byte) error {
	var members map[string]any
	if err := json.Unmarshal(text, &members); err != nil {
		return fmt.Errorf("the setting is not a JSON object: %w", err)
	}
	for key, value := range members {
		switch value.(type) {
		case string, float64, bool:
		case nil:
			delete(members, key)
		default:
			return fmt.Errorf("setting %q is not a number, a string or a boolean", key)
		}
	}
	*s = members
	return nil
}
