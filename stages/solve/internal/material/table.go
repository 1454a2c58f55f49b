package material

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Limits on conductivities that are not zero. They are far outside nature, and keep squares finite.
const (
	smallest    = 1e-60
	largest     = 1e60
	maxContrast = 1e15
)

// A Table gives the conductivity of each label.
type Table map[uint8]Tensor

// UnmarshalText reads "K0,K1,…" or "LABEL=K,…". A K is a number, XX:YY:ZZ or XX:YY:ZZ:YZ:XZ:XY.
func (t *Table) UnmarshalText(text []byte) error {
	items := strings.Split(string(text), ",")
	if len(items) > 256 {
		return errors.New("there can be at most 256 phases")
	}
	table := Table{}
	for position, item := range items {
		label, value, labelled := strings.Cut(item, "=")
		if labelled != strings.Contains(items[0], "=") {
			return fmt.Errorf("%q mixes K with LABEL=K: give every phase a label, or none, and write decimals with a point", text)
		} else if !labelled {
			label, value = strconv.Itoa(position), item
		}
		number, err := strconv.ParseUint(strings.TrimSpace(label), 10, 8)
		if err != nil {
			return fmt.Errorf("label %q is not a whole number from 0 to 255", label)
		}
		if _, twice := table[uint8(number)]; twice {
			return fmt.Errorf("label %d is given twice", number)
		}
		if table[uint8(number)], err = parseTensor(value); err != nil {
			return fmt.Errorf("the conductivity of label %d %w", number, err)
		}
	}
	*t = table
	return table.checkContrast()
}

func parseTensor(text string) (t Tensor, err error) {
	entries := strings.Split(text, ":")
	if n := len(entries); n != 1 && n != 3 && n != 6 {
		return t, fmt.Errorf("has %d entries: write K, XX:YY:ZZ or XX:YY:ZZ:YZ:XZ:XY", n)
	}
	for i, entry := range entries {
		k, err := strconv.ParseFloat(strings.TrimSpace(entry), 64)
		switch {
		case err != nil || math.IsNaN(k) || math.IsInf(k, 0):
			return t, fmt.Errorf("is %q, which is not a finite number", entry)
		case k < 0 && i < 3:
			return t, fmt.Errorf("is %s, but cannot be negative", entry)
		case k != 0 && (math.Abs(k) < smallest || math.Abs(k) > largest):
			return t, fmt.Errorf("is %s, but must be 0 or from %g to %g", entry, smallest, largest)
		case k != 0: // leaves out a negative zero
			t[i] = k
		}
	}
	if len(entries) == 1 {
		t = Isotropic(t[0])
	}
	if least, _ := t.Extremes(); !(least > 0) && !t.Insulates() {
		return t, fmt.Errorf("is %s, which is not positive definite: a phase conducts in every direction, or in none", text)
	}
	return t, nil
}

func (t Table) checkContrast() error {
	least, greatest := math.Inf(1), 0.0
	for _, k := range t {
		if low, high := k.Extremes(); !k.Insulates() {
			least, greatest = min(least, low), max(greatest, high)
		}
	}
	if greatest > maxContrast*least {
		return fmt.Errorf("the contrast %.3g is over the limit of %g: give a phase that hardly conducts the conductivity 0", greatest/least, maxContrast)
	}
	return nil
}

// String spells the table in one way for all spellings of the same values.
func (t Table) String() string {
	labels := slices.Sorted(maps.Keys(t))
	plain := len(t) > 0 && int(labels[len(t)-1]) == len(t)-1 && t.All(Tensor.IsIsotropic)
	var items []string
	for _, label := range labels {
		k := t[label]
		entries := k[:]
		if k.IsIsotropic() {
			entries = k[:1]
		} else if k.IsDiagonal() {
			entries = k[:3]
		}
		var words []string
		for _, entry := range entries {
			words = append(words, strconv.FormatFloat(entry, 'g', -1, 64))
		}
		if !plain {
			words[0] = fmt.Sprint(label, "=", words[0])
		}
		items = append(items, strings.Join(words, ":"))
	}
	return strings.Join(items, ",")
}

// All reports whether every phase has a property.
func (t Table) All(has func(Tensor) bool) bool {
	for _, k := range t {
		if !has(k) {
			return false
		}
	}
	return true
}

// AllConduct reports whether no phase insulates.
func (t Table) AllConduct() bool { return t.All(func(k Tensor) bool { return !k.Insulates() }) }
