// Package lanczos finds an effective conductivity between two bounds that close on it.
//
// Under a load e the answer is mean(k) − bᵀA⁻¹b, where A is the cell's operator, preconditioned by
// the Laplacian, and b is the divergence of k·e. The Lanczos process from b gives that form as a
// Gauss quadrature, and rules with nodes fixed at the ends of A's spectrum err on known sides of it
// (Golub and Meurant, Matrices, Moments and Quadrature with Applications, 2010).
//
// The process runs on an operator B with its spectrum in [0, 1]. One run serves every A = shift + scale·B.
package lanczos

import (
	"math"
	"slices"

	"github.com/periodize/periodize/stages/solve/internal/material"
)

// An Operator is B, with the last two vectors of the process. Norms are those of the gradient, as
// means over the cell.
type Operator interface {
	// Start makes b the current vector, and returns the mean of e·we for the weights w of B, and ‖b‖².
	Start(load material.Vector) (mean, norm2 float64)
	// Energy applies B to the current vector u, and returns uᵀBu. If this is likely to be the last step, it
	// may put off the rest of the product, at no change to any bit.
	Energy(last bool) float64
	// Advance follows Energy. It makes gain·Bu + mix·u + lag·previous the current vector, and returns its ‖·‖².
	Advance(gain, mix, lag float64) (norm2 float64)
	// Accumulate sets direction = add·u + keep·direction, and adds step·direction to the solution.
	// Only operators that hold a solution have to support it.
	Accumulate(add, keep, step float64)
	// Rounding returns the error of one product with B, relative to the norms of B and its vector.
	Rounding() float64
}

// A Problem is one material on the operator's cell, and how well its answer is wanted.
type Problem struct {
	Shift, Scale float64 // A = Shift + Scale·B
	Least        float64 // no eigenvalue of B is smaller
	Floor        float64 // the answer is known to be no smaller

	// The error may be Relative times the answer, or Absolute, whichever is more.
	Relative, Absolute float64
	// If Residual is not 0, the solution is accumulated until its relative residual is that small too.
	// Such a problem must be solved alone.
	Residual float64
}

// An Answer is the conductivity along a load.
type Answer struct {
	Value      float64
	Error      float64 // absolute
	Guaranteed bool    // otherwise Error is an estimate
	Steps      int
	Outcome    Outcome
}

// An Outcome says why the process ended.
type Outcome int

// The outcomes.
const (
	running    Outcome = iota
	Converged          // the error is as small as was asked
	TooCoarse          // rounding alone is too large an error
	OutOfSteps         // the limit was reached
)

// RelativeError returns the error over the least value that the answer may truly have.
func (a Answer) RelativeError() float64 { return a.Error / max(0, a.Value-a.Error) }

// Solve runs the process until every problem has ended. Each answer is the one that it would have
// got alone. Progress is told of each step, with the largest relative error that is left.
func Solve(op Operator, load material.Vector, problems []Problem, maxSteps int, progress func(step int, width float64)) []Answer {
	mean, norm2 := op.Start(load)
	brackets := make([]*bracket, len(problems))
	for i, p := range problems {
		brackets[i] = newBracket(p, load.Dot(load), mean, norm2, op.Rounding())
	}
	// update passes a coefficient to the problems that still run, and reports whether any goes on.
	update := func(step int, take func(*bracket)) (open bool) {
		width := 0.0
		for _, b := range brackets {
			if b.Outcome == running {
				take(b)
				width = max(width, b.RelativeError())
			}
			open = open || b.Outcome == running
		}
		progress(step, width)
		return open
	}

	previousNorm := math.Inf(1)
	for step := 1; norm2 > 0 && step <= maxSteps; step++ {
		last := !slices.ContainsFunc(brackets, (*bracket).mayOutlastDiagonal)
		norm, alpha := math.Sqrt(norm2), op.Energy(last)/norm2
		if !update(step, func(b *bracket) { b.takeDiagonal(alpha) }) {
			break
		}
		if problems[0].Residual > 0 {
			r := &brackets[0].recurrence
			op.Accumulate(1/(norm*r.pivot), -r.coupling/r.pivot, r.weight)
		}
		norm2, previousNorm = op.Advance(1/norm, -alpha/norm, -norm/previousNorm), norm
		if !update(step, func(b *bracket) { b.takeCoupling(math.Sqrt(norm2)) }) {
			break
		}
	}

	answers := make([]Answer, len(brackets))
	for i, b := range brackets {
		if answers[i] = b.Answer; b.Outcome == running {
			answers[i].Outcome = OutOfSteps
		}
	}
	return answers
}
