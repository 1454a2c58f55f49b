package studyfile

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A table is a decoded TOML table that knows its place in the file.
type table struct {
	values map[string]any
	path   []string
	lines  lines
}

func (t table) has(key string) bool { return t.values[key] != nil }

func (t table) line(key string) int { return t.lines.of(slices.Concat(t.path, []string{key})) }

func (t table) errorAt(key, format string, args ...any) error {
	return ErrorAt(t.line(key), format, args...)
}

// keys lists the table's keys in the order of the file.
func (t table) keys() []string {
	line := map[string]int{}
	for key := range t.values {
		line[key] = t.line(key)
	}
	return slices.SortedFunc(maps.Keys(line), func(a, b string) int { return cmp.Or(line[a]-line[b], cmp.Compare(a, b)) })
}

func (t table) child(values map[string]any, path ...string) table {
	return table{values, slices.Concat(t.path, path), t.lines}
}

func (t table) allowOnly(valid []string) error {
	for _, key := range t.keys() {
		if !slices.Contains(valid, key) {
			return t.errorAt(key, "%s", Unknown("key", key, valid))
		}
	}
	return nil
}

// list returns the elements of a list, or else the value alone.
func (t table) list(key string) []any {
	if elements, ok := t.values[key].([]any); ok {
		return elements
	}
	return []any{t.values[key]}
}

func (t table) number(key string) (float64, bool) {
	switch number := t.values[key].(type) {
	case int64:
		return float64(number), true
	case float64:
		return number, true
	}
	return 0, false
}

func (t table) option(key string) (Option, error) {
	option := Option{Key: key, Line: t.line(key)}
	for _, element := range t.list(key) {
		value, ok := toValue(element)
		if !ok {
			return option, t.errorAt(key, "%s must be a finite number, a string, true, false or a list of those", key)
		}
		option.Values = append(option.Values, value)
	}
	if len(option.Values) == 0 {
		return option, t.errorAt(key, "%s is an empty sweep: give it a value, or remove it", key)
	}
	return option, nil
}

func toValue(element any) (Value, bool) {
	if on, ok := element.(bool); ok {
		return Value{On: on}, true
	}
	repeats, ok := element.([]any)
	if !ok {
		repeats = []any{element}
	}
	var value Value
	for _, repeat := range repeats {
		text, ok := toText(repeat)
		if !ok {
			return value, false
		}
		value.Texts = append(value.Texts, text)
	}
	return value, len(repeats) > 0
}

// toText spells 4 and 4.0 alike, so that they share their results.
func toText(scalar any) (string, bool) {
	switch scalar := scalar.(type) {
	case string:
		return scalar, !strings.ContainsRune(scalar, 0)
	case int64:
		return strconv.FormatInt(scalar, 10), true
	case float64:
		if scalar == math.Trunc(scalar) && math.Abs(scalar) < math.MaxInt64 {
			return strconv.FormatInt(int64(scalar), 10), true
		}
		return strconv.FormatFloat(scalar, 'g', -1, 64), !math.IsNaN(scalar) && !math.IsInf(scalar, 0)
	}
	return "", false
}
