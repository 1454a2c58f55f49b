package homogenize

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/periodize/periodize/internal/simd"
	"github.com/periodize/periodize/stages/solve/internal/material"
	"github.com/periodize/periodize/stages/solve/internal/voxels"
)

var trialsFlag = flag.Uint64("trials", 100, "random cells in each test of accuracy; a quarter of them with -short")

func trials() uint64 {
	if testing.Short() {
		return *trialsFlag / 4
	}
	return *trialsFlag
}

func TestEveryMethodAgreesWithItsOracle(t *testing.T) {
	for seed := range trials() {
		random := rand.New(rand.NewPCG(seed, 1))
		size := []int{1 + random.IntN(7), 1 + random.IntN(7), 1 + random.IntN(5)}[:2+random.IntN(2)]
		size[random.IntN(len(size))] = pick(random, 2, 8, 11, 16, 17, 32, 34)
		conductivity := pick(random, "0.2,1.2", "30,1", "1,5,20", "1,0", "0,2,3", "1:2:3,4:1:2", "2:3:4:0.5:-0.7:1,0.5")
		table := parse(t, conductivity)
		cell := noiseCell(random, len(table), size...)
		if random.IntN(3) == 0 {
			cell.Spacing = [3]float64{0.5, 0.7, 1.1}
		}
		m := newSolver(nil).Method
		m.Load, m.Tolerance = AllLoads, pick(random, 1e-4, 1e-6, 1e-9)
		m.Scheme, m.Boundary = pick(random, Spectral, Staggered, Rotated), pick(random, Periodic, Periodic, Fixed)
		if !table.AllConduct() || m.Scheme == Spectral && m.Boundary == Fixed || m.Check(table) != nil {
			m.Scheme = ""
			if m.Scheme = m.SchemeFor(table); m.Scheme == Spectral {
				m.Scheme = Rotated
			}
		}
		if m.Scheme == Spectral {
			m.Nyquist = pick(random, NyquistPlane, NyquistDerivative)
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) { agreesWithOracle(t, cell, conductivity, m) })
	}
}

func agreesWithOracle(t *testing.T, cell voxels.Cell, conductivity string, m Method) {
	table, want := parse(t, conductivity), map[string]float64{}
	for _, e := range m.entries(cell.Dims) {
		var load material.Vector
		load[e[0]], load[e[1]] = 1, 1
		k := oracle(cell, table, m, load)
		if !e.isDiagonal() {
			k = (k - want[material.EntryNames[e[0]]] - want[material.EntryNames[e[1]]]) / 2
		}
		want[material.EntryNames[e.index()]] = k
	}
	largest := slices.Max(slices.Collect(maps.Values(want)))
	for _, tier := range simd.Available() {
		for _, m.Solver = range []string{ConjugateGradients, EyreMilton} {
			if m.Check(table) != nil {
				continue
			}
			got := solve(t, cell, conductivity, func(s *Solver) { s.Method, s.Tier = m, tier })
			allowed := got.Error
			if !got.Guaranteed {
				allowed = 3 * m.Tolerance
			}
			for name, k := range want {
				if !(math.Abs(got.K[name]-k) <= allowed*largest+1e-12) || got.Error > m.Tolerance || len(got.K) != len(want) {
					t.Errorf("%s %+v %+v %s: %s is %.12g with error %.2g, want %.12g", tier, m, cell.Geometry, conductivity, name, got.K[name], got.Error, k)
				}
			}
			if guaranteed := m.Solver == ConjugateGradients; table.AllConduct() && got.Guaranteed != guaranteed {
				t.Errorf("%+v: guaranteed is %v", m, got.Guaranteed)
			}
		}
	}
}

// The allowance for rounding is measured, not proven. This test asks float32 for the least tolerance that it
// accepts, where rounding is nearly all of the bound, and compares with float64. Run it with -trials 8000 -v
// to see the largest share of a bound that an error takes.
func TestSinglePrecisionKeepsItsBound(t *testing.T) {
	worst := map[string]float64{}
	for seed := range trials() {
		random := rand.New(rand.NewPCG(seed, 2))
		cell := awkwardCell(random)
		contrast := pick(random, 1.01, 2, 6, 6, 30, 1000)
		table := parse(t, fmt.Sprintf(pick(random, "1,%g,1", "%g,1,1", "1,%g,1.005", "1.1:1:1.2,%g,1"), contrast))
		s := newSolver(func(s *Solver) {
			s.Tier, s.Load = pick(random, simd.Available()...), pick(random, "x", "y")
			s.Scheme, s.Precision, s.Tolerance = pick(random, Spectral, Spectral, Staggered, Rotated), Double, 1e-9
			switch s.Scheme {
			case Staggered:
				s.Boundary = pick(random, Periodic, Fixed)
			case Spectral:
				s.Nyquist = pick(random, NyquistPlane, NyquistDerivative)
			}
		})
		exact, err := try(s, cell, &keeper{}, table)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		var got []Result
		for s.Precision, s.Tolerance = Single, 1e-8; got == nil && s.Tolerance < 1; s.Tolerance *= 1.4 {
			got, _ = try(s, cell, &keeper{}, table)
		}
		s.Close()
		if got == nil {
			t.Fatalf("seed %d: float32 meets no tolerance", seed)
		}
		name := s.Load + s.Load
		share := max(0, math.Abs(got[0].K[name]/exact[0].K[name]-1)-exact[0].Error) / got[0].Error
		if worst[s.Scheme] = max(worst[s.Scheme], share); share > 1 {
			t.Errorf("seed %d, %s %s, %v, %v: the error is %.2f times the bound %.1e", seed, s.Tier, s.Scheme, cell.Size, table, share, got[0].Error)
		}
	}
	t.Log("largest share of the bound:", worst)
}

// awkwardCell favours what makes rounding errors add up: few voxels, layers, lattices, and prime edges.
func awkwardCell(random *rand.Rand) voxels.Cell {
	edge := func() int { return pick(random, 1+random.IntN(6), 1+random.IntN(40), 8<<random.IntN(3)) }
	size := []int{edge(), edge(), edge()}
	if random.IntN(2) == 0 {
		size = []int{edge(), edge()}
		size[random.IntN(2)] *= pick(random, 1, 1, 3, 16, 31)
	}
	cut, period, axis := [3]int{random.IntN(size[0]), random.IntN(size[1]), edge()}, 2+random.IntN(7), random.IntN(2)
	return newCell(pick(random,
		func([3]int) int { return random.IntN(3) },
		func([3]int) int { return bit(random.IntN(20) == 0) },
		func(at [3]int) int { return bit(at[axis] <= cut[axis]) },
		func(at [3]int) int { return bit(at[0] <= cut[0] && at[1] <= cut[1] && at[2] <= cut[2]) },
		func(at [3]int) int { return (at[0]/period + at[1]/period + at[2]/period) % 2 },
		func(at [3]int) int { return (at[0] + at[1]) / period % 3 },
	), size...)
}
