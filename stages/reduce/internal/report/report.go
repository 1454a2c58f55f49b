// Package report writes a summary as one HTML page that needs no other file, script or network.
package report

import (
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"slices"

	"github.com/periodize/periodize/stages/reduce/internal/digest"
	"github.com/periodize/periodize/stages/reduce/internal/summary"
)

var (
	//go:embed page.html
	pageText string
	//go:embed page.css
	pageStyle string
)

// A Cover is what the user adds to a report.
type Cover struct {
	Title    string // by default, what was averaged
	Notes    []string
	Pictures []Picture
	Version  string // of the program
}

type page struct {
	Cover      Cover
	Style      template.CSS
	Answers    []answer
	Unanswered int // cases beyond those that have an answer at the top
	digest.Digest
	Plots, Histograms []figure
	Omitted           int // figures beyond the limit
	Settings          []settingLine
	Commands          string
	Records           summary.Number
}

// Write writes the report of s. Equal summaries give equal bytes.
func Write(w io.Writer, s *summary.Summary, cover Cover) error {
	p := page{
		Cover: cover, Style: template.CSS(pageStyle), Digest: digest.Of(s, false),
		Settings: settingLines(s), Commands: commands(s),
	}
	if cover.Title == "" {
		p.Cover.Title = title(s)
	}
	for _, row := range s.Rows {
		if !row.IsLimit() {
			p.Records += summary.Number(row.N + row.Nulls)
		}
	}
	p.Answers = answers(s)
	if len(p.Answers) > mostAnswers {
		p.Answers, p.Unanswered = p.Answers[:mostAnswers], len(p.Answers)-mostAnswers
	}
	var err error
	if p.Plots, err = p.draw(slices.Concat(meanPlots(s), errorPlots(s), autocorrelationPlots(s))); err != nil {
		return err
	}
	if p.Histograms, err = p.draw(histograms(s)); err != nil {
		return err
	}
	layout, err := template.New("page").Funcs(template.FuncMap{"count": digest.Count, "cells": cells}).Parse(pageText)
	if err != nil {
		return err
	}
	return layout.Execute(w, p)
}

func dataURL(mediaType string, content []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(content))
}
