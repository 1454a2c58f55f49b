//nolint:unconvert // the conversions forbid fused multiply-adds
package geometry

import "math"

// Float is either precision.
type Float interface{ float32 | float64 }

// A Vector is a point or a direction. In two dimensions Z is 0.
//
// Every product is converted to T, which stops the compiler from fusing it with a sum. So kernels
// written with these methods give the same bits as their assembly.
type Vector[T Float] struct{ X, Y, Z T }

// The two precisions of a Vector.
type (
	Vec   = Vector[float64]
	Vec32 = Vector[float32]
)

// Add returns v + w.
func (v Vector[T]) Add(w Vector[T]) Vector[T] { return Vector[T]{v.X + w.X, v.Y + w.Y, v.Z + w.Z} }

// Sub returns v − w.
func (v Vector[T]) Sub(w Vector[T]) Vector[T] { return Vector[T]{v.X - w.X, v.Y - w.Y, v.Z - w.Z} }

// Scale returns s·v.
func (v Vector[T]) Scale(s T) Vector[T] { return Vector[T]{T(s * v.X), T(s * v.Y), T(s * v.Z)} }

// Times returns the product component by component.
func (v Vector[T]) Times(w Vector[T]) Vector[T] {
	return Vector[T]{T(v.X * w.X), T(v.Y * w.Y), T(v.Z * w.Z)}
}

// Dot returns v·w.
func (v Vector[T]) Dot(w Vector[T]) T { return T(v.X*w.X) + T(v.Y*w.Y) + T(v.Z*w.Z) }

// Cross returns v × w.
func (v Vector[T]) Cross(w Vector[T]) Vector[T] {
	return Vector[T]{T(v.Y*w.Z) - T(v.Z*w.Y), T(v.Z*w.X) - T(v.X*w.Z), T(v.X*w.Y) - T(v.Y*w.X)}
}

// Square returns v·v.
func (v Vector[T]) Square() T { return T(v.X*v.X) + T(v.Y*v.Y) + T(v.Z*v.Z) }

// Norm returns the length of v.
func (v Vector[T]) Norm() T { return Sqrt(v.Square()) }

// Unit returns the direction of v.
func (v Vector[T]) Unit() Vector[T] { return v.Scale(1 / v.Norm()) }

// Array returns the components, for loops over axes.
func (v Vector[T]) Array() [3]T { return [3]T{v.X, v.Y, v.Z} }

// Single returns v in single precision.
func (v Vector[T]) Single() Vector[float32] {
	return Vector[float32]{float32(v.X), float32(v.Y), float32(v.Z)}
}

// Double returns v in double precision.
func (v Vector[T]) Double() Vector[float64] {
	return Vector[float64]{float64(v.X), float64(v.Y), float64(v.Z)}
}

// Sqrt returns the correctly rounded square root.
func Sqrt[T Float](x T) T { return T(math.Sqrt(float64(x))) }

// Tiny is added to a square that may be zero, before dividing by it or by its root.
const Tiny = 1e-36

// Closest finds where two segments come nearest: r + s·p with |s| ≤ halfP, and t·q with |t| ≤ halfQ,
// for unit vectors p and q. It returns the vector from the second point to the first.
//
// It takes the nearest point of the two lines, then clamps and projects twice. Cross products in
// place of 1 − (p·q)² keep nearly parallel segments accurate.
func Closest[T Float](r, p, q Vector[T], halfP, halfQ T) (between Vector[T], s, t T) {
	normal, cosine := p.Cross(q), p.Dot(q)
	s = clamp(q.Cross(r).Dot(normal)/(normal.Square()+Tiny), halfP)
	t = clamp(T(cosine*s)+q.Dot(r), halfQ)
	s = clamp(T(cosine*t)-p.Dot(r), halfP)
	return r.Add(p.Scale(s)).Sub(q.Scale(t)), s, t
}

func clamp[T Float](x, bound T) T { return max(min(x, bound), -bound) }
