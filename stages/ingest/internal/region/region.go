// Package region cuts boxes and tiles out of a volume.
package region

import (
	"fmt"
	"iter"
	"math"
	"strconv"
	"strings"
)

// MaxTiles bounds the number of tiles in all.
const MaxTiles = 1 << 20

// toEnd stands for the end of a range that was left open.
const toEnd = math.MaxInt

// Box is the voxels from Min up to, but without, Max, along x, y and z. In two
// dimensions z runs from 0 to 1.
type Box struct{ Min, Max [3]int }

// Whole is the box of all voxels of a shape with two or three edges.
func Whole(shape []int) Box {
	b := Box{Max: [3]int{1, 1, 1}}
	copy(b.Max[:], shape)
	return b
}

// Shape is the box's edges in voxels.
func (b Box) Shape() [3]int {
	return [3]int{b.Max[0] - b.Min[0], b.Max[1] - b.Min[1], b.Max[2] - b.Min[2]}
}

// Voxels counts the voxels in the box.
func (b Box) Voxels() int {
	s := b.Shape()
	return s[0] * s[1] * s[2]
}

// Ranges spells the box's first dimensions as ParseCrop reads them.
func (b Box) Ranges(dimensions int) string {
	ranges := make([]string, dimensions)
	for a := range ranges {
		ranges[a] = fmt.Sprintf("%d:%d", b.Min[a], b.Max[a])
	}
	return strings.Join(ranges, ",")
}

// Rows yields the box's rows out of labels, which have the given shape, with x fastest.
func (b Box) Rows(labels []uint8, shape [3]int) iter.Seq[[]uint8] {
	return func(yield func([]uint8) bool) {
		for z := b.Min[2]; z < b.Max[2]; z++ {
			for y := b.Min[1]; y < b.Max[1]; y++ {
				if row := labels[(z*shape[1]+y)*shape[0]:]; !yield(row[b.Min[0]:b.Max[0]]) {
					return
				}
			}
		}
	}
}

// Crop is a half-open range for each of the first axes. Other axes stay whole.
type Crop [][2]int

// ParseCrop reads X0:X1,Y0:Y1[,Z0:Z1]. Either end of a range may be left out.
func ParseCrop(text string) (Crop, error) {
	var crop Crop
	for field := range strings.SplitSeq(text, ",") {
		from, to, found := strings.Cut(field, ":")
		r := [2]int{parseEnd(from, 0), parseEnd(to, toEnd)}
		if !found || r[0] < 0 || r[1] <= r[0] {
			return nil, fmt.Errorf("%q is not a range of voxels such as 0:100, which counts from 0 and leaves out its end", field)
		}
		crop = append(crop, r)
	}
	if len(crop) != 2 && len(crop) != 3 {
		return nil, fmt.Errorf("give two or three ranges, as in 0:100,0:100,50:150, not %d", len(crop))
	}
	return crop, nil
}

// parseEnd returns open for no text, and -1 for what is not a whole number.
func parseEnd(text string, open int) int {
	if text = strings.TrimSpace(text); text == "" {
		return open
	}
	n, err := strconv.Atoi(text)
	if err != nil {
		return -1
	}
	return n
}

// Within is the box that the crop leaves of a shape.
func (c Crop) Within(shape []int) (Box, error) {
	box := Whole(shape)
	if len(c) > len(shape) {
		return box, fmt.Errorf("--crop has %d ranges, but the image has %d dimensions", len(c), len(shape))
	}
	for a, r := range c {
		if r[1] == toEnd {
			r[1] = shape[a]
		}
		if r[0] >= shape[a] || r[1] > shape[a] {
			return box, fmt.Errorf("--crop reaches outside the image along %c; keep within %s", "xyz"[a], Whole(shape).Ranges(len(shape)))
		}
		box.Min[a], box.Max[a] = r[0], r[1]
	}
	return box, nil
}

// Tiles cuts n equal boxes along each edge of a shape, and lists them with x
// fastest. What does not divide is left over at the far faces.
func Tiles(shape []int, n int) ([]Box, error) {
	edge, counts := [3]int{1, 1, 1}, [3]int{1, 1, 1}
	for a, length := range shape {
		if n > length {
			return nil, fmt.Errorf("--tiles %d is more than the %d voxels along %c; ask for fewer", n, length, "xyz"[a])
		}
		edge[a], counts[a] = length/n, n
	}
	total := counts[0] * counts[1] * counts[2]
	if total > MaxTiles {
		return nil, fmt.Errorf("--tiles %d makes %d tiles, and the limit is %d; ask for fewer", n, total, MaxTiles)
	}
	tiles := make([]Box, total)
	for i := range tiles {
		for a, position := range [3]int{i % n, i / n % n, i / n / n} {
			tiles[i].Min[a], tiles[i].Max[a] = position*edge[a], (position+1)*edge[a]
		}
	}
	return tiles, nil
}
