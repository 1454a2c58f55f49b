package pixel

// Format describes an image.
type Format struct {
	Width, Height int
	Type          Type
	// Palette is the colour that a viewer shows for each stored value, as
	// 0xRRGGBB. It is nil where the values are not indices.
	Palette []uint32
	// Inverted says that a viewer shows 0 as white.
	Inverted bool
}

// Run is a stretch of neighbouring pixels in one row of an image.
type Run struct {
	X, Y int // of the first pixel
	// Channels holds the grey values alone, or red, green and blue.
	Channels [][]float64
}

// Visitor takes the runs of an image in turn, and stops the reading by
// returning an error. It may change a run's values, but must not keep them.
type Visitor func(Run) error

// NewChannels makes room for the values of a run.
func NewChannels(count, length int) [][]float64 {
	channels := make([][]float64, count)
	for c := range channels {
		channels[c] = make([]float64, length)
	}
	return channels
}
