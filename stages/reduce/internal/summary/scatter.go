package summary

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/periodize/periodize/stages/reduce/internal/ensemble"
)

// Scatter holds the measures of the random error of one sample.
//
// A normalized sd is the sd of a cell over that of a single point, so 1 for a cell far smaller than
// a particle. The integral range is the volume times its square: a cell scatters like
// volume/range independent points.
type Scatter struct {
	RelativeSD    Number `json:"relative_sd"`
	NormalizedSD  Number `json:"normalized_sd"`
	IntegralRange Number `json:"integral_range"`

	// The same for φ, the share of all phases but the matrix.
	FractionMean          Number `json:"fraction_mean"`
	FractionSD            Number `json:"fraction_sd"`
	FractionNormalizedSD  Number `json:"fraction_normalized_sd"`
	FractionIntegralRange Number `json:"fraction_integral_range"`

	// FirstOrderBound is 4·√(k₀k₁)·|ρ|·sd(φ) with ρ = (√k₁ − √k₀)/(√k₁ + √k₀): the paper's bound on
	// the sd of k, up to terms in ρ².
	FirstOrderBound Number `json:"first_order_bound"`
}

func scatterOf(e *ensemble.Ensemble, cell Cell) *Scatter {
	if e.Value.N() < 2 {
		return nil
	}
	mean, sd := e.Value.Mean().Value, e.Value.SD()
	pointSD, bound := math.NaN(), math.NaN()
	if e.Field.IsFraction() {
		pointSD = indicatorSD(mean)
	} else if phases := phasesOf(e); e.Field.IsDiagonal() && len(phases) > 0 {
		pointSD = conductivitySD(phases)
		if len(phases) == 2 {
			root0, root1 := math.Sqrt(phases[0].k), math.Sqrt(phases[1].k)
			bound = 4 * root0 * root1 * math.Abs(root1-root0) / (root1 + root0) * e.Filler.SD()
			if bound == 0 && root0*root1 == 0 { // |ρ| = 1, where the expansion says nothing
				bound = math.NaN()
			}
		}
	}
	fraction := e.Filler.Mean().Value
	normalized, fractionNormalized := sd/pointSD, e.Filler.SD()/indicatorSD(fraction)
	return &Scatter{
		RelativeSD:   Number(sd / math.Abs(mean)),
		NormalizedSD: Number(normalized), IntegralRange: Number(cell.Volume() * normalized * normalized),
		FractionMean: Number(fraction), FractionSD: Number(e.Filler.SD()),
		FractionNormalizedSD:  Number(fractionNormalized),
		FractionIntegralRange: Number(cell.Volume() * fractionNormalized * fractionNormalized),
		FirstOrderBound:       Number(bound),
	}
}

func indicatorSD(fraction float64) float64 { return math.Sqrt(fraction * (1 - fraction)) }

type phase struct{ k, fraction float64 }

// phasesOf pairs each phase's mean fraction with its conductivity, which the setting spells as
// "0.2,1.2" or "87=129,182=80.4". It returns nil unless all phases are isotropic.
func phasesOf(e *ensemble.Ensemble) []phase {
	conductivities := map[string]string{}
	for i, item := range strings.Split(e.Setting.Text("conductivity"), ",") {
		label, k, labelled := strings.Cut(item, "=")
		if !labelled {
			label, k = strconv.Itoa(i), item
		}
		conductivities[label] = k
	}
	var phases []phase
	for _, label := range slices.Sorted(maps.Keys(e.Fractions)) {
		k, err := strconv.ParseFloat(conductivities[label], 64)
		if err != nil {
			return nil
		}
		phases = append(phases, phase{k, e.Fractions[label].Mean().Value})
	}
	return phases
}

// conductivitySD returns the sd of the conductivity at a point: |k₁ − k₀|·√(φ(1−φ)) for two phases.
func conductivitySD(phases []phase) float64 {
	var variance float64
	for i, a := range phases {
		for _, b := range phases[:i] {
			variance += a.fraction * b.fraction * (a.k - b.k) * (a.k - b.k)
		}
	}
	return math.Sqrt(variance)
}
