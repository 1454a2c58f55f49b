package tiff

import (
	"fmt"

	"github.com/periodize/periodize/stages/ingest/internal/pixel"
)

// Values of Predictor.
const (
	noPredictor         = 1
	horizontalPredictor = 2 // TIFF 6.0, section 14
	floatPredictor      = 3 // Adobe's TIFF Technical Note 3
)

func checkPredictor(predictor int, t pixel.Type) error {
	if predictor == noPredictor || predictor == horizontalPredictor && t.Bits%8 == 0 || predictor == floatPredictor && t.Kind == pixel.Float {
		return nil
	}
	return fmt.Errorf("predictor %d is not read for %v; save the image without one", predictor, t)
}

// undoPredictor turns the differences in d.row back into values.
func (d *decoder) undoPredictor() {
	size := d.Type.Bits / 8
	switch d.predictor {
	case horizontalPredictor:
		accumulate(d.row, size, d.interleaved, d.Type.BigEndian)
	case floatPredictor:
		// The row holds every value's most significant byte, then every
		// value's next, and so on, and the differences are between bytes.
		accumulate(d.row, 1, d.interleaved, false)
		copy(d.scratch, d.row)
		count := len(d.row) / size
		for rank := range size {
			place := bytePlace(size-1-rank, size, d.Type.BigEndian)
			for i, b := range d.scratch[rank*count:][:count] {
				d.row[i*size+place] = b
			}
		}
	}
}

// accumulate adds to each integer of size bytes the one lag places before it.
func accumulate(row []byte, size, lag int, bigEndian bool) {
	back := lag * size
	for i := back; i < len(row); i += size {
		carry := 0
		for significance := range size {
			j := i + bytePlace(significance, size, bigEndian)
			carry += int(row[j]) + int(row[j-back])
			row[j], carry = byte(carry), carry>>8
		}
	}
}

// bytePlace is where a value keeps its byte of weight 256^significance.
func bytePlace(significance, size int, bigEndian bool) int {
	if bigEndian {
		return size - 1 - significance
	}
	return significance
}
