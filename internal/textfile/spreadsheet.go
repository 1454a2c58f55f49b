package textfile

import "strings"

// Literal puts an apostrophe before a value of CSV that a spreadsheet would take for a formula.
func Literal(text string) string {
	if strings.IndexAny(strings.TrimLeft(text, " \n"), "=+-@\t\r") == 0 {
		return "'" + text
	}
	return text
}
