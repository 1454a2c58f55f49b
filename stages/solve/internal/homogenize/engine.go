package homogenize

import (
	"fmt"

	"github.com/periodize/periodize/internal/fft"
	"github.com/periodize/periodize/internal/simd"
	"github.com/periodize/periodize/stages/solve/internal/fourier"
	"github.com/periodize/periodize/stages/solve/internal/lanczos"
	"github.com/periodize/periodize/stages/solve/internal/material"
	"github.com/periodize/periodize/stages/solve/internal/percolation"
	"github.com/periodize/periodize/stages/solve/internal/staggered"
	"github.com/periodize/periodize/stages/solve/internal/voxels"
)

// An engine is an operator of any scheme and precision.
type engine interface {
	lanczos.Operator
	Load(cell voxels.Cell, weights material.Mixture)
	Fields(load material.Vector) *voxels.Fields
}

// A design is what tells one solver's engines apart.
type design struct {
	voxels.Geometry
	scheme      string
	double      bool
	fixedAxis   int  // or percolation.Periodic
	anisotropic bool // for the staggered scheme
}

func (s *Solver) designFor(g voxels.Geometry, scheme string, weights material.Mixture, axis int, double bool) design {
	d := design{Geometry: g, scheme: scheme, double: double, fixedAxis: percolation.Periodic}
	if scheme == Staggered {
		d.anisotropic = !weights.All(material.Tensor.IsIsotropic)
		if s.Boundary == Fixed {
			d.fixedAxis = axis
		}
	}
	return d
}

// hopelessInSingle is a tolerance that float32 meets only for next to no contrast.
const hopelessInSingle = 1e-7

// startsInDouble reports whether float32 is not even tried. Fields and Eyre-Milton have no bound that
// would tell when it fails.
func (m Method) startsInDouble() bool {
	return m.Precision == Double || m.Precision == Auto && (m.Fields || m.Solver == EyreMilton || m.Tolerance < hopelessInSingle)
}

// Bytes returns the memory that the first attempt at a cell takes, beside its labels.
func (s *Solver) Bytes(g voxels.Geometry, tables []material.Table) (most int64) {
	for _, table := range tables {
		scheme := s.SchemeFor(table)
		framed, _ := s.frame(g, scheme)
		d := s.designFor(framed, scheme, nil, 0, s.startsInDouble())
		d.anisotropic = !table.All(material.Tensor.IsIsotropic)
		bytes, _ := s.blueprint(d)
		if framed != g {
			bytes += int64(framed.Voxels())
		}
		if !table.AllConduct() {
			bytes += int64(framed.Voxels())
		}
		if s.Fields {
			bytes += voxels.FieldBytes(framed)
		}
		most = max(most, bytes)
	}
	return most
}

// build makes the solver's engine one of a design, unless it is.
func (s *Solver) build(d design) error {
	if s.engine != nil && s.design == d {
		return nil
	}
	s.engine = nil
	_, construct := s.blueprint(d)
	built, err := construct()
	if err != nil && d.double && !s.startsInDouble() {
		return fmt.Errorf("--tol %g calls for float64 here, which %w: raise --tol", s.Tolerance, err)
	} else if err != nil {
		return fmt.Errorf("the solver %w", err)
	}
	s.engine, s.design = built, d
	return nil
}

// Close frees the solver's memory. It can be used again.
func (s *Solver) Close() {
	s.engine = nil
	s.memory.Free()
}

func (s *Solver) blueprint(d design) (bytes int64, construct func() (engine, error)) {
	if d.double {
		return blueprint(s, d, simd.For[float64](s.Tier))
	}
	return blueprint(s, d, simd.For[float32](s.Tier))
}

func blueprint[T simd.Float](s *Solver, d design, kernels *simd.Kernels[T]) (bytes int64, construct func() (engine, error)) {
	if d.scheme == Staggered {
		config := staggered.Config{Geometry: d.Geometry, Workers: s.Threads, Anisotropic: d.anisotropic, Solution: s.Fields}
		if d.fixedAxis != percolation.Periodic {
			config.Ends = [3]fft.Ends{fft.Insulated, fft.Insulated, fft.Insulated}
			config.Ends[d.fixedAxis] = fft.Grounded
		}
		return staggered.Bytes(kernels, config), func() (engine, error) { return staggered.New(kernels, config, &s.memory) }
	}
	config := fourier.Config{Geometry: d.Geometry, Workers: s.Threads, Solution: s.Fields, Polarization: s.Solver == EyreMilton}
	if d.scheme == Rotated {
		config.Gradient = fourier.Rotated
	} else if s.Nyquist == NyquistDerivative {
		config.Gradient = fourier.SpectralWithoutNyquistDerivatives
	}
	return fourier.Bytes(kernels, config), func() (engine, error) { return fourier.New(kernels, config, &s.memory) }
}
