package migration

import (
	"slices"

	"github.com/periodize/periodize/stages/gen/internal/orientation"
)

// The distinct entries of symmetric tensors of third and fourth order.
const (
	cubicTerms   = 10
	quarticTerms = 15
)

// cubicIndices and quarticIndices list the index tuples a ≤ b ≤ …, in the order of the kernels.
var cubicIndices, quarticIndices = ascendingTuples(3), ascendingTuples(4)

// raised[m][a] is the place in quarticIndices of cubicIndices[m] joined by a.
var raised = func() (places [cubicTerms][3]int) {
	for m, cubic := range cubicIndices {
		for a := range 3 {
			joined := append([]int{a}, cubic...)
			slices.Sort(joined)
			places[m][a] = slices.IndexFunc(quarticIndices, func(t []int) bool { return slices.Equal(t, joined) })
		}
	}
	return places
}()

// orderings counts the permutations of each of cubicIndices.
var orderings = [cubicTerms]float64{1, 3, 3, 3, 6, 3, 1, 3, 3, 1}

// timesSquare[b] are the places in cubicIndices of p_b·x², p_b·y² and p_b·z².
var timesSquare = [3][3]int{{0, 3, 5}, {1, 6, 8}, {2, 7, 9}}

func ascendingTuples(length int) (tuples [][]int) {
	if length == 1 {
		return [][]int{{0}, {1}, {2}}
	}
	for _, head := range ascendingTuples(length - 1) {
		for a := head[len(head)-1]; a < 3; a++ {
			tuples = append(tuples, append(slices.Clone(head), a))
		}
	}
	return tuples
}

// The penalty is N/2·|E|², where E is the mean of p⊗p⊗p⊗p less its target. Its gradient for one axis p
// is 4·E⋮ppp. The mean is weighted by length, and so by volume.
type penalty struct {
	target       [quarticTerms]float64
	squaredError float64
	field        field
	// secondOrder is set when E is contracted to its second-order part, whose gradient is 2·E·p.
	secondOrder bool
}

func (p *penalty) reset(state *orientation.State) {
	for m, t := range quarticIndices {
		p.target[m] = state.Fourth(t[0], t[1], t[2], t[3])
	}
	p.secondOrder = false
	p.field.support = state.Support().Single()
}

// measure sets the error and the field from the rods.
func (p *penalty) measure(rods []rod) {
	const block = 2048 // short enough for sums in single precision
	var totals [quarticTerms + 1]float64
	for part := range slices.Chunk(rods, block) {
		var sums moments
		accumulate(&sums, part)
		for m := range sums {
			s := &sums[m]
			totals[m] += float64(((s[0] + s[1]) + (s[2] + s[3])) + ((s[4] + s[5]) + (s[6] + s[7])))
		}
	}
	var excess [quarticTerms]float64
	for m := range excess {
		excess[m] = totals[m]/totals[quarticTerms] - p.target[m]
	}
	if p.secondOrder {
		p.setSecondOrder(&excess)
		return
	}
	p.squaredError = 0
	for m := range raised {
		for a, place := range raised[m] {
			p.squaredError += orderings[m] * excess[place] * excess[place]
			p.field.pull[m][a] = float32(-4 * penaltyStep * orderings[m] * excess[place])
		}
	}
}

// setSecondOrder writes E·p as E·p·|p|², to make it a cubic field.
func (p *penalty) setSecondOrder(excess *[quarticTerms]float64) {
	p.squaredError = 0
	clear(p.field.pull[:])
	for a := range 3 {
		for b := range 3 {
			entry := 0.0
			for _, m := range timesSquare[b] {
				entry += excess[raised[m][a]]
			}
			p.squaredError += entry * entry
			for _, m := range timesSquare[b] {
				p.field.pull[m][a] = float32(-2 * penaltyStep * entry)
			}
		}
	}
}
