package record

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/periodize/periodize/internal/artifact"
	"github.com/periodize/periodize/internal/textfile"
)

var errLongLine = fmt.Errorf("the line is longer than the limit of %d MiB", MaxLineBytes>>20)

// A Reader reads records one at a time, in memory that does not grow with their number.
type Reader struct {
	input   *bufio.Reader
	lines   *bufio.Scanner // nil before the first Read
	line    int
	found   bool // whether any line held more than white space
	decoder decoder
	err     error
}

// NewReader returns a Reader that reads from r.
func NewReader(r io.Reader) *Reader { return &Reader{input: bufio.NewReader(r)} }

// Read returns the next record, or io.EOF after the last. Blank lines are
// skipped, but input without any record is an error. Errors name the line, and
// end the reading.
//
// Records of one setting share its map: change it through [Setting.With].
func (r *Reader) Read() (Record, error) {
	if r.err != nil {
		return Record{}, r.err
	}
	record, err := r.read()
	if err != nil {
		r.err = err
		return Record{}, err
	}
	return record, nil
}

// Line returns the number, from 1, of the line that the last record stood on.
func (r *Reader) Line() int { return r.line }

// Bytes returns the JSON of the last record, for fields that Record does not
// have. It is valid until the next Read.
func (r *Reader) Bytes() []byte { return r.decoder.text }

// SettingKey returns [Setting.Key] of the last record, at no cost.
func (r *Reader) SettingKey() string { return r.decoder.last.key }

func (r *Reader) read() (Record, error) {
	if r.lines == nil {
		if _, err := artifact.Expect(r.input, artifact.Records); err != nil {
			return Record{}, err
		}
		r.lines = bufio.NewScanner(textfile.Decode(r.input))
		r.lines.Buffer(make([]byte, 64<<10), MaxLineBytes)
	}
	for r.lines.Scan() {
		r.line++
		// cat leaves the byte-order mark of a second file at the start of a line.
		line := bytes.TrimSpace(bytes.TrimPrefix(r.lines.Bytes(), []byte("\ufeff")))
		if len(line) == 0 {
			continue
		}
		r.found = true
		record, err := r.decode(line)
		if err != nil {
			if cause := r.lines.Err(); cause != nil { // a failed read cut the line
				err = cause
			}
			return Record{}, fmt.Errorf("line %d: %w", r.line, err)
		}
		return record, nil
	}
	switch err := r.lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return Record{}, fmt.Errorf("line %d: %w", r.line+1, errLongLine)
	case err != nil:
		return Record{}, err
	case !r.found:
		return Record{}, artifact.ErrEmpty
	}
	return Record{}, io.EOF
}

// decode names the usual mistakes before it leaves the line to the decoder.
func (r *Reader) decode(line []byte) (Record, error) {
	switch {
	case line[0] == '[':
		return Record{}, errors.New("a JSON array is not a record; if it lists records, jq -c '.[]' puts each on a line")
	case line[0] != '{':
		return Record{}, fmt.Errorf("not a record: it starts with %.24q, where solve and measure write a JSON object", line)
	case len(line) == 1:
		return Record{}, errors.New("the record is cut short or spread over several lines; jq -c . puts each on one")
	}
	return r.decoder.decode(line)
}
