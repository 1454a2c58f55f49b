package fft

import "github.com/periodize/periodize/internal/simd"

// ScratchRows returns the rows of scratch space that are enough for a plan of each length.
func ScratchRows(lengths ...int) (rows int) {
	for _, n := range lengths {
		if _, rough := factor(n); rough > 1 {
			rows = max(rows, chirpLen(rough))
		}
	}
	return rows
}

// Rounding returns an allowance for the relative error in a quadratic form of a transform.
func Rounding[T simd.Float](lengths ...int) float64 {
	unit := 0x1p-53
	if simd.SizeOf[T]() == 4 {
		unit = 0x1p-24
	}
	return 4 * unit
}
