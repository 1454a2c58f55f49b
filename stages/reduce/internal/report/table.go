package report

import (
	"strings"

	"github.com/periodize/periodize/stages/reduce/internal/digest"
)

// A cell stands flush right, before invisible Padding that brings its decimal point into line.
type cell struct{ Text, Padding string }

func cells(t digest.Table) [][]cell {
	rows := make([][]cell, len(t.Rows))
	for column := range t.Header {
		longest := ""
		for _, text := range t.Column(column) {
			if tail := decimalsOf(text); column >= t.Labels && len(tail) > len(longest) {
				longest = tail
			}
		}
		for i, text := range t.Column(column) {
			rows[i] = append(rows[i], cell{text, longest[min(len(longest), len(decimalsOf(text))):]})
		}
	}
	return rows
}

// decimalsOf returns the last decimal point and the digits after it.
func decimalsOf(text string) string {
	at := strings.LastIndex(text, ".")
	if at < 0 {
		return ""
	}
	return strings.TrimSuffix(text[at:], "%")
}
