package tiff

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// stack is what ImageJ, OME or tifffile say of a file in its first ImageDescription.
type stack struct {
	images int       // 0 if not told
	axes   []float64 // lengths of the axes that the pages run over: channel, slice, time
	depth  float64   // distance between slices; 0 if not told
}

var property = regexp.MustCompile(`(\w+)="?([-+.\deE]+)`)

func parseDescription(text string, l *layout) stack {
	values := map[string]float64{}
	for _, m := range property.FindAllStringSubmatch(text, -1) {
		if _, seen := values[m[1]]; !seen {
			values[m[1]], _ = strconv.ParseFloat(m[2], 64)
		}
	}
	switch {
	case strings.HasPrefix(text, "ImageJ="):
		return stack{imageCount(values["images"]), []float64{values["channels"], values["slices"], values["frames"]}, values["spacing"]}
	case strings.Contains(text, "<OME"):
		return stack{axes: []float64{values["SizeC"] / float64(l.channels), values["SizeZ"], values["SizeT"]}}
	}
	var shaped struct {
		Shape     []float64
		Truncated bool
	}
	pageAxes := 2
	if l.interleaved*l.planes > 1 {
		pageAxes++
	}
	if json.Unmarshal([]byte(text), &shaped) != nil || len(shaped.Shape) <= pageAxes {
		return stack{}
	}
	if last := len(shaped.Shape) - 1; shaped.Shape[last] == 1 && l.Width > 1 {
		shaped.Shape = shaped.Shape[:last] // one sample to a pixel
	}
	s := stack{axes: shaped.Shape[:len(shaped.Shape)-pageAxes]}
	if shaped.Truncated {
		images := 1.0
		for _, length := range s.axes {
			images *= length
		}
		s.images = imageCount(images)
	}
	return s
}

func imageCount(claimed float64) int { return int(max(0, min(claimed, 1<<30))) }

// applyDescription refuses pages that are not the slices of one volume, and
// finds the images of a stack that has a directory for its first alone, as
// ImageJ writes beyond 4 GB.
func (f *File) applyDescription() error {
	d, err := f.source.directory(f.pages[0].directory)
	if err != nil {
		return err
	}
	l, err := newLayout(d, 0)
	if err != nil {
		return err
	}
	s := parseDescription(d.text(tagDescription), l)
	if x, y := d.ratio(tagXResolution), d.ratio(tagYResolution); s.depth > 0 && x > 0 && y > 0 {
		f.Spacing = []float64{1 / x, 1 / y, s.depth}
	}
	long := 0
	for _, length := range s.axes {
		if length > 1 {
			long++
		}
	}
	switch {
	case d.err != nil:
		return d.err
	case long > 1:
		return fmt.Errorf("this is a hyperstack, whose pages run over %d of channel, slice and time; save one channel at one time", long)
	case s.images <= len(f.pages):
		return nil
	case s.images > MaxEdge:
		return fmt.Errorf("it claims %d images, and the limit is %d; save a part of the stack", s.images, MaxEdge)
	}
	imageBytes := uint64(l.planes * l.Height * l.rowBytes())
	if len(f.pages) > 1 || l.tiled || l.compression.code != uncompressed || !f.source.holds(l.offsets[0], imageBytes*uint64(s.images)) {
		return fmt.Errorf("it announces %d images and does not hold them all: %w", s.images, errCut)
	}
	for i := 1; i < s.images; i++ {
		f.pages = append(f.pages, page{f.pages[0].directory, uint64(i) * imageBytes})
	}
	return nil
}
