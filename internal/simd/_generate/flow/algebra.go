package flow

import "math"

// A Value is a vector. Its sign is carried apart, so that negation costs nothing. Arithmetic drops
// zeros and ones, and fuses every product with the sum that takes it.
type Value struct {
	kernel  *Kernel
	node    *Node
	negated bool
}

// Const returns x in every lane.
func (k *Kernel) Const(x float64) Value {
	v := k.emit(Node{Op: Constant, Number: math.Abs(x)})
	v.negated = x < 0
	return v
}

func (a Value) is(x float64) bool { return a.node.Op == Constant && a.node.Number == x }

func (a Value) signed(negate bool) Value {
	a.negated = a.negated != negate
	return a
}

func (a Value) apply(op Op, b Value) Value {
	return a.kernel.emit(Node{Op: op, Args: []*Node{a.node, b.node}})
}

// settled returns a node that holds the value with its sign.
func (a Value) settled() *Node {
	if a.negated {
		return a.kernel.Const(0).apply(Sub, a).node
	}
	return a.node
}

// Neg returns −a.
func (a Value) Neg() Value { return a.signed(true) }

// Sub returns a − b.
func (a Value) Sub(b Value) Value { return a.Add(b.Neg()) }

// Add returns a + b.
func (a Value) Add(b Value) Value {
	switch {
	case a.is(0):
		return b
	case b.is(0):
		return a
	case b.node.Op == Mul:
		return a.kernel.emit(Node{
			Op: FMA, Args: []*Node{b.node.Args[0], b.node.Args[1], a.node},
			NegateProduct: b.negated, NegateAddend: a.negated,
		})
	case a.node.Op == Mul:
		return b.Add(a)
	case a.negated == b.negated:
		return a.apply(Add, b).signed(a.negated)
	case b.negated:
		return a.apply(Sub, b)
	}
	return b.apply(Sub, a)
}

// Mul returns a·b.
func (a Value) Mul(b Value) Value {
	switch {
	case a.is(0) || b.is(1):
		return a.signed(b.negated)
	case b.is(0) || a.is(1):
		return b.signed(a.negated)
	}
	return a.apply(Mul, b).signed(a.negated != b.negated)
}

// Div returns a/b.
func (a Value) Div(b Value) Value { return a.apply(Div, b).signed(a.negated != b.negated) }

// A Complex is a vector of real parts and one of imaginary parts.
type Complex struct{ Re, Im Value }

// Add returns a + b.
func (a Complex) Add(b Complex) Complex { return Complex{a.Re.Add(b.Re), a.Im.Add(b.Im)} }

// Sub returns a − b.
func (a Complex) Sub(b Complex) Complex { return Complex{a.Re.Sub(b.Re), a.Im.Sub(b.Im)} }

// Conj returns the complex conjugate.
func (a Complex) Conj() Complex { return Complex{a.Re, a.Im.Neg()} }

// TimesI returns i·a.
func (a Complex) TimesI() Complex { return Complex{a.Im.Neg(), a.Re} }

// Scale returns s·a.
func (a Complex) Scale(s Value) Complex { return Complex{a.Re.Mul(s), a.Im.Mul(s)} }

// Mul returns a·b.
func (a Complex) Mul(b Complex) Complex {
	return Complex{a.Re.Mul(b.Re).Sub(a.Im.Mul(b.Im)), a.Im.Mul(b.Re).Add(a.Re.Mul(b.Im))}
}

// Norm returns |a|².
func (a Complex) Norm() Value { return a.Re.Mul(a.Re).Add(a.Im.Mul(a.Im)) }

// LoadRow reads a row: Lanes real parts, then Lanes imaginary parts.
func (c *Cursor) LoadRow(at Offset) Complex {
	return Complex{c.Load(at), c.Load(at.Add(c.kernel.Lanes))}
}

// StoreRow writes a row.
func (c *Cursor) StoreRow(at Offset, v Complex) {
	c.Store(at, v.Re)
	c.Store(at.Add(c.kernel.Lanes), v.Im)
}

// BroadcastPair reads one complex number into every lane.
func (c *Cursor) BroadcastPair(at int) Complex { return Complex{c.Broadcast(at), c.Broadcast(at + 1)} }
