package x86

import (
	"slices"

	"github.com/periodize/periodize/internal/simd/_generate/flow"
)

// balance rewrites some sums as multiply-adds with a factor of one, which changes no bit. Butterflies are mostly
// sums, and on CPUs that have separate pipes for the two, the multipliers would idle. It takes only sums that
// may overwrite an operand, as a multiply-add must.
func balance(body []*flow.Node) []*flow.Node {
	one := &flow.Node{Op: flow.Constant, Number: 1}
	excess := 0 // of sums over products, in the recent past; a product is slower, so two balance three sums
	for at, n := range body {
		switch n.Op {
		case flow.Mul, flow.FMA:
			excess = max(excess-3, -window)
		case flow.Add, flow.Sub:
			spent := func(arg *flow.Node) bool {
				return !slices.ContainsFunc(body[at+1:], func(later *flow.Node) bool { return slices.Contains(later.Args, arg) })
			}
			if excess > 0 && slices.ContainsFunc(n.Args, spent) {
				*n = flow.Node{Op: flow.FMA, Args: []*flow.Node{n.Args[1], one, n.Args[0]}, NegateProduct: n.Op == flow.Sub}
				excess -= 3
			} else {
				excess += 2
			}
		}
	}
	return append([]*flow.Node{one}, body...)
}

// window is about as much excess as the CPU's scheduler can hold.
const window = 96
