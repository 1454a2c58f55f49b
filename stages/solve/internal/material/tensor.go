// Package material describes how each phase conducts.
package material

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A Tensor is symmetric, with its entries in the order of [EntryNames].
type Tensor [6]float64

// EntryNames is the order of Voigt.
var EntryNames = [6]string{"xx", "yy", "zz", "yz", "xz", "xy"}

// A Vector has the components x, y and z.
type Vector [3]float64

// Entry returns where row a and column b stand in a Tensor.
func Entry(a, b int) int {
	if a == b {
		return a
	}
	return 6 - a - b
}

// Isotropic returns k times the identity.
func Isotropic(k float64) Tensor { return Tensor{k, k, k} }

// IsIsotropic reports whether t is a multiple of the identity.
func (t Tensor) IsIsotropic() bool { return t == Isotropic(t[0]) }

// IsDiagonal reports whether the principal axes of t are those of the grid.
func (t Tensor) IsDiagonal() bool { return t == Tensor{t[0], t[1], t[2]} }

// Insulates reports whether t is zero.
func (t Tensor) Insulates() bool { return t == Tensor{} }

// Apply returns t·v.
func (t Tensor) Apply(v Vector) (product Vector) {
	for a := range v {
		for b := range v {
			product[a] += t[Entry(a, b)] * v[b]
		}
	}
	return product
}

// Along returns v·t·v.
func (t Tensor) Along(v Vector) float64 { return v.Dot(t.Apply(v)) }

// Dot returns the scalar product.
func (v Vector) Dot(w Vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

// Extremes returns the least and the greatest eigenvalue.
func (t Tensor) Extremes() (least, greatest float64) {
	if t.IsDiagonal() {
		return slices.Min(t[:3]), slices.Max(t[:3])
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(3, []float64{t[0], t[5], t[4], t[5], t[1], t[3], t[4], t[3], t[2]}), false) {
		return math.NaN(), math.NaN()
	}
	values := eigen.Values(nil)
	return values[0], values[2]
}

// InPlane returns the part of t that a two-dimensional cell sees. Its zz repeats xx, so that it adds
// nothing to the range of eigenvalues.
func (t Tensor) InPlane() Tensor { return Tensor{t[0], t[1], t[0], 0, 0, t[5]} }

// Permuted returns t in a frame whose axis a is the old axis order[a].
func (t Tensor) Permuted(order [3]int) (turned Tensor) {
	for a := range order {
		for b := range order {
			turned[Entry(a, b)] = t[Entry(order[a], order[b])]
		}
	}
	return turned
}

// Mirrored returns t as seen in mirrors across the axes whose bits are set.
func (t Tensor) Mirrored(axes int) Tensor {
	for a := range 3 {
		if b := (a + 1) % 3; axes>>a&1 != axes>>b&1 {
			t[Entry(a, b)] = -t[Entry(a, b)]
		}
	}
	return t
}
