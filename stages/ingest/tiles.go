package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/periodize/periodize/formats/grid"
	"github.com/periodize/periodize/formats/record"
	"github.com/periodize/periodize/internal/cell"
	"github.com/periodize/periodize/internal/cli"
	"github.com/periodize/periodize/internal/decimal"
	"github.com/periodize/periodize/stages/ingest/internal/region"
	"github.com/periodize/periodize/stages/ingest/internal/scan"
)

// cut is the part of a scan that is kept, and its division into samples.
type cut struct {
	dimensions int
	box        region.Box   // within the scan
	tiles      []region.Box // within box
}

func (c cut) shape(b region.Box) []int {
	shape := b.Shape()
	return shape[:c.dimensions]
}

// planCut checks the flags against the scan's shape, before any value is read.
func (c *command) planCut(shape []int) (plan cut, err error) {
	plan.dimensions = len(shape)
	if c.Spacing != nil && len(c.Spacing) != len(shape) {
		return plan, cli.Usagef("has %s voxels, so --spacing needs %d numbers", scan.Dimensions(shape), len(shape))
	}
	if plan.box, err = c.Crop.Within(shape); err == nil {
		plan.tiles, err = region.Tiles(plan.shape(plan.box), c.Tiles)
	}
	if err != nil {
		return plan, cli.Usagef("%w", err)
	}
	if plan.box.Voxels() > grid.MaxVoxels {
		return plan, fmt.Errorf("has %s voxels, and the limit is %d; take a part with --crop", scan.Dimensions(shape), grid.MaxVoxels)
	}
	return plan, nil
}

// remark tells of what the user may not have meant.
func (c *command) remark(volume *scan.Scan, plan cut) {
	if volume.Warning != "" {
		cli.Warnf("%s", volume.Warning)
	}
	if s := volume.Spacing; c.Spacing == nil && len(s) == plan.dimensions && slices.Max(s) > 1.001*slices.Min(s) {
		cli.Warnf("the voxels are taken as cubes, but the file records otherwise; to follow it, give --spacing %.6g,%.6g,%.6g", s[0], s[1], s[2])
	}
	if covered := (region.Box{Max: plan.tiles[len(plan.tiles)-1].Max}); covered.Voxels() < plan.box.Voxels() {
		cli.Notef("the tiles cover %s of the %s voxels", scan.Dimensions(plan.shape(covered)), scan.Dimensions(plan.shape(plan.box)))
	}
}

func (c *command) writeTiles(w io.Writer, plan cut, s segmentation) error {
	g := &grid.Grid{Shape: plan.shape(plan.tiles[0])}
	g.Cell = c.edges(g.Shape)
	g.Setting = c.setting(g.Cell, plan, s.thresholds)
	g.Source = grid.SourceOf(plan.shape(plan.box), s.labels)
	out := grid.NewWriter(w)
	out.Announce(int64(len(plan.tiles)))
	for i, tile := range plan.tiles {
		g.Sample = int64(i)
		if err := out.WriteHeader(g); err != nil {
			return err
		}
		for row := range tile.Rows(s.labels, plan.box.Shape()) {
			if err := out.WriteLabels(row); err != nil {
				return err
			}
		}
	}
	return out.Close()
}

// edges are the lengths of a tile.
func (c *command) edges(shape []int) []float64 {
	edges := make([]float64, len(shape))
	for a, voxels := range shape {
		edges[a] = float64(voxels)
		if c.Spacing != nil {
			edges[a] = decimal.Round(edges[a]*c.Spacing[a], 15)
		}
	}
	return edges
}

// setting holds the options that were not left at their defaults.
func (c *command) setting(edges []float64, plan cut, thresholds []float64) record.Setting {
	setting := record.Setting{"size": cell.Size(edges)}
	if c.Tiles > 1 {
		setting["tiles"] = float64(c.Tiles)
	}
	if len(thresholds) == 1 {
		setting["threshold"] = thresholds[0]
	} else if thresholds != nil {
		setting["threshold"] = spell(thresholds)
	}
	if c.Channel != "" {
		setting["channel"] = string(c.Channel)
	}
	if c.Spacing != nil {
		setting["spacing"] = spell(c.Spacing)
	}
	if c.Crop.Crop != nil {
		setting["crop"] = plan.box.Ranges(plan.dimensions)
	}
	return setting
}
