package kernels

import "github.com/periodize/periodize/internal/simd/_generate/flow"

// prefetching declares ahead and stride, and prefetches a row with every other input.
func prefetching(k *flow.Kernel, in source) source {
	ahead, stride, inputs := k.Stream("ahead", here), k.Param("stride", flow.Int), 0
	return func(l int) flow.Complex {
		if inputs++; inputs%2 == 1 {
			ahead.Prefetch(stride)
		}
		return in(l)
	}
}

func split(t flow.Target, radix int) *flow.Kernel {
	k := flow.New(t, "Split", `does count butterflies of decimation in frequency. Butterfly j takes the rows at
src[j·srcStep + l·srcLeg], transforms them over l with exponent −1, multiplies output l > 0 by the
next complex twiddle, and puts it in the row at dst[j·2·Lanes + l·dstLeg].

Butterflies leave the memory idle, so each also prefetches (radix+1)/2 rows from ahead, a stride apart.`)
	dstLeg, srcLeg := k.Param("dstLeg", flow.Int), k.Param("srcLeg", flow.Int)
	dst, src := k.Stream("dst", rows(t, 1)), k.Stream("src", k.Param("srcStep", flow.Int).Times(1))
	twiddles := k.Stream("twiddles", flow.At(2*(radix-1)))
	dft(k, radix, forward,
		prefetching(k, func(l int) flow.Complex { return src.LoadRow(srcLeg.Times(l)) }),
		func(l int, v flow.Complex) {
			if l > 0 {
				v = v.Mul(twiddles.BroadcastPair(2 * (l - 1)))
			}
			dst.StoreRow(dstLeg.Times(l), v)
		})
	return k
}

func merge(t flow.Target, radix int) *flow.Kernel {
	k := flow.New(t, "Merge", "is the adjoint of Split, with the same twiddles: decimation in time.")
	dstLeg, srcLeg := k.Param("dstLeg", flow.Int), k.Param("srcLeg", flow.Int)
	dst, src := k.Stream("dst", k.Param("dstStep", flow.Int).Times(1)), k.Stream("src", rows(t, 1))
	twiddles := k.Stream("twiddles", flow.At(2*(radix-1)))
	dft(k, radix, backward,
		prefetching(k, func(l int) flow.Complex {
			v := src.LoadRow(srcLeg.Times(l))
			if l > 0 {
				v = v.Mul(twiddles.BroadcastPair(2 * (l - 1)).Conj())
			}
			return v
		}),
		func(l int, v flow.Complex) { dst.StoreRow(dstLeg.Times(l), v) })
	return k
}

func splitLast(t flow.Target, radix int) *flow.Kernel {
	return leaf(flow.New(t, "SplitLast", "transforms count runs of radix rows, with exponent −1, and prefetches as Split does."), radix, forward)
}

func mergeFirst(t flow.Target, radix int) *flow.Kernel {
	return leaf(flow.New(t, "MergeFirst", "is the adjoint of SplitLast."), radix, backward)
}

func leaf(k *flow.Kernel, radix, sign int) *flow.Kernel {
	dst, src := k.Stream("dst", rows(k.Target, radix)), k.Stream("src", rows(k.Target, radix))
	dft(k, radix, sign,
		prefetching(k, func(l int) flow.Complex { return src.LoadRow(rows(k.Target, l)) }),
		func(l int, v flow.Complex) { dst.StoreRow(rows(k.Target, l), v) })
	return k
}

func turn(t flow.Target, radix int) *flow.Kernel {
	k := flow.New(t, "Turn", "is SplitLast, Mask and MergeFirst in one trip through the registers.")
	g, mask := k.Stream("g", rows(t, radix)), k.ByteStream("mask", 2*t.Lanes*radix)
	fluxes, energy := make([]flow.Complex, radix), [2]flow.Value{k.Const(0), k.Const(0)}
	dft(k, radix, forward,
		func(l int) flow.Complex { return g.LoadRow(rows(t, l)) },
		func(l int, v flow.Complex) {
			kept := flow.Complex{Re: mask.Mask(2*l*t.Lanes, v.Re), Im: mask.Mask((2*l+1)*t.Lanes, v.Im)}
			fluxes[l], energy[0], energy[1] = kept, energy[0].Add(kept.Re.Mul(kept.Re)), energy[1].Add(kept.Im.Mul(kept.Im))
		})
	k.Sum(energy[0].Add(energy[1]))
	dft(k, radix, backward,
		func(l int) flow.Complex { return fluxes[l] },
		func(l int, v flow.Complex) { g.StoreRow(rows(t, l), v) })
	return k
}
