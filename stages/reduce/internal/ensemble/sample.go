package ensemble

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/periodize/periodize/formats/record"
)

// MaxMagnitude bounds the values of a record, so that sums of their fourth powers stay finite.
const MaxMagnitude = 1e60

// A sample is what is kept of a record.
type sample struct {
	identity
	bound    float64 // relative error of k, guaranteed or estimated
	entries  []entry // by rising column
	h        []float64
	attempts int
	place
}

type identity struct {
	ensemble int
	stream
	index int64
}

// A stream is a sequence of samples that is numbered from 0.
type stream struct {
	seed   uint64
	source string
}

type entry struct {
	column column
	value  float64 // NaN for null
}

// A place is where a record stood.
type place struct{ input, line int }

// fill sets all but the ensemble and the place from a record and its JSON.
func (s *sample) fill(r *record.Record, text []byte, field Field) error {
	s.stream, s.index, s.attempts = stream{r.Seed, r.Source}, r.Sample, r.Attempts
	s.bound, s.entries, s.h = 0, s.entries[:0], nil
	if bound := cmp.Or(r.ErrorBound, r.ErrorEstimate); bound != nil {
		s.bound = *bound
	}
	if r.Autocorrelation != nil {
		s.h = r.Autocorrelation.H
	}
	for name, value := range r.K {
		s.put("k", name, value)
	}
	for name, value := range r.Tortuosity {
		s.put("tortuosity", name, *cmp.Or(value, new(math.NaN())))
	}
	for name, value := range r.Fractions {
		s.put("fractions", name, value)
	}
	if field.Path != "" && field.column == otherField {
		if value, found := field.lookUp(r, text); found {
			s.entries = append(s.entries, entry{otherField, value})
		}
	}
	slices.SortFunc(s.entries, func(a, b entry) int { return cmp.Compare(a.column, b.column) })

	if _, found := s.value(field.column); len(s.entries) == 0 || field.Path != "" && !found {
		return field.missingFrom(text)
	}
	return s.checkMagnitudes()
}

func (s *sample) put(parent, name string, value float64) {
	if c, ok := columnOf(parent, name); ok {
		s.entries = append(s.entries, entry{c, value})
	}
}

func (s *sample) checkMagnitudes() error {
	tooLarge := func(value float64) bool { return math.Abs(value) > MaxMagnitude }
	if slices.ContainsFunc(s.h, tooLarge) || slices.ContainsFunc(s.entries, func(e entry) bool { return tooLarge(e.value) }) {
		return fmt.Errorf("a value is beyond the limit of %g; use a larger unit", MaxMagnitude)
	}
	return nil
}

// value returns the number in a column. A phase that is not listed among others has share 0.
func (s *sample) value(c column) (value float64, found bool) {
	for _, e := range s.entries {
		if e.column == c {
			return e.value, true
		}
	}
	return 0, c >= firstFraction && s.hasFractions()
}

func (s *sample) hasFractions() bool {
	return len(s.entries) > 0 && s.entries[len(s.entries)-1].column >= firstFraction
}

// fractionAbove returns the share of all phases after the given one.
func (s *sample) fractionAbove(matrix column) (sum float64) {
	for _, e := range s.entries {
		if e.column > matrix {
			sum += e.value
		}
	}
	return sum
}

// slack returns how far the value in a column may lie from the exact one.
func (s *sample) slack(c column) float64 {
	const rounding = 1e-12
	value, _ := s.value(c)
	scale := math.Abs(value)
	switch {
	case c >= firstFraction:
		return rounding
	case c < firstTortuosity:
		for _, e := range s.entries {
			if e.column < firstTortuosity {
				scale = max(scale, math.Abs(e.value))
			}
		}
	}
	return (s.bound + rounding) * scale
}

// contradiction returns a column in which two runs of one sample disagree beyond their bounds.
// Tortuosity follows from k and the fractions, and is judged through them.
func (s *sample) contradiction(other *sample, field Field) (c column, found bool) {
	for _, e := range s.entries {
		value, shared := other.value(e.column)
		_, hasK := s.value(e.column - firstTortuosity + firstK)
		switch {
		case !shared, e.column == otherField && field.isIncidental():
		case e.column >= firstTortuosity && e.column < otherField && hasK:
		case math.IsNaN(value) != math.IsNaN(e.value),
			math.Abs(value-e.value) > s.slack(e.column)+other.slack(e.column):
			return e.column, true
		}
	}
	return 0, false
}

// number is value, but finds no null.
func (s *sample) number(c column) (value float64, found bool) {
	value, found = s.value(c)
	return value, found && !math.IsNaN(value)
}
