package main

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"

	"github.com/periodize/periodize/internal/cli"
	"github.com/periodize/periodize/internal/decimal"
	"github.com/periodize/periodize/stages/gen/internal/ensemble"
	"github.com/periodize/periodize/stages/gen/internal/sizes"
)

type command struct {
	Shape    string  `required:"" enum:"sphere,disk,fiber" placeholder:"sphere|disk|fiber" help:"Shape of the particles."`
	Size     numbers `required:"" placeholder:"K|X,Y[,Z]" help:"Edge of the cell, or its edges. Fibres have length 1."`
	Protocol string  `enum:"periodized,snapshot,poisson" default:"periodized" help:"periodized (a fixed count in a periodic cell), snapshot (cut from a larger cell) or poisson (a random count)."`
	Method   *string `enum:"mcm,rsa,sam" placeholder:"mcm|rsa|sam" help:"Mechanical contraction, random sequential adsorption, or sequential addition and migration (default: mcm; for fibres, sam)."`

	Fraction *float64 `placeholder:"F" help:"Share of the volume in particles (default: 0.3; for fibres, 0.15)."`
	Diameter *float64 `placeholder:"D" help:"Diameter of a particle. Any two of fraction, diameter and count fix the third."`
	Count    *int     `placeholder:"N" help:"Particles in the cell (default for spheres and disks: one per unit volume)."`
	Gap      float64  `default:"0.2" help:"Least distance between surfaces, in diameters."`

	Aspect      *float64 `placeholder:"20" help:"Length of a fibre over its diameter."`
	Orientation numbers  `placeholder:"A11,A22,A33" help:"Principal values of the fibres' orientation tensor (default: isotropic)."`

	Lognormal float64 `placeholder:"SIGMA" help:"Spread diameters, or fibre lengths, with this standard deviation of their logarithm."`
	SizeTable string  `placeholder:"FILE" help:"Take diameters, or fibre lengths, from a table of sizes and shares."`
	Coating   float64 `placeholder:"T" help:"Add a shell of this thickness, with label 2, in the unit of --size."`
	StopAfter *int    `placeholder:"STEPS" help:"Scatter at full size, and stop removing overlaps after so many steps. For pictures: particles may overlap."`

	Seed    uint64      `default:"1" help:"Seed of the random streams."`
	Samples sampleRange `default:"1" placeholder:"N|A:B" help:"The first N samples, or those from A to B-1 (default: 1)."`
	Format  string      `enum:"arrow,csv" default:"arrow" help:"arrow or csv."`

	cli.Output  `embed:""`
	cli.Threads `embed:""`

	ensemble *ensemble.Ensemble
	tableErr error // bad data and not a bad call, so Run reports it
}

// Validate resolves the ensemble.
func (c *command) Validate() (err error) {
	if c.Shape == "" || c.Size.values == nil {
		return nil // the parser names the missing flag
	}
	var options ensemble.Options
	if options, c.tableErr = c.options(); c.tableErr == nil {
		c.ensemble, err = ensemble.New(options)
	}
	return err
}

// InputPaths implements [cli.Reader].
func (c *command) InputPaths() []string { return []string{c.SizeTable} }

// options gathers the flags that define the ensemble, and reads the table of sizes.
func (c *command) options() (ensemble.Options, error) {
	o := ensemble.Options{
		Shape: c.Shape, Protocol: c.Protocol, Size: c.Size.values,
		Fraction: c.Fraction, Diameter: c.Diameter, Count: c.Count, Gap: c.Gap,
		Aspect: c.Aspect, Orientation: c.Orientation.values,
		LogNormal: c.Lognormal, Coating: c.Coating, StopAfter: c.StopAfter,
	}
	if c.Method != nil {
		o.Method = *c.Method
	}
	if c.SizeTable == "" {
		return o, nil
	}
	err := cli.Inputs{Files: []string{c.SizeTable}}.Each(func(_ string, r *bufio.Reader) (err error) {
		o.Table, err = sizes.ReadTable(r, ensemble.VolumePower(c.Shape))
		return err
	})
	return o, err
}

// numbers is one flag's list of numbers, separated by commas.
type numbers struct{ values []float64 }

func (n *numbers) UnmarshalText(text []byte) (err error) {
	if n.values, err = decimal.ParseList(string(text)); err != nil {
		return fmt.Errorf("%w: give numbers separated by commas", err)
	}
	return nil
}

// maxSample keeps an index exact in JSON.
const maxSample = 1 << 53

// A sampleRange is the indices in [first, end).
type sampleRange struct{ first, end int64 }

func (r *sampleRange) UnmarshalText(text []byte) error {
	from, to, isRange := strings.Cut(string(text), ":")
	if !isRange {
		from, to = "0", from
	}
	first, errFirst := strconv.ParseInt(from, 10, 64)
	end, errEnd := strconv.ParseInt(to, 10, 64)
	if errFirst != nil || errEnd != nil || first < 0 || first >= end || end > maxSample {
		return fmt.Errorf("%q is no range of samples: give a count such as 100, or A:B with 0 <= A < B <= 2^53", text)
	}
	r.first, r.end = first, end
	return nil
}
