package homogenize

import (
	"fmt"
	"math"
	"slices"

	"github.com/periodize/periodize/internal/census"
	"github.com/periodize/periodize/stages/solve/internal/lanczos"
	"github.com/periodize/periodize/stages/solve/internal/material"
	"github.com/periodize/periodize/stages/solve/internal/percolation"
	"github.com/periodize/periodize/stages/solve/internal/voxels"
)

// A batch is the jobs that share one operator, and so one Lanczos process for each load.
type batch struct {
	*Solver
	observer Observer
	scheme   string
	weights  material.Mixture
	porous   bool // some phase of the cell insulates
	jobs     []*job

	cell     voxels.Cell
	original voxels.Geometry
	order    [3]int // axis a of the original is axis order[a] of the cell

	loaded design // what the engine was last loaded for
	along  [3]bool
}

func (b *batch) solve() error {
	if err := b.reframe(); err != nil {
		return err
	}
	if b.Method.Solver == EyreMilton {
		return b.solveByEyreMilton()
	}
	left, err := b.solveAt(b.startsInDouble(), b.jobs)
	if err == nil && len(left) > 0 {
		_, err = b.solveAt(true, left)
	}
	return err
}

// solveAt finds the tensors of jobs at one precision. It returns those that need a higher one, if there is any.
func (b *batch) solveAt(double bool, jobs []*job) (left []*job, err error) {
	for _, j := range jobs {
		j.tally = tally{}
	}
	entries := b.entries(b.cell.Dims)
	for _, e := range entries {
		if len(jobs) == 0 {
			break
		}
		answers, err := b.solveEntry(e, double, jobs, len(entries) > b.cell.Dims)
		if err != nil {
			return nil, err
		}
		var going []*job
		for i, j := range jobs {
			switch answer := answers[i]; {
			case answer.Outcome == lanczos.Converged:
				j.take(e, answer)
				going = append(going, j)
			case answer.Outcome == lanczos.TooCoarse && !double && b.Precision == Auto:
				left = append(left, j)
			default:
				return nil, b.failure(j, e, answer, double)
			}
		}
		jobs = going
	}
	return left, nil
}

func (b *batch) solveEntry(e entry, double bool, jobs []*job, wholeTensor bool) ([]lanczos.Answer, error) {
	first, second := b.order[e[0]], b.order[e[1]]
	var load material.Vector
	load[first], load[second] = 1, 1
	if err := b.prepare(first, double); err != nil {
		return nil, err
	}
	withFields, blocked := b.Fields && e.isDiagonal(), !b.along[first] || !b.along[second]
	problems, answers := make([]lanczos.Problem, len(jobs)), make([]lanczos.Answer, len(jobs))
	for i, j := range jobs {
		problems[i] = j.problem(e, b.Tolerance, wholeTensor)
		if withFields {
			problems[i].Residual = b.Tolerance
		}
		if blocked { // the entry is exactly 0, and only fields are left to find
			problems[i].Absolute = math.Inf(1)
			answers[i] = lanczos.Answer{Value: j.k[e[0]] + j.k[e[1]], Guaranteed: true, Outcome: lanczos.Converged}
		}
	}
	if blocked && !withFields {
		return answers, nil
	}
	found := lanczos.Solve(b.engine, load, problems, b.MaxSteps, func(step int, width float64) {
		b.observer.Step(material.EntryNames[e.index()], step, width)
	})
	if !withFields || found[0].Outcome != lanczos.Converged {
		return found, nil
	}
	if !blocked {
		answers = found
	}
	return answers, b.observer.Fields(jobs[0].index, e[0], b.engine.Fields(load).Corner(b.original))
}

// prepare readies the engine for loads along an axis. In a porous cell it finds the paths first, and leaves
// out the voxels on none: they carry no heat, but would slow the process.
func (b *batch) prepare(axis int, double bool) error {
	wanted := b.designFor(b.cell.Geometry, b.scheme, b.weights, axis, double)
	if wanted == b.loaded {
		return nil
	}
	cell, weights := b.cell, b.weights
	b.along = [3]bool{true, true, true}
	if b.porous {
		paths, err := percolation.Trace(cell, percolation.Rules{
			Conducts: material.Tabulate(weights, func(w material.Tensor) bool { return !w.Insulates() }),
			Corners:  b.scheme != Staggered, FixedAxis: wanted.fixedAxis,
			Filler: weights[slices.IndexFunc(weights, func(p material.Phase) bool { return p.K.Insulates() })].Label,
		})
		if err != nil {
			return fmt.Errorf("the search for paths %w", err)
		}
		b.along = paths.Along
		if b.scheme == Staggered && !b.Fields { // other schemes are not local, and fields have closed pores too
			cell, weights = paths.Cell, recount(paths.Cell, weights, b.Threads)
		}
	}
	if !b.Fields && b.along == [3]bool{} {
		b.loaded = wanted
		return nil
	}
	if err := b.build(wanted); err != nil {
		return err
	}
	b.engine.Load(cell, weights)
	b.loaded = wanted
	return nil
}

func recount(cell voxels.Cell, weights material.Mixture, threads int) material.Mixture {
	counts := census.Take(cell.Labels, threads)
	weights, shares := slices.Clone(weights), counts.Shares()
	for i, p := range weights {
		weights[i].Share = shares[p.Label]
	}
	return weights
}

func (b *batch) failure(j *job, e entry, answer lanczos.Answer, double bool) error {
	name := fmt.Sprintf("k.%s for --conductivity %v", material.EntryNames[e.index()], j.table)
	switch {
	case answer.Outcome == lanczos.OutOfSteps:
		return fmt.Errorf("%s did not converge in %d iterations, and got as far as %.7g ± %.2g: raise --max-iterations or --tol%s",
			name, answer.Steps, answer.Value, answer.Error, b.schemeAdvice())
	case double:
		return fmt.Errorf("%s cannot be found to --tol %g, since rounding in float64 is too large: raise --tol, lower the contrast%s",
			name, b.Tolerance, b.schemeAdvice())
	}
	return fmt.Errorf("%s cannot be found to --tol %g, since rounding in float32 is too large: use --precision auto, or raise --tol", name, b.Tolerance)
}

func (b *batch) schemeAdvice() string {
	if b.scheme == Staggered {
		return ""
	}
	return ", or use --scheme staggered"
}
