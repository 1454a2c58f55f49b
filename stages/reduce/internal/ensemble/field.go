package ensemble

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/periodize/periodize/formats/record"
)

// Components are those of a symmetric tensor, in Voigt's order.
var Components = [...]string{"xx", "yy", "zz", "yz", "xz", "xy"}

// A column numbers one quantity of a sample.
type column int

const (
	firstK          column = 0
	firstTortuosity        = firstK + column(len(Components))
	otherField             = firstTortuosity + column(len(Components)) // any other field that --of names
	firstFraction          = otherField + 1
)

// A Field is a number in a record, named by its path, as in k.xx.
type Field struct {
	Path   string
	column column
}

// ParseField returns the field with the given path.
func ParseField(path string) Field {
	parent, name, _ := strings.Cut(path, ".")
	if c, ok := columnOf(parent, name); ok {
		return Field{path, c}
	}
	return Field{path, otherField}
}

func columnOf(parent, name string) (column, bool) {
	switch parent {
	case "k":
		i := slices.Index(Components[:], name)
		return firstK + column(i), i >= 0
	case "tortuosity":
		i := slices.Index(Components[:], name)
		return firstTortuosity + column(i), i >= 0
	case "fractions":
		label, err := strconv.ParseUint(name, 10, 8)
		return firstFraction + column(label), err == nil && (name[0] != '0' || name == "0")
	}
	return 0, false
}

// name is the inverse of columnOf.
func (c column) name() (parent, name string) {
	switch {
	case c < firstTortuosity:
		return "k", Components[c-firstK]
	case c < otherField:
		return "tortuosity", Components[c-firstTortuosity]
	}
	return "fractions", strconv.Itoa(int(c - firstFraction))
}

func (c column) field() Field {
	parent, name := c.name()
	return Field{parent + "." + name, c}
}

// IsConductivity reports whether f is a component of k.
func (f Field) IsConductivity() bool { return f.Path != "" && f.column < firstTortuosity }

// IsDiagonal reports whether f is k.xx, k.yy or k.zz.
func (f Field) IsDiagonal() bool { return f.IsConductivity() && f.column < firstK+3 }

// IsFraction reports whether f is the share of a phase.
func (f Field) IsFraction() bool { return f.column >= firstFraction }

// isIncidental reports whether f describes the computation, so that two runs of a sample may differ.
func (f Field) isIncidental() bool {
	return slices.Contains([]string{"iterations", "seconds", "error_bound", "error_estimate"}, f.Path)
}

// lookUp finds a field without a column of its own in a record, or else in its JSON. Null is NaN.
func (f Field) lookUp(r *record.Record, text []byte) (value float64, found bool) {
	switch {
	case f.Path == "iterations" && r.Iterations != nil:
		return float64(*r.Iterations), true
	case f.Path == "error_bound" && r.ErrorBound != nil:
		return *r.ErrorBound, true
	case f.Path == "attempts" && r.Attempts != 0:
		return float64(r.Attempts), true
	case f.Path == "seconds" && r.Seconds != 0:
		return r.Seconds, true
	}
	value, found = numbersIn(text)[f.Path]
	return value, found
}

// missingFrom returns the error for a record that lacks f.
func (f Field) missingFrom(text []byte) error {
	paths := slices.DeleteFunc(slices.Sorted(maps.Keys(numbersIn(text))), func(path string) bool {
		parent, _, _ := strings.Cut(path, ".")
		return slices.Contains([]string{"setting", "seed", "sample", "cell", "autocorrelation"}, parent)
	})
	if len(paths) == 0 {
		return fmt.Errorf("the record holds no result; solve and measure write records that do")
	}
	wanted := "k and no fractions"
	if f.Path != "" {
		wanted = fmt.Sprintf("number %q", f.Path)
	}
	hint := ""
	if f.IsConductivity() {
		hint = " (solve --load all gives the whole tensor)"
	}
	return fmt.Errorf("the record has no %s%s; --of takes %.300s", wanted, hint, strings.Join(paths, ", "))
}

// numbersIn returns the numbers and nulls of a JSON object by path.
func numbersIn(text []byte) map[string]float64 {
	const longestPath = 256 // keeps the paths of a line from outgrowing it
	numbers := map[string]float64{}
	var walk func(path string, node any)
	walk = func(path string, node any) {
		if len(path) > longestPath {
			return
		}
		switch node := node.(type) {
		case nil:
			numbers[path[1:]] = math.NaN()
		case float64:
			numbers[path[1:]] = node
		case map[string]any:
			for name, child := range node {
				walk(path+"."+name, child)
			}
		case []any:
			for i, child := range node {
				walk(path+"."+strconv.Itoa(i), child)
			}
		}
	}
	var object map[string]any
	if json.Unmarshal(text, &object) == nil {
		walk("", object)
	}
	return numbers
}
