package sizes

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/periodize/periodize/internal/decimal"
	"github.com/periodize/periodize/internal/textfile"
)

// The limits of a table, and of any length.
const (
	MaxRows   = 10_000
	MinLength = 1e-9
	MaxLength = 1e9
)

// Names of the column of shares, without separators.
var (
	byNumber = []string{"share", "number", "count", "frequency", "numbershare", "numberfraction"}
	byVolume = []string{"volume", "area", "mass", "volumeshare", "volumefraction", "areashare", "areafraction", "massfraction"}
)

// ReadTable reads sizes and their shares, which need not sum to 1. The power is that of [Law]: 1 means
// lengths of fibres, and 2 or 3 diameters.
func ReadTable(r io.Reader, power int) (*Table, error) {
	sizeNames := []string{"size", "diameter"}
	if power == 1 {
		sizeNames[1] = "length"
	}
	shareNames := slices.Concat(byNumber, byVolume)
	rows, err := textfile.NewTable(r, func(names []string) bool {
		return len(columns(names, sizeNames)) > 0 && len(columns(names, shareNames)) > 0
	})
	if errors.Is(err, textfile.ErrNoHeader) {
		return nil, fmt.Errorf(`%w: name two columns, %q and either "share" (by number) or "volume"`, err, sizeNames[1])
	} else if err != nil {
		return nil, err
	}
	size, share := columns(rows.Names(), sizeNames), columns(rows.Names(), shareNames)
	for _, found := range [][]int{size, share} {
		if len(found) > 1 {
			return nil, fmt.Errorf("columns %q and %q say the same thing: keep one", rows.Names()[found[0]], rows.Names()[found[1]])
		}
	}
	shares, err := readShares(rows, size[0], share[0])
	if err != nil {
		return nil, err
	}
	return newTable(shares, len(columns(rows.Names(), byVolume)) > 0, power)
}

// columns returns the positions of the names that are among the wanted ones.
func columns(names, wanted []string) (found []int) {
	separators := strings.NewReplacer(" ", "", "_", "", "-", "", "%", "")
	for c, name := range names {
		if slices.Contains(wanted, separators.Replace(name)) {
			found = append(found, c)
		}
	}
	return found
}

// readShares returns the share of each size that has one.
func readShares(rows *textfile.Table, sizeColumn, shareColumn int) (map[float64]float64, error) {
	shares := map[float64]float64{}
	for n := 0; ; n++ {
		if err := rows.Next(); errors.Is(err, io.EOF) {
			return shares, nil
		} else if err != nil {
			return nil, err
		}
		size, err := rows.Number(sizeColumn)
		if err != nil {
			return nil, err
		}
		share, err := rows.Number(shareColumn)
		switch {
		case err != nil:
			return nil, err
		case n == MaxRows:
			return nil, fmt.Errorf("more than %d rows: merge them into classes", MaxRows)
		case share == 0:
		case share < 1e-100 || share > 1e100:
			return nil, fmt.Errorf("line %d: share %g must be 0, or between 1e-100 and 1e100", rows.Line(), share)
		case size < MinLength || size > MaxLength:
			return nil, fmt.Errorf("line %d: size %g must be between %g and %g", rows.Line(), size, MinLength, MaxLength)
		default:
			shares[size] += share
		}
	}
}

// newTable rounds the shares, so that percentages and fractions give the same law to the last bit.
func newTable(shares map[float64]float64, ofVolume bool, power int) (*Table, error) {
	if len(shares) == 0 {
		return nil, errors.New("no size has a share above 0")
	}
	table, total := &Table{power: power}, 0.0
	for _, size := range slices.Backward(slices.Sorted(maps.Keys(shares))) {
		share := shares[size]
		if ofVolume {
			share /= math.Pow(size, float64(power))
		}
		table.classes = append(table.classes, Class{size, share})
		total += share
	}
	for c := range table.classes {
		table.classes[c].Share = decimal.Round(table.classes[c].Share/total, 12)
	}
	return table, nil
}
