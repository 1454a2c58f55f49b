package main

import (
	"bufio"
	"errors"
	"fmt"
	"image/png"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/periodize/periodize/formats/grid"
	"github.com/periodize/periodize/internal/cli"
	"github.com/periodize/periodize/stages/render/internal/field"
	"github.com/periodize/periodize/stages/render/internal/flat"
	"github.com/periodize/periodize/stages/render/internal/vti"
)

// fieldName matches the names of the files that solve --fields writes: stem, load and quantity.
var fieldName = regexp.MustCompile(`^(.*)-([xyz])-(temperature|gradient|flux)\.npy$`)

// namedField is a field with what its file's name says.
type namedField struct {
	*field.Field
	quantity, load string // "field" and "" for a file that solve did not name
}

func openField(path string, in *bufio.Reader) (f namedField, err error) {
	f.quantity = "field"
	if m := fieldName.FindStringSubmatch(path); m != nil {
		f.load, f.quantity = m[2], m[3]
	}
	f.Field, err = field.Open(in, f.quantity == "temperature")
	return f, err
}

func (f namedField) array() vti.Array {
	return vti.Array{Name: strings.TrimSuffix(f.quantity+"_"+f.load, "_"), ItemBytes: f.ItemBytes, Components: f.Components, Data: f}
}

func (c *command) writeField(w io.Writer, path string, in *bufio.Reader) error {
	f, err := openField(path, in)
	switch {
	case err != nil:
		return err
	case c.format() == pngFormat:
		return c.drawField(w, f)
	case c.format() != vtiFormat:
		return errors.New("holds floats, so it is a field, which goes to .png or .vti; labels that were saved as floats go through ingest")
	}
	var cell []float64
	for _, voxels := range f.Shape {
		cell = append(cell, float64(voxels))
	}
	return vti.Write(w, f.Shape, cell, []vti.Array{f.array()})
}

func (c *command) drawField(w io.Writer, f namedField) error {
	plane, err := c.plane(f.Shape)
	if err != nil {
		return err
	}
	title, component := f.quantity, 0
	if c.Component != nil {
		title, component = fmt.Sprintf("%s, %s component", title, *c.Component), strings.Index("xyz", *c.Component)
		if f.Components == 1 || component >= f.Components {
			return cli.Usagef("has no %s component; leave out --component", *c.Component)
		}
	} else if f.Components > 1 {
		title, component = title+", magnitude", field.Magnitude
	}
	if f.load != "" {
		title += ", load along " + f.load
	}
	values, err := f.Section(plane, component)
	if err != nil {
		return err
	}
	bounds := flat.Fit(float64(plane.Width()), float64(plane.Height()), c.pixels())
	return png.Encode(w, flat.Field(values, plane.Width(), bounds, fmt.Sprintf("%s      %v", title, plane)))
}

// openFields opens the fields of a grid. The place is their folder, or that
// joined with their stem, or "" for none. Call closeAll even after an error.
func openFields(place string, g *grid.Grid) (arrays []vti.Array, closeAll func(), err error) {
	var files []*os.File
	closeAll = func() {
		for _, file := range files {
			file.Close()
		}
	}
	paths, err := listFields(place, g.Sample)
	if err != nil {
		return nil, closeAll, err
	}
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return nil, closeAll, err
		}
		files = append(files, file)
		f, err := openField(path, bufio.NewReader(file))
		if err != nil {
			return nil, closeAll, fmt.Errorf("%s: %w", path, err)
		}
		if !slices.Equal(f.Shape, g.Shape) {
			return nil, closeAll, fmt.Errorf("%s has %v voxels and the grid %v; render the grid that was solved", path, f.Shape, g.Shape)
		}
		arrays = append(arrays, f.array())
	}
	return arrays, closeAll, nil
}

func listFields(place string, sample int64) (paths []string, err error) {
	if place == "" {
		return nil, nil
	}
	dir, stem := place, fmt.Sprint("sample", sample)
	if _, err := os.Stat(place); errors.Is(err, fs.ErrNotExist) && strings.HasPrefix(filepath.Base(place)+"_", stem+"_") {
		dir, stem = filepath.Dir(place), filepath.Base(place)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fmt.Errorf("%w; --fields takes the folder that solve --fields wrote", err)
	}
	for _, entry := range entries {
		if m := fieldName.FindStringSubmatch(entry.Name()); m != nil && m[1] == stem {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	if paths == nil {
		return nil, fmt.Errorf("%s holds no field such as %s-x-flux.npy; write them with solve --fields", dir, stem)
	}
	return paths, nil
}
