package scan

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/periodize/periodize/stages/ingest/internal/pixel"
)

// sliceExtensions lists the names of slices. A later group counts only where
// the earlier are absent, as instruments leave such previews beside their data.
var sliceExtensions = [][]string{{".tif", ".tiff", ".png"}, {".bmp"}, {".jpg", ".jpeg"}}

// folder is one file for each slice.
type folder struct {
	path  string
	names []string
}

// OpenFolder stacks the images in a folder in natural order, so that 2 comes before 10.
func OpenFolder(path string) (*Scan, error) {
	names, err := listSlices(path)
	if err != nil {
		return nil, err
	}
	if len(names) > MaxEdge {
		return nil, fmt.Errorf("holds %d slices, and the limit is %d", len(names), MaxEdge)
	}
	slices.SortFunc(names, compareNatural)
	s, err := fromStack(folder{path, names})
	if err != nil {
		return nil, err
	}
	s.Warning = checkNumbering(names)
	return s, nil
}

func listSlices(path string) ([]string, error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	for _, extensions := range sliceExtensions {
		var names []string
		for _, e := range entries {
			hidden := strings.HasPrefix(e.Name(), ".") // such as the ._ files of macOS
			if !hidden && !e.IsDir() && slices.Contains(extensions, strings.ToLower(filepath.Ext(e.Name()))) {
				names = append(names, e.Name())
			}
		}
		if names != nil {
			return names, nil
		}
	}
	return nil, errors.New("holds no TIFF, PNG, BMP or JPEG file; name the folder of the slices, or a file")
}

var (
	digitsOrText = regexp.MustCompile(`\d+|\D+`)
	lastNumber   = regexp.MustCompile(`^(.*?)(\d+)(\D*)$`)
)

// compareNatural orders names without regard to case, and their runs of digits by value.
func compareNatural(a, b string) int {
	split := func(name string) []string {
		return digitsOrText.FindAllString(strings.ToLower(strings.TrimSuffix(name, filepath.Ext(name))), -1)
	}
	return cmp.Or(slices.CompareFunc(split(a), split(b), comparePart), cmp.Compare(a, b))
}

func comparePart(a, b string) int {
	if isDigit := func(c byte) bool { return '0' <= c && c <= '9' }; !isDigit(a[0]) || !isDigit(b[0]) {
		return cmp.Compare(a, b)
	}
	a, b = strings.TrimLeft(a, "0"), strings.TrimLeft(b, "0")
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

// checkNumbering describes the first place where sorted names stop being one
// evenly numbered series, which hints at a lost slice or a stray picture.
func checkNumbering(names []string) string {
	firstStep := 0
	for i := 1; i < len(names); i++ {
		before, after := lastNumber.FindStringSubmatch(names[i-1]), lastNumber.FindStringSubmatch(names[i])
		if before == nil || after == nil || !strings.EqualFold(before[1], after[1]) {
			return fmt.Sprintf("%s and %s are not named as one series, but are stacked as neighbours", names[i-1], names[i])
		}
		from, _ := strconv.Atoi(before[2])
		to, _ := strconv.Atoi(after[2])
		if i == 1 {
			firstStep = to - from
		}
		if to-from != firstStep || to == from {
			return fmt.Sprintf("the slices are not evenly numbered around %s and %s; is one missing or doubled?", names[i-1], names[i])
		}
	}
	return ""
}

func (f folder) Pages() int { return len(f.names) }

func (f folder) Name(i int) string { return f.names[i] }

func (f folder) Format(i int) (format pixel.Format, err error) {
	err = f.withSlice(i, func(s stack) error {
		format, err = s.Format(0)
		return err
	})
	return format, err
}

func (f folder) Read(i int, visit pixel.Visitor) error {
	return f.withSlice(i, func(s stack) error { return s.Read(0, visit) })
}

func (f folder) withSlice(i int, use func(stack) error) error {
	file, err := os.Open(filepath.Join(f.path, f.names[i]))
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	images, err := openImages(io.NewSectionReader(file, 0, info.Size()))
	if err != nil {
		return err
	}
	if images.Pages() > 1 {
		return fmt.Errorf("is a stack of %d pages and not one slice; give this file to ingest, in place of its folder", images.Pages())
	}
	return use(images)
}
