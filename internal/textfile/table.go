package textfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

const (
	maxRowBytes   = 1 << 20
	maxTitleLines = 100
	maxRowLines   = 100 // where quoted values hold line ends
)

// ErrNoHeader reports that no line at the top of a file was accepted as its header.
var ErrNoHeader = errors.New("no header row")

// A Table reads rows of separated values below a header.
//
// The separator is a comma, semicolon, tab, bar or run of blanks: the first
// that splits a line into an acceptable header. Lines above the header, empty
// rows, remarks that start with #, Markdown fences and repeats of the header are skipped.
//
// encoding/csv cannot serve: it is told its separator, takes no blanks around
// quotes, and has no limit on a row.
type Table struct {
	lines     *bufio.Scanner
	line      int
	separator byte
	header    []string // as written
	names     []string
	units     []string
	namedRows bool // whether the first column only names the rows
	row       []string
	decimal   byte // the decimal mark, once a number has shown it
}

// NewTable decodes r, and reads up to the first line whose column names satisfy
// isHeader. Names are trimmed, in lower case, and without a unit in brackets.
func NewTable(r io.Reader, isHeader func(names []string) bool) (*Table, error) {
	t := &Table{lines: bufio.NewScanner(Decode(r))}
	t.lines.Buffer(make([]byte, 64<<10), maxRowBytes)
	for t.line < maxTitleLines {
		line, err := t.readLine()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		for _, separator := range []byte(",;\t| ") {
			t.separator = separator
			t.header, _ = split(nil, strings.TrimLeft(line, "#% "), separator)
			t.nameColumns()
			if isHeader(t.names) {
				t.namedRows = len(t.names) > 0 && slices.Contains(identifiers, t.names[0])
				return t, nil
			}
		}
	}
	return nil, ErrNoHeader
}

// identifiers are the usual names of a column that names the rows.
var identifiers = []string{"", "id", "name", "no", "no.", "nr", "number", "particle"}

var nameAndUnit = regexp.MustCompile(`^(.*?)\s*[(\[](.*)[)\]]$`)

func (t *Table) nameColumns() {
	t.names, t.units = make([]string, len(t.header)), make([]string, len(t.header))
	for i, name := range t.header {
		if parts := nameAndUnit.FindStringSubmatch(name); parts != nil {
			name, t.units[i] = parts[1], strings.TrimSpace(parts[2])
		}
		t.names[i] = strings.ToLower(name)
	}
}

// Names returns the column names, in the form that isHeader saw.
func (t *Table) Names() []string { return t.names }

// Unit returns what the header gives in brackets after a column's name.
func (t *Table) Unit(column int) string { return t.units[column] }

// Line returns the number of the current line, counted from 1.
func (t *Table) Line() int { return t.line }

// Next moves to the next row. It returns io.EOF after the last.
func (t *Table) Next() error {
	for {
		line, err := t.readLine()
		if err != nil {
			return err
		}
		if t.isRemark(line) || strings.HasPrefix(line, "```") {
			continue
		}
		if err := t.splitRow(line); err != nil {
			return err
		}
		values := withoutEmptyEnd(t.row)
		if len(values) == 0 || slices.Equal(values, withoutEmptyEnd(t.header)) {
			continue
		}
		// A row may end early, but between blanks nothing shows which value it lacks.
		if len(values) > len(t.header) || t.separator == ' ' && len(values) < len(t.header) {
			return fmt.Errorf("line %d has %d values, but the header names %d columns; check its separators and decimal marks",
				t.line, len(values), len(t.header))
		}
		return nil
	}
}

// spreadsheetError matches #DIV/0!, #N/A, ##### and their translations.
var spreadsheetError = regexp.MustCompile(`^#[^\s\d\p{Ll}+.-][^\s\p{Ll}]*$`)

// isRemark tells a line that starts with # from a row whose first value does:
// a name such as #12, or a spreadsheet's error, which must not pass unseen.
func (t *Table) isRemark(line string) bool {
	if !strings.HasPrefix(line, "#") {
		return false
	}
	values, _ := split(nil, line, t.separator)
	if len(values) < 2 || values[0] == "#" || t.separator == ' ' && len(values) != len(t.header) {
		return true
	}
	return !spreadsheetError.MatchString(values[0]) && (!t.namedRows || len(values) != len(t.header))
}

func withoutEmptyEnd(values []string) []string {
	for len(values) > 0 && values[len(values)-1] == "" {
		values = values[:len(values)-1]
	}
	return values
}

// Text returns a value of the current row, trimmed and unquoted.
func (t *Table) Text(column int) string {
	if column >= len(t.row) {
		return ""
	}
	return t.row[column]
}

// splitRow splits line, and the lines after it while a quoted value stays open.
func (t *Table) splitRow(line string) error {
	first := t.line
	var closed bool
	for t.row, closed = split(t.row[:0], line, t.separator); !closed; t.row, closed = split(t.row[:0], line, t.separator) {
		more, err := t.readLine()
		if errors.Is(err, io.EOF) || t.line-first > maxRowLines || len(line) > maxRowBytes {
			return fmt.Errorf("line %d opens a quotation mark that is never closed", first)
		}
		if err != nil {
			return err
		}
		line += "\n" + more
	}
	return nil
}

func (t *Table) readLine() (string, error) {
	t.line++
	if t.lines.Scan() {
		// A mark starts each of several joined files; DOS programs end theirs with ^Z.
		return strings.Trim(t.lines.Text(), "\ufeff\x1a"), nil
	}
	switch err := t.lines.Err(); {
	case err == nil:
		return "", io.EOF
	case errors.Is(err, bufio.ErrTooLong):
		return "", fmt.Errorf("line %d is longer than the limit of %d bytes; is this a text table?", t.line, maxRowBytes)
	default:
		return "", err
	}
}

// split appends the trimmed values of line to values, and reports whether every
// quoted one was closed.
func split(values []string, line string, separator byte) (_ []string, closed bool) {
	if separator == ' ' {
		line = strings.TrimSpace(strings.ReplaceAll(line, "\t", " "))
	}
	for more := true; more; {
		line = strings.TrimLeft(line, " ")
		var quoted string
		for strings.HasPrefix(line, `"`) {
			part, rest, found := strings.Cut(line[1:], `"`)
			if !found {
				return values, false
			}
			quoted, line = quoted+part, rest
			if strings.HasPrefix(line, `"`) {
				quoted += `"`
			}
		}
		var plain string
		plain, line, more = strings.Cut(line, string(rune(separator)))
		values = append(values, strings.TrimSpace(quoted+plain))
	}
	return values, true
}
