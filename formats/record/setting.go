package record

import (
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
	text := append(make([]byte, 0, 32*len(s)), '{')
	for i, key := range s.Keys() {
		name, _ := json.Marshal(key) // any string can be written
		value, err := json.Marshal(s[key])
		if err != nil {
			return nil, fmt.Errorf("setting %q: %w", key, err)
		}
		if i > 0 {
			text = append(text, ',')
		}
		text = append(append(append(text, name...), ':'), value...)
	}
	return append(text, '}'), nil
}

// isPlain reports whether a value is of a type that a setting is read as.
func isPlain(value any) bool {
	switch value.(type) {
	case string, float64, bool:
		return true
	}
	return false
}

// UnmarshalJSON reads an object, and refuses one that is not flat.
func (s *Setting) UnmarshalJSON(text []byte) error {
	var members map[string]any
	if err := json.Unmarshal(text, &members); err != nil {
		return fmt.Errorf("the setting is not a JSON object: %w", err)
	}
	maps.DeleteFunc(members, func(_ string, value any) bool { return value == nil })
	for key, value := range members {
		if !isPlain(value) {
			return fmt.Errorf("setting %q is not a number, a string or a boolean", key)
		}
	}
	*s = members
	return nil
}
