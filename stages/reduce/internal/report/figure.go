package report

import (
	"html/template"
	"regexp"
	"strings"

	"github.com/periodize/periodize/stages/reduce/internal/chart"
	"github.com/periodize/periodize/stages/reduce/internal/digest"
)

// mostFigures bounds the plots, and the histograms, so that the page stays fit to be sent.
const mostFigures = 64

// A figure is a chart with its words. Its Subject says which rows it shows, unless that is all.
type figure struct {
	Title, Subject, Caption string
	chart                   chart.Chart

	SVG      template.HTML
	Download template.URL
}

var unfitForFileNames = regexp.MustCompile(`[^a-z0-9.]+`)

// FileName returns the name under which the figure is saved.
func (f figure) FileName() string {
	name := strings.Trim(unfitForFileNames.ReplaceAllString(strings.ToLower(f.Title+" "+f.Subject), "-"), "-.")
	return name[:min(len(name), 100)] + ".svg"
}

// draw returns the figures that have something to show, drawn.
func (p *page) draw(figures []figure) (drawn []figure, err error) {
	for i, f := range figures {
		if len(drawn) == mostFigures {
			p.Omitted += len(figures) - i
			break
		}
		f.chart.X.Label, f.chart.Y.Label = digest.Printable(f.chart.X.Label), digest.Printable(f.chart.Y.Label)
		for i, curve := range f.chart.Curves {
			f.chart.Curves[i].Name = digest.Printable(curve.Name)
		}
		svg, err := f.chart.SVG()
		if err != nil {
			return nil, err
		}
		if svg != nil {
			// The SVG writer has escaped all text.
			f.SVG, f.Download = template.HTML(svg), dataURL("image/svg+xml", svg)
			drawn = append(drawn, f)
		}
	}
	return drawn, nil
}
