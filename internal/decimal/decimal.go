// Package decimal reads and rounds numbers as people write them.
package decimal

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// ParseList reads one or more finite numbers, with commas between.
func ParseList(text string) (numbers []float64, err error) {
	for field := range strings.SplitSeq(text, ",") {
		number, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return nil, fmt.Errorf("%q is not a number", field)
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}

// Round keeps the given number of significant digits. It drops the error of a product or a quotient, so
// that the result can stand in a setting: 3 times 0.1 becomes 0.3.
func Round(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64) // parses what it printed
	return rounded
}
