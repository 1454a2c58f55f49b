package summary

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/periodize/periodize/formats/record"
	"github.com/periodize/periodize/internal/textfile"
)

// A row is one object of reduce's JSON, with what study adds to it.
type row struct {
	object json.RawMessage
	lines  int // that it takes in the CSV: one for each distance of an autocorrelation
	tags
}

type tags struct {
	Case    string `json:"case,omitempty"`
	Partial bool   `json:"partial,omitempty"`
}

func (pt *part) rows() ([]row, error) {
	var objects []json.RawMessage
	if err := json.Unmarshal(pt.json, &objects); err != nil {
		return nil, fmt.Errorf("the JSON of reduce: %w", err)
	}
	var rows []row
	// An extrapolated row has no records of its own, and follows the largest cell of its series.
	previous := tags{Case: pt.cases[0].Name}
	for _, object := range objects {
		var fields struct {
			Setting         record.Setting
			Autocorrelation struct{ Distance []float64 }
		}
		if err := json.Unmarshal(object, &fields); err != nil || fields.Setting == nil {
			return nil, fmt.Errorf("the JSON of reduce has a row without a setting: %.80s", object)
		}
		if owner, ok := pt.owners[fields.Setting.Key()]; ok {
			previous = tags{owner.Case, !owner.Complete()}
		} else {
			previous.Partial = partialNote(pt.states()) != ""
		}
		rows = append(rows, row{object, max(1, len(fields.Autocorrelation.Distance)), previous})
	}
	return rows, nil
}

// joinJSON returns one array of all parts' rows, each with its tags first.
func joinJSON(parts []*part) ([]byte, error) {
	var objects []json.RawMessage
	for _, pt := range parts {
		rows, err := pt.rows()
		if err != nil {
			return nil, err
		}
		for _, r := range rows {
			if r.tags != (tags{}) {
				added, _ := json.Marshal(r.tags) // of a string and a bool
				r.object = slices.Concat(added[:len(added)-1], []byte(","), r.object[1:])
			}
			objects = append(objects, r.object)
		}
	}
	var joined bytes.Buffer
	encoder := json.NewEncoder(&joined)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(objects)
	return joined.Bytes(), err
}

// joinCSV returns one sheet with the columns of all parts.
func joinCSV(parts []*part) ([]byte, error) {
	var columns []string
	var lines []map[string]string
	for _, pt := range parts {
		header, own, err := pt.sheet()
		if err != nil {
			return nil, err
		}
		columns, lines = mergeColumns(columns, header), append(lines, own...)
	}
	for _, tag := range []string{"partial", "case"} {
		if slices.ContainsFunc(lines, func(line map[string]string) bool { return line[tag] != "" }) && !slices.Contains(columns, tag) {
			columns = slices.Insert(columns, 0, tag)
		}
	}
	table := [][]string{columns}
	for _, line := range lines {
		cells := make([]string, len(columns))
		for i, column := range columns {
			cells[i] = line[column]
		}
		table = append(table, cells)
	}
	var joined bytes.Buffer
	err := csv.NewWriter(&joined).WriteAll(table)
	return joined.Bytes(), err
}

// mergeColumns adds each new column after the one that it follows in header.
func mergeColumns(columns, header []string) []string {
	at := -1
	for _, name := range header {
		if known := slices.Index(columns, name); known >= 0 {
			at = known
		} else {
			at++
			columns = slices.Insert(columns, at, name)
		}
	}
	return columns
}

func (pt *part) sheet() (header []string, lines []map[string]string, err error) {
	rows, err := pt.rows()
	if err != nil {
		return nil, nil, err
	}
	var tagged []tags
	for _, r := range rows {
		tagged = append(tagged, slices.Repeat([]tags{r.tags}, r.lines)...)
	}
	table, err := csv.NewReader(bytes.NewReader(pt.csv)).ReadAll()
	if err != nil || len(table) != 1+len(tagged) {
		return nil, nil, fmt.Errorf("the CSV of reduce does not have the %d rows of its JSON", len(tagged))
	}
	for i, cells := range table[1:] {
		line := map[string]string{"case": textfile.Literal(tagged[i].Case)}
		if tagged[i].Partial {
			line["partial"] = "true"
		}
		for j, cell := range cells {
			line[table[0][j]] = cell
		}
		lines = append(lines, line)
	}
	return table[0], lines, nil
}
