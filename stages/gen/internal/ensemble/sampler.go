package ensemble

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"slices"

	"github.com/periodize/periodize/formats/particles"
	"github.com/periodize/periodize/stages/gen/internal/adsorption"
	"github.com/periodize/periodize/stages/gen/internal/contraction"
	"github.com/periodize/periodize/stages/gen/internal/geometry"
	"github.com/periodize/periodize/stages/gen/internal/migration"
	"github.com/periodize/periodize/stages/gen/internal/snapshot"
)

// errJammed reports that no draw of a sample could be packed.
var errJammed = errors.New("jammed")

// A sampler draws samples, and keeps its buffers from one to the next. Its zero value is ready for use
// by one goroutine.
type sampler struct {
	particles   []geometry.Particle
	contraction contraction.Packer
	migration   migration.Packer
	adsorption  adsorption.Packer
}

// sample returns the sample with the given index. A draw that jams is made again from the same stream.
func (s *sampler) sample(e *Ensemble, seed uint64, index int64) (*particles.Sample, error) {
	rng := e.stream(seed, index)
	for attempt := 1; attempt <= e.attempts(); attempt++ {
		if !s.draw(e, rng) {
			continue
		}
		list := s.particles
		if e.options.Protocol == Snapshot {
			list = snapshot.Cut(e.cell, e.window, list, e.options.Coating)
		}
		sample := e.tabulate(list)
		sample.Index, sample.Attempts = index, attempt
		return sample, nil
	}
	return nil, fmt.Errorf("sample %d: all %d draws at fraction %g %w", index, e.attempts(), e.fraction, errJammed)
}

// release gives the buffers back to the system.
func (s *sampler) release() {
	*s = sampler{}
	debug.FreeOSMemory()
}

// stream returns a sample's random numbers. Nothing else may join its key, or old samples would change.
func (e *Ensemble) stream(seed uint64, index int64) *rand.Rand {
	key := sha256.Sum256(fmt.Appendf(nil, "%d %d %s %s %x", seed, index, e.options.Shape, e.options.Protocol, e.window.Edges()))
	return rand.New(rand.NewPCG(binary.LittleEndian.Uint64(key[:]), binary.LittleEndian.Uint64(key[8:])))
}

// attempts bounds the draws of a sample. Small cells jam often and cheaply, and large ones rarely
// unless they always do.
func (e *Ensemble) attempts() int {
	work := map[string]int{Contraction: 20_000, Migration: 5000, Adsorption: 4000}[e.method]
	return min(max(work/len(e.sizes), 5), 100)
}

// draw makes one attempt to pack the cell.
func (s *sampler) draw(e *Ensemble, rng *rand.Rand) bool {
	list := e.sizes
	if e.options.Protocol == Poisson {
		list = e.poissonSizes(rng)
	}
	s.particles = append(s.particles[:0], make([]geometry.Particle, len(list))...)
	for i, size := range list {
		s.particles[i] = e.particle(size)
	}
	switch {
	case len(list) > 0 && !e.holds(list[0]):
		return false
	case e.options.StopAfter != nil:
		s.contraction.Relax(e.cell, s.particles, *e.options.StopAfter, rng)
		return true
	case e.method == Contraction:
		return s.contraction.Pack(e.cell, s.particles, e.fraction, rng)
	case e.method == Migration:
		return s.migration.Pack(e.cell, s.particles, e.fraction, e.state, rng)
	default:
		return s.adsorption.Pack(e.cell, s.particles, e.state, rng)
	}
}

// poissonSizes draws a size for each arrival of a unit Poisson process before the mean count. The
// largest comes first.
func (e *Ensemble) poissonSizes(rng *rand.Rand) (list []float64) {
	for time := rng.ExpFloat64(); time < e.count; time += rng.ExpFloat64() {
		list = append(list, e.law.Draw(rng))
	}
	slices.Sort(list)
	slices.Reverse(list)
	return list
}

// tabulate turns particles into columns.
func (e *Ensemble) tabulate(list []geometry.Particle) *particles.Sample {
	type particle = geometry.Particle
	column := func(value func(*particle) float64) []float64 {
		values := make([]float64, len(list))
		for i := range list {
			values[i] = value(&list[i])
		}
		return values
	}
	sample := &particles.Sample{
		X:      column(func(p *particle) float64 { return p.Centre.X }),
		Y:      column(func(p *particle) float64 { return p.Centre.Y }),
		Radius: column(func(p *particle) float64 { return p.Radius }),
	}
	if e.cell.Dim == 3 {
		sample.Z = column(func(p *particle) float64 { return p.Centre.Z })
	}
	if e.options.Shape == Fiber {
		sample.Length = column(func(p *particle) float64 { return p.Length })
		sample.PX = column(func(p *particle) float64 { return p.Axis.X })
		sample.PY = column(func(p *particle) float64 { return p.Axis.Y })
		sample.PZ = column(func(p *particle) float64 { return p.Axis.Z })
	}
	if e.options.Coating > 0 {
		sample.Coating = column(func(*particle) float64 { return e.options.Coating })
	}
	return sample
}
