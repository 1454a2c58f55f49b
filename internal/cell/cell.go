// Package cell spells the edges of a cell as settings hold them.
package cell

import (
	"slices"
	"strconv"
	"strings"
)

// Size returns the value of the setting "size": one number for a cube or a
// square, else the text "X,Y[,Z]".
func Size(edges []float64) any {
	if slices.Min(edges) == slices.Max(edges) {
		return edges[0]
	}
	texts := make([]string, len(edges))
	for a, edge := range edges {
		texts[a] = strconv.FormatFloat(edge, 'f', -1, 64)
	}
	return strings.Join(texts, ",")
}
