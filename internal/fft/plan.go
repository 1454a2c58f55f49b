// Package fft transforms many pencils at once, one to each SIMD lane, at any length.
//
// A pencil of length n is n rows, and a row is Lanes real parts followed by Lanes imaginary parts
// (see package simd). A spectrum is left in the order in which the butterflies produce it, which
// [Plan.Modes] gives: a filter needs no other, and so no pass is spent on sorting.
//
// A plan holds no scratch space, and can be shared by goroutines.
package fft

import "github.com/periodize/periodize/internal/simd"

// A Plan transforms pencils of one length, by decimation in frequency.
type Plan[T simd.Float] struct {
	kernels *simd.Kernels[T]
	n, row  int
	passes  []pass[T]
	leaf    int       // the length that is left after the passes
	chirp   *chirp[T] // for a leaf that no butterfly covers
}

// A pass splits a run of radix·span rows into radix runs of span rows.
type pass[T simd.Float] struct {
	radix, span int
	twiddles    []T
}

// NewPlan returns the plan for length n ≥ 1. The same length always gives the same order of modes.
func NewPlan[T simd.Float](kernels *simd.Kernels[T], n int) *Plan[T] {
	p := &Plan[T]{kernels: kernels, n: n, row: kernels.Row()}
	radices, rough := factor(n)
	p.leaf = rough
	if rough > 1 {
		p.chirp = newChirp(kernels, rough)
	} else if last := len(radices) - 1; last >= 0 {
		radices, p.leaf = radices[:last], radices[last]
	}
	for _, radix := range radices {
		span := n / radix
		twiddles := make([]T, 0, 2*span*(radix-1))
		for j := range span {
			for leg := 1; leg < radix; leg++ {
				twiddles = AppendComplex(twiddles, Root(-j*leg, n))
			}
		}
		p.passes, n = append(p.passes, pass[T]{radix, span, twiddles}), span
	}
	return p
}

// Len returns the number of rows in a pencil.
func (p *Plan[T]) Len() int { return p.n }

// Modes returns, for each row of a spectrum, the mode from 0 to n−1 that it holds.
func (p *Plan[T]) Modes() []int {
	modes := make([]int, p.n)
	for position := range modes {
		rest, weight := position, 1
		for _, pass := range p.passes {
			modes[position] += rest / pass.span * weight
			rest, weight = rest%pass.span, weight*pass.radix
		}
		modes[position] += rest * weight
	}
	return modes
}

// Forward sets the row of mode m in spectrum to Σⱼ signal[j]·exp(−2πi·jm/n). The rows of signal lie
// stride numbers apart. It may be spectrum itself, if its rows are adjacent.
func (p *Plan[T]) Forward(spectrum, signal []T, stride int, work *Work[T]) {
	switch {
	case len(p.passes) > 0:
		p.split(0, spectrum, signal, stride, work)
	case stride == p.row && p.n > 1:
		p.forwardLeaves(spectrum, signal, 1, work)
	default:
		p.kernels.CopyRows(spectrum, signal, 1, 0, p.row, 0, stride, p.n)
		p.forwardLeaves(spectrum, spectrum, 1, work)
	}
}

// Backward is the adjoint of Forward, so n times its inverse. It overwrites spectrum.
func (p *Plan[T]) Backward(signal []T, stride int, spectrum []T, work *Work[T]) {
	if len(p.passes) > 0 {
		p.merge(0, signal, stride, spectrum, work)
		return
	}
	p.backwardLeaves(spectrum, 1, work)
	p.kernels.CopyRows(signal, spectrum, 1, 0, stride, 0, p.row, p.n)
}

// split goes depth first, so that each run stays in the cache once it fits.
func (p *Plan[T]) split(level int, dst, src []T, stride int, work *Work[T]) {
	pass := &p.passes[level]
	run := pass.span * p.row
	ahead, aheadStride := work.next(pass.radix, pass.span, dst)
	p.kernels.Split[pass.radix](dst, src, pass.twiddles, ahead, run, pass.span*stride, stride, aheadStride, pass.span)
	if level == len(p.passes)-1 {
		p.forwardLeaves(dst, dst, pass.radix, work)
		return
	}
	for leg := range pass.radix {
		p.split(level+1, dst[leg*run:], dst[leg*run:], p.row, work)
	}
}

func (p *Plan[T]) merge(level int, dst []T, stride int, src []T, work *Work[T]) {
	pass := &p.passes[level]
	run := pass.span * p.row
	if level == len(p.passes)-1 {
		p.backwardLeaves(src, pass.radix, work)
	} else {
		for leg := range pass.radix {
			p.merge(level+1, src[leg*run:], p.row, src[leg*run:], work)
		}
	}
	ahead, aheadStride := work.next(pass.radix, pass.span, src)
	p.kernels.Merge[pass.radix](dst, src, pass.twiddles, ahead, pass.span*stride, run, stride, aheadStride, pass.span)
}

// Filter is Forward, a mask, and Backward, all in place. The mask has a byte for each number of the spectrum:
// 255 to keep it, or 0. It returns the sum of the squares of those kept.
func (p *Plan[T]) Filter(pencil []T, mask []uint8, work *Work[T]) float64 {
	if p.chirp == nil && len(p.passes) > 0 {
		return p.filter(0, pencil, mask)
	}
	p.Forward(pencil, pencil, p.row, work)
	sum := p.kernels.Mask(pencil, mask, p.n)
	p.Backward(pencil, p.row, pencil, work)
	return sum
}

func (p *Plan[T]) filter(level int, rows []T, mask []uint8) (sum float64) {
	pass := &p.passes[level]
	run := pass.span * p.row
	p.kernels.Split[pass.radix](rows, rows, pass.twiddles, rows, run, run, p.row, 0, pass.span)
	if level == len(p.passes)-1 {
		sum = p.kernels.Turn[p.leaf](rows, mask, pass.radix)
	} else {
		for leg := range pass.radix {
			sum += p.filter(level+1, rows[leg*run:], mask[leg*run:])
		}
	}
	p.kernels.Merge[pass.radix](rows, rows, pass.twiddles, rows, run, run, p.row, 0, pass.span)
	return sum
}

func (p *Plan[T]) forwardLeaves(dst, src []T, count int, work *Work[T]) {
	if p.chirp != nil {
		p.chirp.transform(dst, src, count, &p.chirp.forward, work)
	} else if p.leaf > 1 {
		ahead, stride := work.next(p.leaf, count, dst)
		p.kernels.SplitLast[p.leaf](dst, src, ahead, stride, count)
	}
}

func (p *Plan[T]) backwardLeaves(rows []T, count int, work *Work[T]) {
	if p.chirp != nil {
		p.chirp.transform(rows, rows, count, &p.chirp.backward, work)
	} else if p.leaf > 1 {
		ahead, stride := work.next(p.leaf, count, rows)
		p.kernels.MergeFirst[p.leaf](rows, rows, ahead, stride, count)
	}
}
