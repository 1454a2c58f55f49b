package main

import (
	"fmt"
	"log"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
)

var (
	shapes    = []string{"sphere", "disk", "fiber"}
	protocols = []string{"periodized", "snapshot"}
	format    = fmt.Sprintf
)

// rowsTables returns the moments of a shape's rows, and then their shares near the reference.
func rowsTables(paper *study, published []publishedRow, shape string) string {
	moments := newTable(1, "protocol", "size", "n", "mean", "paper", "Δ", "sd", "paper", "Δ")
	shares := newTable(1, "protocol", "size", "within 1%", "paper", "Δ", "within 0.1%", "paper", "Δ")
	for _, p := range published {
		if p.shape != shape {
			continue
		}
		r := paper.find(func(r row) bool { return cellOf(r.Setting) == p.cell })
		if r == nil || r.N < 2 {
			log.Fatalf("the study paper lacks the row %v", p.cell)
		}
		moments.row(slices.Concat([]string{p.protocol, p.size, fmt.Sprint(r.N)},
			compared("%.6f", r.Mean, p.mean, r.SD*r.SD/r.N+p.sd*p.sd/p.n),
			compared("%.6f", r.SD, p.sd, r.SD*r.SD/(2*r.N-2)+p.sd*p.sd/(2*p.n-2)))...)
		share := func(ours, theirs float64) []string {
			pooled := (r.N*ours + p.n*theirs) / (r.N + p.n)
			return compared("%.2f", ours, theirs, pooled*(100-pooled)*(1/r.N+1/p.n))
		}
		if !math.IsNaN(p.within1) {
			shares.row(slices.Concat([]string{p.protocol, p.size},
				share(100*r.Reference.Within1, p.within1), share(100*r.Reference.WithinTenth, p.withinTenth))...)
		}
	}
	return moments.String() + "\n" + shares.String()
}

// compared returns two figures, and their difference in units of the root of its variance.
func compared(layout string, ours, theirs, variance float64) []string {
	difference := "0"
	if ours != theirs {
		difference = format("%+.1f", (ours-theirs)/math.Sqrt(variance))
	}
	return []string{format(layout, ours), format(layout, theirs), difference}
}

func ratesTable(paper *study, published []publishedRow) string {
	t := newTable(2, "shape", "protocol", "rate of the sd", "in the paper's table", "rate of the bias")
	for _, shape := range shapes {
		for _, protocol := range protocols {
			var logSizes, logSDs []float64
			for _, p := range published {
				if p.shape == shape && p.protocol == protocol && !math.IsNaN(p.within1) {
					logSizes, logSDs = append(logSizes, math.Log(number(p.size))), append(logSDs, math.Log(p.sd))
				}
			}
			_, slope := stat.LinearRegression(logSizes, logSDs, nil, false)
			if r := paper.find(func(r row) bool {
				return strings.HasPrefix(r.Case, "table") && r.Setting.Text("shape") == shape && r.Setting.Text("protocol") == protocol
			}); r != nil {
				t.row(shape, protocol, r.Series.SD.String(), format("%.2f", -slope), r.Series.Bias.String())
			}
		}
	}
	return t.String()
}

func scatterTable(section5 *study) string {
	sizes := []string{"2", "4", "8", "16", "32", "64"}
	t := newTable(2, append(append([]string{"shape", "protocol"}, sizes...), "rate")...)
	for _, shape := range shapes[:2] {
		for _, protocol := range []string{"periodized", "snapshot", "poisson"} {
			cells, fitted := []string{shape, protocol}, ""
			for _, size := range sizes {
				cells = append(cells, "")
				if r := section5.find(func(r row) bool {
					return strings.HasPrefix(r.Case, "scatter") && cellOf(r.Setting) == cell{shape, protocol, size}
				}); r != nil {
					cells[len(cells)-1], fitted = format("%.2e", r.SD), r.Series.SD.String()
				}
			}
			t.row(append(cells, fitted)...)
		}
	}
	return t.String()
}

func sweepsTable(section5 *study) string {
	t := newTable(1, "shape", "fraction", "rate of the fraction's sd", "rate of the sd of k")
	for _, r := range section5.rows {
		if !strings.HasPrefix(r.Case, "sweep") || r.Setting.Text("size") != "4" || r.Of != "fractions.1" {
			continue
		}
		ofK := ""
		if same := section5.find(func(s row) bool { return s.Of == "k.xx" && s.Setting.Key() == r.Setting.Key() }); same != nil {
			ofK = same.Series.SD.String()
		}
		t.row(r.Setting.Text("shape"), r.Setting.Text("fraction"), r.Series.SD.String(), ofK)
	}
	return t.String()
}

func nyquistTable(nyquist *study) string {
	t := newTable(1, "`--nyquist`", "size", "n", "mean", "less the reference", "± 99%")
	for _, r := range nyquist.rows {
		t.row(r.Setting.Text("nyquist"), r.Setting.Text("size"), fmt.Sprint(r.N), format("%.6f", r.Mean),
			format("%+.6f", r.Reference.Bias), format("%.6f", r.Mean-r.Low))
	}
	return t.String()
}

func costTable(paper *study, published []publishedRow, others ...*study) string {
	const cores = 2
	t := newTable(1, "the paper's full counts", "samples", "hours of solve", "hours with gen and voxelize")
	var samples, solving, all float64
	add := func(name string, n, solve, total float64) {
		t.row(name, fmt.Sprint(n), format("%.1f", solve/3600/cores), format("%.1f", total/3600/cores))
	}
	for _, shape := range shapes {
		var n, solve, total float64
		for _, p := range published {
			if p.shape == shape {
				each := paper.measured(p.cell)
				n, solve, total = n+p.n, solve+p.n*each.ByStage["solve"], total+p.n*each.Seconds
			}
		}
		add(shape, n, solve, total)
		samples, solving, all = samples+n, solving+solve, all+total
	}
	add("**all**", samples, solving, all)
	hours := paper.status.CoreHours
	for _, s := range others {
		hours += s.status.CoreHours
	}
	return t.String() + format("\nThe runs on this page took %.1f core-hours.\n", hours)
}
