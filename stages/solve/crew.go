package main

import (
	"fmt"

	"github.com/periodize/periodize/internal/machine"
	"github.com/periodize/periodize/internal/pages"
	"github.com/periodize/periodize/stages/solve/internal/homogenize"
	"github.com/periodize/periodize/stages/solve/internal/voxels"
)

const (
	// voxelsPerThread is the share of a grid from which another thread helps more on it than on the next grid.
	voxelsPerThread = 1 << 21
	// loneVoxelsPerThread is the same where there is no next grid.
	loneVoxelsPerThread = 1 << 16
	// readAheadVoxels is the largest grid that is read while another is solved.
	readAheadVoxels = 1 << 28
)

// A crew is the solvers and the buffers for grids of one geometry: one solver to each core for small
// grids, and all cores on one solver for large ones.
type crew struct {
	geometry voxels.Geometry
	lone     bool
	solvers  chan *homogenize.Solver // those that are idle
	buffers  chan []uint8            // for labels
	memory   *pages.Block            // of the buffers
}

// muster replaces the crew if it does not suit a grid, after checking that there is memory for that.
func (s *stream) muster(g voxels.Geometry, lone bool) error {
	if s.crew != nil && s.crew.geometry == g && s.crew.lone == lone {
		return nil
	}
	s.crew.dismiss()
	perThread := voxelsPerThread
	if lone {
		perThread = loneVoxelsPerThread
	}
	threads := s.ThreadCount()
	count := threads / min(max(1, g.Voxels()/perThread), threads)
	solver := homogenize.Solver{Method: s.method(), Tier: s.tier, Threads: threads / count}
	if err := solver.Check(g); err != nil {
		return err
	}
	need := solver.Bytes(g, s.Conductivity) + int64(g.Voxels())
	if err := machine.CheckMemory(need); err != nil {
		return fmt.Errorf("a grid of %v voxels %w: lower --resolution in voxelize, or cut the scan with ingest --crop or --tiles", g.Size[:g.Dims], err)
	}
	count = int(max(1, min(int64(count), machine.Memory()/(2*need)))) // leaves room for a turn to float64
	solver.Threads = max(1, min(threads/count, g.Voxels()/loneVoxelsPerThread))

	buffers := count
	if !lone && g.Voxels() <= readAheadVoxels && machine.Memory() > 2*need {
		buffers++
	}
	memory, err := pages.Allocate(int64(buffers) * pages.Size[uint8](g.Voxels()))
	if err != nil {
		return err
	}
	s.crew = &crew{g, lone, make(chan *homogenize.Solver, count), make(chan []uint8, buffers), memory}
	for range count {
		s.crew.solvers <- new(solver)
	}
	for range buffers {
		s.crew.buffers <- pages.Take[uint8](memory, g.Voxels())
	}
	return nil
}

// dismiss waits for the crew's grids, and gives its memory back.
func (c *crew) dismiss() {
	if c == nil {
		return
	}
	for range cap(c.buffers) {
		<-c.buffers
	}
	for range cap(c.solvers) {
		(<-c.solvers).Close()
	}
	c.memory.Free()
}
