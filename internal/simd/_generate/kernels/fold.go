package kernels

import "github.com/periodize/periodize/internal/simd/_generate/flow"

// A symbolKind says which parts of a Fourier multiplier are known beforehand.
type symbolKind string

const (
	unit      symbolKind = "Unit"      // one
	imaginary symbolKind = "Imaginary" // a spectral derivative
	general   symbolKind = "General"
)

// multiplier returns the map (re, im) ↦ (p·re − q·im, q·re + r·im), with q negated for its adjoint.
// That is the product with p + iq where r = p. With q = r = 0 it also drops the imaginary part, as
// the modes that are their own mirror image need.
func multiplier(k *flow.Kernel, kind symbolKind, adjoint bool, read func(vector int) flow.Value) func(flow.Complex) flow.Complex {
	p, q, r := read(0), read(1), read(2)
	switch kind {
	case unit:
		p, q = k.Const(1), k.Const(0)
		if adjoint {
			r = p
		}
	case imaginary:
		p, r = k.Const(0), k.Const(0)
	}
	if adjoint {
		q = q.Neg()
	}
	return func(v flow.Complex) flow.Complex {
		return flow.Complex{Re: v.Re.Mul(p).Sub(v.Im.Mul(q)), Im: v.Re.Mul(q).Add(v.Im.Mul(r))}
	}
}

// transposedRows returns Chunk rows: lane l of row i is lane at+i of the row at l·apart.
func transposedRows(k *flow.Kernel, c *flow.Cursor, at int, apart flow.Offset) (turned []flow.Complex) {
	re, im := c.LoadTransposed(at, apart), c.LoadTransposed(at+k.Lanes, apart)
	for i := range re {
		turned = append(turned, flow.Complex{Re: re[i], Im: im[i]})
	}
	return turned
}

// parts splits the work of unfold and fold in two, since each half needs only half of the registers.
var parts = []bool{true, false}

func unfold(t flow.Target, kind symbolKind) *flow.Kernel {
	k := flow.New(t, "Unfold"+string(kind), `turns the half spectra of 2·Lanes real columns into one complex pencil. A block of
src has a row for each column and a mode m in each lane. With A the first Lanes columns and B the
others, each times the symbol of m, row m of the pencil is A + iB and row n − m is conj(A) + i·conj(B).
For each block, symbols holds the vectors p, q and r of (re, im) ↦ (p·re − q·im, q·re + r·im).
The modes are written from the last down, so that true ones overwrite what padding lanes leave. The
last block is at src[srcAt], and its first mode goes to dst[upAt] and dst[downAt].`)
	pencil := k.Param("dst", flow.Floats)
	up := k.Cursor("up", pencil, k.Param("upAt", flow.Int).Times(1), rows(t, -t.Lanes))
	down := k.Cursor("down", pencil, k.Param("downAt", flow.Int).Times(1), rows(t, t.Lanes))
	src := k.Cursor("src", k.Param("src", flow.Floats), k.Param("srcAt", flow.Int).Times(1), k.Param("srcStep", flow.Int).Times(-1))
	symbols := k.Cursor("symbols", k.Param("symbols", flow.Floats), k.Count.Times(3*t.Lanes).Add(-3*t.Lanes), vectors(t, -3))
	for first := t.Lanes - t.Chunk; first >= 0; first -= t.Chunk {
		for _, realPart := range parts {
			left := transposedRows(k, src, first, rows(t, 1))
			right := transposedRows(k, src, first+rows(t, t.Lanes).Plus, rows(t, 1))
			for i := t.Chunk - 1; i >= 0; i-- {
				mode := first + i
				times := multiplier(k, kind, false, func(v int) flow.Value { return symbols.Broadcast(v*t.Lanes + mode) })
				a, b := times(left[i]), times(right[i])
				storePart(t, up, rows(t, mode), a.Add(b.TimesI()), realPart)
				storePart(t, down, rows(t, -mode), a.Conj().Add(b.Conj().TimesI()), realPart)
			}
		}
	}
	return k
}

func fold(t flow.Target, kind symbolKind) *flow.Kernel {
	k := flow.New(t, "Fold"+string(kind), "undoes Unfold"+string(kind)+`, times two, but with the adjoint of the symbol. Mode 0 is at
src[upAt] and, again, at src[downAt].`)
	dst := k.Stream("dst", k.Param("dstStep", flow.Int).Times(1))
	pencil := k.Param("src", flow.Floats)
	up := k.Cursor("up", pencil, k.Param("upAt", flow.Int).Times(1), rows(t, t.Lanes))
	down := k.Cursor("down", pencil, k.Param("downAt", flow.Int).Times(1), rows(t, -t.Lanes))
	symbols := k.Stream("symbols", vectors(t, 3))
	times := multiplier(k, kind, true, func(v int) flow.Value { return symbols.Load(vectors(t, v)) })
	for first := 0; first < t.Lanes; first += t.Chunk {
		for _, realPart := range parts {
			positive, negative := transposedRows(k, up, first, rows(t, 1)), transposedRows(k, down, first, rows(t, -1))
			for i := range t.Chunk {
				mirrored := negative[i].Conj()
				storePart(t, dst, rows(t, first+i), times(positive[i].Add(mirrored)), realPart)
				storePart(t, dst, rows(t, first+i+t.Lanes), times(mirrored.Sub(positive[i]).TimesI()), !realPart)
			}
		}
	}
	return k
}

func storePart(t flow.Target, c *flow.Cursor, at flow.Offset, v flow.Complex, realPart bool) {
	if realPart {
		c.Store(at, v.Re)
	} else {
		c.Store(at.Add(t.Lanes), v.Im)
	}
}
