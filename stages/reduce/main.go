// Reduce turns records into statistics: means with their intervals, errors against a reference,
// rates over sizes and advice, as a table, CSV, JSON or a report.
package main

import (
	"errors"
	"io"

	"github.com/periodize/periodize/internal/atomicfile"
	"github.com/periodize/periodize/internal/cli"
	"github.com/periodize/periodize/stages/reduce/internal/digest"
	"github.com/periodize/periodize/stages/reduce/internal/export"
	"github.com/periodize/periodize/stages/reduce/internal/report"
	"github.com/periodize/periodize/stages/reduce/internal/summary"
)

func main() {
	cli.Main(cli.Program{
		Name:    "reduce",
		Summary: "Average the records of each setting, and say how far to trust the result.",
		Examples: []string{
			"gen --shape sphere --size 4 --samples 200 | voxelize | solve | reduce",
			"gen --shape disk --size 8 --samples 100000 | voxelize | solve | reduce --until 1e-3",
			"reduce size*.jsonl --reference 0.345228 --report report.html",
			"reduce snapshots*.jsonl --control fraction --extrapolate --format json",
		},
	}, new(command))
}

func (c *command) Run() error {
	cover, err := c.readCover()
	if err != nil {
		return err
	}
	s, err := c.summarize()
	if err != nil {
		return err
	}
	if s.Repeats > 0 {
		cli.Notef("%d records repeat a sample, which counts once", s.Repeats)
	}
	for _, warning := range digest.Warnings(s) {
		cli.Warnf("%s", warning)
	}
	// Each is written even if the other fails, since records from a pipe cannot be read again.
	var reportErr error
	if c.Report != "" {
		reportErr = atomicfile.Write(c.Report, func(w io.Writer) error { return report.Write(w, s, cover) })
	}
	return errors.Join(reportErr, c.WriteText(func(w io.Writer) error { return write(w, s, c.Format) }))
}

func write(w io.Writer, s *summary.Summary, format string) error {
	switch format {
	case "json":
		return export.JSON(w, s)
	case "csv":
		return export.CSV(w, s)
	}
	return digest.Of(s, true).WriteText(w)
}
