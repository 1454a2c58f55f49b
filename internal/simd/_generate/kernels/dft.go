package kernels

import (
	"math"

	"github.com/periodize/periodize/internal/simd/_generate/flow"
)

// The signs of a transform's exponent.
const (
	forward  = -1
	backward = +1
)

// A source yields input j of a transform, and a sink takes output j. Both are called as late and as
// early as can be, which keeps few values alive.
type (
	source func(j int) flow.Complex
	sink   func(j int, v flow.Complex)
)

// dft describes out[m] = Σⱼ in[j]·exp(sign·2πi·jm/n). It reads all inputs before it writes an output.
func dft(k *flow.Kernel, n, sign int, in source, out sink) {
	p := 2
	if n%4 == 0 && n > 4 {
		p = 4
	}
	for n%p != 0 {
		p++
	}
	switch n {
	case 2:
		a, b := in(0), in(1)
		out(0, a.Add(b))
		out(1, a.Sub(b))
	case p:
		oddPrimeDFT(k, n, sign, in, out)
	default:
		compositeDFT(k, p, n/p, sign, in, out)
	}
}

// compositeDFT does q transforms of size p, then p of size q. Coprime sizes need no twiddles between
// (Good and Thomas); others do (Cooley and Tukey).
func compositeDFT(k *flow.Kernel, p, q, sign int, in source, out sink) {
	n, coprime := p*q, gcd(p, q) == 1
	between := make([]flow.Complex, n)
	for b := range q {
		shift := b
		if coprime {
			shift *= p
		}
		dft(k, p, sign,
			func(a int) flow.Complex { return in((a*q + shift) % n) },
			func(a int, v flow.Complex) { between[a*q+b] = v })
	}
	for a := range p {
		dft(k, q, sign,
			func(b int) flow.Complex {
				if coprime {
					return between[a*q+b]
				}
				return rotate(k, between[a*q+b], sign*a*b, n)
			},
			func(b int, v flow.Complex) {
				m := a + p*b
				if coprime {
					for m = a; m%q != b; m += p {
					}
				}
				out(m, v)
			})
	}
}

// oddPrimeDFT pairs input j with n−j, so that outputs m and n−m share their products.
func oddPrimeDFT(k *flow.Kernel, n, sign int, in source, out sink) {
	sums, differences := make([]flow.Complex, n/2+1), make([]flow.Complex, n/2+1)
	for j := 1; j <= n/2; j++ {
		a, b := in(j), in(n-j)
		sums[j], differences[j] = a.Add(b), a.Sub(b)
	}
	first := in(0)
	for m := 0; m <= n/2; m++ {
		even, odd := first, flow.Complex{Re: k.Const(0), Im: k.Const(0)}
		for j := 1; j <= n/2; j++ {
			cos, sin := root(sign*j*m, n)
			even, odd = even.Add(sums[j].Scale(k.Const(cos))), odd.Add(differences[j].Scale(k.Const(sin)))
		}
		out(m, even.Add(odd.TimesI()))
		if m > 0 {
			out(n-m, even.Sub(odd.TimesI()))
		}
	}
}

// rotate returns v·exp(2πi·j/n), as c·(v + i·v·s/c), so that the factor c fuses with the next sum.
func rotate(k *flow.Kernel, v flow.Complex, j, n int) flow.Complex {
	cos, sin := root(j, n)
	if math.Abs(sin) > math.Abs(cos) {
		v, cos, sin = v.TimesI(), sin, -cos
	}
	return v.Add(v.TimesI().Scale(k.Const(sin / cos))).Scale(k.Const(cos))
}

// root returns exp(2πi·j/n) from the first octant, so that symmetric values are exactly equal.
func root(j, n int) (cos, sin float64) {
	switch j = (j%n + n) % n; {
	case 2*j > n:
		cos, sin = root(n-j, n)
		return cos, -sin
	case 4*j > n:
		cos, sin = root(n-2*j, 2*n)
		return -cos, sin
	case 8*j > n:
		sin, cos = root(n-4*j, 4*n)
		return cos, sin
	case 8*j == n:
		return math.Sqrt2 / 2, math.Sqrt2 / 2
	case 12*j == n:
		return math.Sqrt(3) / 2, 0.5
	}
	sin, cos = math.Sincos(2 * math.Pi * float64(j) / float64(n))
	return cos, sin
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
