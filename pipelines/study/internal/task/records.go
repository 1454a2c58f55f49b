package task

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/periodize/periodize/formats/record"
)

// maxSettings bounds those that one pipe yields, which are as many as its repeated flags.
const maxSettings = 1000

// contents is what a piece of records was found to hold.
type contents struct {
	samples  map[int64]bool
	settings []string
}

// copyRecords passes records on, and makes sure that they are those of the task's samples, all of
// them: records have no end marker, and a user's stage may lose some.
func (c *contents) copyRecords(w io.Writer, r io.Reader, t Task, sampled func()) error {
	c.samples = map[int64]bool{}
	buffered := bufio.NewWriter(w)
	for records := record.NewReader(r); ; {
		next, err := records.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		if !t.IsScan() && !t.Range.Holds(next.Sample) {
			return fmt.Errorf("line %d is of sample %d, but the task has samples %v", records.Line(), next.Sample, t.Range)
		}
		if !c.samples[next.Sample] {
			c.samples[next.Sample] = true
			sampled()
		}
		if key := records.SettingKey(); !slices.Contains(c.settings, key) {
			if c.settings = append(c.settings, key); len(c.settings) > maxSettings {
				return fmt.Errorf("more than %d settings: a setting must not hold what differs between samples", maxSettings)
			}
		}
		if _, err := fmt.Fprintf(buffered, "%s\n", records.Bytes()); err != nil {
			return err
		}
	}
	for sample := t.Range.First; sample < t.Range.End && !t.IsScan(); sample++ {
		if !c.samples[sample] {
			return fmt.Errorf("no record of sample %d", sample)
		}
	}
	return buffered.Flush()
}
