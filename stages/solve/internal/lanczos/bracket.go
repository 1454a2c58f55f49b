package lanczos

import "math"

const (
	// endMargin, in units of the operator's rounding, widens the spectrum by what rounding can add to it.
	endMargin = 8
	// roundingShare is the most of the allowed error that rounding may take.
	roundingShare = 0.75
	// meanRounding is the relative error of mean(k) and of the recurrence, which are in float64.
	meanRounding = 0x1p-49
)

// A bracket follows one problem. Its bounds hold in exact arithmetic; the answer's error adds an
// allowance for rounding.
type bracket struct {
	Problem
	Answer
	recurrence
	mean, meanError float64
	norm, rounding  float64 // of b for B, and of B
	lower, upper    float64
	halfWidths      [3]float64 // the latest, from the oldest
	history         []float64  // of upper, where there is no bound from below
}

func newBracket(p Problem, load2, mean, norm2, rounding float64) *bracket {
	b := &bracket{Problem: p, mean: p.Shift*load2 + p.Scale*mean, norm: math.Sqrt(norm2), rounding: rounding}
	b.meanError = meanRounding * (p.Shift*load2 + math.Abs(p.Scale)*mean)
	first, last := p.Shift+p.Scale*p.Least, p.Shift+p.Scale
	low, high, margin := min(first, last), max(first, last), endMargin*rounding*math.Abs(p.Scale)
	b.recurrence = newRecurrence(-p.Scale*b.norm, max(low-margin, low/2), high+margin)
	b.lower, b.upper = min(p.Floor, b.mean), b.mean
	b.Answer = Answer{Value: b.mean, Error: b.meanError, Guaranteed: low > 0}
	if norm2 == 0 {
		b.Outcome = Converged
	}
	return b
}

func (b *bracket) takeDiagonal(alpha float64) {
	b.Steps++
	b.recurrence.takeDiagonal(b.Shift + b.Scale*alpha)
	if !b.Guaranteed {
		b.estimate()
		return
	}
	b.narrow(b.gauss, b.lobatto())
	if b.Residual > 0 && b.Outcome == Converged { // the residual is known only after the coupling
		b.Outcome = running
	}
}

func (b *bracket) takeCoupling(beta float64) {
	b.recurrence.takeCoupling(b.Scale * beta)
	exhausted := beta <= b.rounding // the Krylov space holds the solution
	switch {
	case b.Guaranteed:
		b.narrow(b.radau(1), b.radau(0))
	case exhausted || b.residual() <= b.rounding:
		b.judge(b.upper, 0)
	default:
		b.judge(b.upper, tail(b.history))
	}
	if b.Outcome == Converged && b.Residual > 0 && b.residual() > b.Residual && !exhausted {
		b.Outcome = running
	}
	if b.Outcome == running && beta == 0 {
		b.Outcome = TooCoarse
	}
}

func (b *bracket) residual() float64 { return math.Abs(b.weight/b.Scale) / b.norm }

// narrow takes a lower and an upper bound on bᵀA⁻¹b.
func (b *bracket) narrow(atLeast, atMost float64) {
	if !b.inside() {
		b.Outcome = TooCoarse
		return
	}
	b.lower, b.upper = max(b.lower, b.mean-atMost), min(b.upper, b.mean-atLeast)
	b.halfWidths = [3]float64{b.halfWidths[1], b.halfWidths[2], math.Abs(b.upper-b.lower) / 2}
	b.judge((b.lower+b.upper)/2, b.halfWidths[2])
}

// mayOutlastDiagonal guesses whether the problem still runs after the next diagonal entry, if that narrows the
// bracket as the one before did.
func (b *bracket) mayOutlastDiagonal() bool {
	h := b.halfWidths
	return b.Outcome == running && (b.Residual > 0 || !(b.Error-h[2]+h[2]*h[1]/h[0] <= max(b.Absolute, b.Relative*b.lower)))
}

// estimate follows a step where a phase insulates, so that only the upper bound is left.
func (b *bracket) estimate() {
	switch {
	case b.norm <= b.rounding: // b is rounding noise, as along a straight channel
		b.Outcome = Converged
	case !(b.pivot > 0):
		b.Outcome = TooCoarse
	default:
		b.upper = max(0, b.mean-b.gauss)
		b.history = append(b.history, b.upper)
	}
}

// judge sets the answer, and ends the problem if its error is small enough or never can be.
//
// Rounding perturbs B by δB and b by δb, of relative size rounding, which moves bᵀA⁻¹b by
// scale·(2δbᵀx + xᵀδB·x) to first order. Where b is itself little more than rounding, as along
// layers, that says too little, so a share of the answer is added.
func (b *bracket) judge(value, truncation float64) {
	allowance := b.meanError + b.rounding*(math.Abs(b.Scale)*(b.solution2+2*b.norm*math.Sqrt(b.solution2))+b.lower/16)
	b.Value, b.Error = value, truncation+allowance
	switch {
	case b.Error <= max(b.Absolute, b.Relative*(b.Value-b.Error)):
		b.Outcome = Converged
	case !(allowance <= roundingShare*max(b.Absolute, b.Relative*b.upper)):
		b.Outcome = TooCoarse
	}
}

// tail estimates how much farther a falling series will fall. It extrapolates the last two fifths
// geometrically, and triples the result, which also covers a decay like 1/n².
func tail(series []float64) float64 {
	last, window := len(series)-1, max(3, len(series)/5)
	if last < 2*window {
		return series[last]
	}
	earlier, later := series[last-2*window]-series[last-window], series[last-window]-series[last]
	if later > 0 && later >= earlier {
		return series[last]
	}
	return min(series[last], max(later, 3*later*later/max(earlier-later, math.SmallestNonzeroFloat64)))
}
