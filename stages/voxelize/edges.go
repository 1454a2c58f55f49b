package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// edges is the value of --cell.
type edges struct{ lengths []float64 }

func (e *edges) UnmarshalText(text []byte) error {
	parts := strings.Split(string(text), ",")
	e.lengths = make([]float64, len(parts))
	for a, part := range parts {
		length, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || !isLength(length) || len(parts) < 2 || len(parts) > 3 {
			return fmt.Errorf("%q is not two or three positive lengths, such as 4,4,4", text)
		}
		e.lengths[a] = length
	}
	return nil
}

func isLength(value float64) bool { return value > 0 && !math.IsInf(value, 1) }
