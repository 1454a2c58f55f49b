package kernels

import "github.com/periodize/periodize/internal/simd/_generate/flow"

// tiny keeps a division by a vanishing symbol finite, and is far below every other symbol.
const tiny = 1e-36

func advanceSpectral(t flow.Target) *flow.Kernel {
	k := flow.New(t, "AdvanceSpectral", "is AdvanceGeneral for s = 1 and imaginary d.")
	return advance(k, true)
}

func advanceGeneral(t flow.Target) *flow.Kernel {
	k := flow.New(t, "AdvanceGeneral", `takes a Lanczos step on a pencil of Fourier modes:

	next = gain·keep·(conj(s)·smooth + conj(d)·steep)/|D|² + mix·current + lag·previous
	smooth, steep = s·next, d·next

and returns Σ weight·|D|²·|next|². D is the symbol of the gradient, the product of a difference d
along one axis and a smoothing s along the others. For each row, modes holds the complex d and s, and
keep. For the axis of the lanes, across holds the vectors |d|², |s|², keep and weight. For the third
axis, |d|² and |s|² are d2 and s2.`)
	return advance(k, false)
}

func advance(k *flow.Kernel, spectral bool) *flow.Kernel {
	t := k.Target
	smooth, steep := k.Stream("smooth", rows(t, 1)), k.Stream("steep", rows(t, 1))
	step := recurrence(k)
	modes, across := k.Stream("modes", flow.At(5)), k.Stream("across", here)
	d2, s2 := k.Scalar("d2"), k.Scalar("s2")
	d, s := modes.BroadcastPair(0), modes.BroadcastPair(2)
	acrossD2, acrossS2 := across.Load(here), across.Load(vectors(t, 1))
	if spectral {
		d.Re, s.Re, s.Im, s2, acrossS2 = k.Const(0), k.Const(1), k.Const(0), k.Const(1), k.Const(1)
	}
	others := d2.Mul(acrossS2).Add(s2.Mul(acrossD2)).Add(k.Const(tiny))
	symbol := s.Norm().Mul(others).Add(d.Norm().Mul(s2.Mul(acrossS2)))
	if !spectral {
		symbol = symbol.Add(k.Const(tiny))
	}
	gain := step.gain.Mul(across.Load(vectors(t, 2))).Mul(modes.Broadcast(4)).Div(symbol)
	divergence := addProduct(smooth.LoadRow(here).Mul(s.Conj()), steep.LoadRow(here), d.Conj())
	next := step.take(divergence.Scale(gain))
	smooth.StoreRow(here, next.Mul(s))
	steep.StoreRow(here, next.Mul(d))
	k.Sum(next.Norm().Mul(symbol.Mul(across.Load(vectors(t, 3)))))
	return k
}

func advanceReal(t flow.Target) *flow.Kernel {
	k := flow.New(t, "AdvanceReal", `takes a Lanczos step on a pencil of real modes, 2·Lanes to a row:

	work = next = gain·work/λ + mix·current + lag·previous

and returns Σ λ·next². λ is the sum of offset, the row's number in modes and the column's in across.
Where it is 0, so is work/λ.`)
	work := k.Stream("work", rows(t, 1))
	step := recurrence(k)
	along, across := k.Stream("modes", flow.At(1)).Broadcast(0), k.Stream("across", here).LoadRow(here)
	offset := k.Scalar("offset")
	divide := func(v, eigenvalue flow.Value) flow.Value {
		return v.Mul(step.gain.Mul(eigenvalue).Div(eigenvalue.Mul(eigenvalue).Add(k.Const(tiny))))
	}
	left, right, v := across.Re.Add(offset).Add(along), across.Im.Add(offset).Add(along), work.LoadRow(here)
	next := step.take(flow.Complex{Re: divide(v.Re, left), Im: divide(v.Im, right)})
	work.StoreRow(here, next)
	k.Sum(next.Re.Mul(next.Re).Mul(left).Add(next.Im.Mul(next.Im).Mul(right)))
	return k
}

// A threeTerm is the recurrence next = image + mix·current + lag·previous, where the image bears the gain.
type threeTerm struct {
	next, current, previous *flow.Cursor
	gain, mix, lag          flow.Value
}

func recurrence(k *flow.Kernel) threeTerm {
	row := rows(k.Target, 1)
	return threeTerm{
		k.Stream("next", row), k.Stream("current", row), k.Stream("previous", row),
		k.Scalar("gain"), k.Scalar("mix"), k.Scalar("lag"),
	}
}

func (r threeTerm) take(image flow.Complex) flow.Complex {
	next := image.Add(r.current.LoadRow(here).Scale(r.mix)).Add(r.previous.LoadRow(here).Scale(r.lag))
	r.next.StoreRow(here, next)
	return next
}
