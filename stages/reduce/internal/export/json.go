// Package export writes a summary for other programs, with every digit.
package export

import (
	"encoding/json"
	"io"

	"github.com/periodize/periodize/stages/reduce/internal/summary"
)

// JSON writes an array with one object for each row.
func JSON(w io.Writer, s *summary.Summary) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(s.Rows)
}
