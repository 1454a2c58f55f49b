package studyfile

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/BurntSushi/toml"

	"github.com/periodize/periodize/internal/textfile"
)

var (
	stages = []string{"gen", "voxelize", "ingest", "solve", "measure", "reduce", "render"}
	// rivals lists, for a stage, those that cannot share a pipe with it.
	rivals = map[string][]string{
		"gen": {"ingest"}, "voxelize": {"ingest"}, "ingest": {"gen", "voxelize"},
		"solve": {"measure"}, "measure": {"solve"},
	}
	keepable   = []string{"particles", "grids"}
	sharedKeys = slices.Concat([]string{"samples", "precision", "keep"}, stages)
)

// Read returns the cases of a study file. It checks all but the stages' keys, which the stages know.
func Read(r io.Reader) ([]Case, error) {
	top, err := decode(r)
	if err != nil {
		return nil, err
	}
	base, err := draft{Case: Case{Keep: keepable}, sections: map[string]Section{}}.with(top, "case")
	if err != nil {
		return nil, err
	}
	if !top.has("case") {
		only, err := base.finish(0)
		if err != nil {
			return nil, err
		}
		return []Case{only}, new(size).add(only, 0)
	}
	tables, err := caseTables(top)
	if err != nil {
		return nil, err
	}
	var cases []Case
	var total size
	for _, t := range tables {
		c, err := readCase(base, t, cases)
		if err != nil {
			return nil, err
		}
		if err := total.add(c, t.line("name")); err != nil {
			return nil, err
		}
		cases = append(cases, c)
	}
	return cases, nil
}

func decode(r io.Reader) (table, error) {
	content, err := io.ReadAll(io.LimitReader(textfile.Decode(r), MaxBytes+1))
	if err != nil {
		return table{}, err
	}
	if len(content) > MaxBytes {
		return table{}, fmt.Errorf("longer than the %d KiB that a study file may have", MaxBytes>>10)
	}
	text := string(content)
	for i, line := range strings.Split(text, "\n") {
		if !utf8.ValidString(line) {
			return table{}, ErrorAt(i+1, "not UTF-8: save the file in that encoding")
		}
	}
	statements, err := splitStatements(text)
	if err != nil {
		return table{}, err
	}
	var top table
	if _, err := toml.Decode(text, &top.values); err != nil {
		if syntax, ok := errors.AsType[toml.ParseError](err); ok {
			return top, ErrorAt(syntax.Position.Line, "not TOML: %s", syntax.Message)
		}
		return top, err
	}
	if len(top.values) == 0 {
		return top, errors.New("the study is empty: `study show quick` prints one to start from")
	}
	top.lines = locate(statements)
	return top, nil
}

func caseTables(top table) ([]table, error) {
	listed, _ := top.values["case"].([]map[string]any)
	inline, _ := top.values["case"].([]any)
	for _, element := range inline {
		if values, ok := element.(map[string]any); ok {
			listed = append(listed, values)
		}
	}
	if len(listed) == 0 || len(listed) < len(inline) {
		return nil, top.errorAt("case", "each case starts with [[case]], in two pairs of brackets")
	}
	tables := make([]table, len(listed))
	for i, values := range listed {
		tables[i] = top.child(values, "case", strconv.Itoa(i))
	}
	return tables, nil
}

func readCase(base draft, t table, earlier []Case) (Case, error) {
	d, err := base.with(t, "name")
	if err != nil {
		return Case{}, err
	}
	d.Name, _ = t.values["name"].(string)
	switch {
	case strings.TrimSpace(d.Name) == "":
		return Case{}, t.errorAt("name", `a case needs a name, as in name = "spheres"`)
	case strings.ContainsFunc(d.Name, unicode.IsControl):
		return Case{}, t.errorAt("name", "the name %q holds a control character", d.Name)
	case slices.ContainsFunc(earlier, func(c Case) bool { return c.Name == d.Name }):
		return Case{}, t.errorAt("name", "an earlier case is also named %q", d.Name)
	}
	return d.finish(t.line("name"))
}

// A draft is a case whose sections are not yet arranged in a pipe.
type draft struct {
	Case
	sections map[string]Section
}

// with returns the draft with the changes that t makes. Besides the shared keys, t may hold ownKey.
func (d draft) with(t table, ownKey string) (draft, error) {
	if err := t.allowOnly(append(slices.Clone(sharedKeys), ownKey)); err != nil {
		return d, err
	}
	if err := d.setGoal(t); err != nil {
		return d, err
	}
	if err := d.setKeep(t); err != nil {
		return d, err
	}
	d.sections = maps.Clone(d.sections)
	for _, stage := range stages {
		if !t.has(stage) {
			continue
		}
		for _, rival := range rivals[stage] {
			if t.has(rival) {
				return d, t.errorAt(rival, "[%s] and [%s] cannot share a pipe: give each its own [[case]]", stage, rival)
			}
			delete(d.sections, rival)
		}
		section, err := d.sections[stage].with(t, stage)
		if err != nil {
			return d, err
		}
		d.sections[stage] = section
	}
	return d, nil
}

func (d *draft) setGoal(t table) error {
	switch {
	case t.has("samples") && t.has("precision"):
		return t.errorAt("precision", "give samples or precision, not both")
	case t.has("samples"):
		samples, _ := t.number("samples")
		if !(samples >= 1 && samples <= MaxSamples) || samples != math.Trunc(samples) {
			return t.errorAt("samples", "samples must be a whole number from 1 to %d, without quotes", MaxSamples)
		}
		d.Samples, d.Precision = int64(samples), 0
	case t.has("precision"):
		precision, _ := t.number("precision")
		if !(precision > 0 && precision < 1) {
			return t.errorAt("precision", "precision must be a number between 0 and 1, as in 1e-3")
		}
		d.Samples, d.Precision = 0, precision
	}
	return nil
}

func (d *draft) setKeep(t table) error {
	if !t.has("keep") {
		return nil
	}
	d.Keep = nil
	for _, element := range t.list("keep") {
		kind := fmt.Sprint(element)
		if !slices.Contains(keepable, kind) && kind != "records" { // which are always kept
			return t.errorAt("keep", "%s", Unknown("artifact", kind, keepable))
		}
		d.Keep = append(d.Keep, kind)
	}
	return nil
}

func (d draft) finish(line int) (Case, error) {
	section := func(stage string) Section {
		s := d.sections[stage]
		s.Stage = stage
		return s
	}
	if _, scan := d.sections["ingest"]; scan {
		d.Pipe, d.Samples, d.Precision = []Section{section("ingest")}, 0, 0
	} else if d.Samples == 0 && d.Precision == 0 {
		return Case{}, ErrorAt(line, "say how much to compute, above the first section: samples = 100, or precision = 1e-3")
	} else {
		d.Pipe = []Section{section("gen"), section("voxelize")}
	}
	if _, measured := d.sections["measure"]; measured {
		d.Pipe = append(d.Pipe, section("measure"))
	} else {
		d.Pipe = append(d.Pipe, section("solve"))
	}
	d.Reduce, d.Render = section("reduce"), section("render")
	return d.Case, nil
}

// with returns the section with the changes that parent makes to it.
func (s Section) with(parent table, stage string) (Section, error) {
	values, ok := parent.values[stage].(map[string]any)
	if !ok {
		return s, parent.errorAt(stage, "%s is a section: write [%s], and its keys below", stage, stage)
	}
	t := parent.child(values, stage)
	s.Line = parent.line(stage)
	s.Options = slices.DeleteFunc(slices.Clone(s.Options), func(o Option) bool { return t.has(o.Key) })
	if len(s.Options)+len(values) > maxKeys {
		return s, parent.errorAt(stage, "[%s] has more than %d keys", stage, maxKeys)
	}
	for _, key := range t.keys() {
		if key == "command" {
			s.Command, _ = values[key].(string)
			if strings.TrimSpace(s.Command) == "" && values[key] != false {
				return s, t.errorAt(key, `command must be one string, as in command = "./my-solver"`)
			}
			continue
		}
		option, err := t.option(key)
		if err != nil {
			return s, err
		}
		s.Options = append(s.Options, option)
	}
	return s, nil
}
