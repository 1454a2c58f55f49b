// Package cost estimates what one sample takes, from the options alone.
//
// The figures are round ones for a core with AVX2. They size tasks and order them, and are no part
// of any result.
package cost

import (
	"math"
	"strconv"
	"strings"

	"github.com/periodize/periodize/pipelines/study/internal/studyfile"
)

// An Estimate is the cost of one sample.
type Estimate struct {
	Voxels  float64 `json:"voxels"`
	Seconds float64 `json:"seconds"` // of CPU time, in all stages
	Memory  float64 `json:"memory"`  // bytes, of all stages together
	// Bytes is the stored size, by stage.
	Bytes map[string]float64 `json:"bytes"`
}

const (
	baseMemory  = 150e6
	recordBytes = 500
	// largest keeps absurd sizes finite: the stages refuse them.
	largest = 1e15
)

// Of estimates a sample from the calls of its stages, by name. A scan's size is not among the
// options, so scanVoxels gives it.
func Of(calls map[string]studyfile.Call, scanVoxels float64) Estimate {
	e := Estimate{Voxels: scanVoxels, Memory: baseMemory, Bytes: map[string]float64{"solve": recordBytes, "measure": recordBytes}}
	if gen, ok := calls["gen"]; ok {
		e.addParticles(gen, calls["voxelize"])
	} else {
		e.Memory += 5 * e.Voxels // grey values and labels
	}
	e.Bytes["voxelize"], e.Bytes["ingest"] = 600+e.Voxels/18, e.Voxels/10
	seconds, bytes := solvePerVoxel(calls["solve"])
	if measure, ok := calls["measure"]; ok {
		seconds, bytes = measurePerVoxel(measure, calls["gen"].Text("shape") == "disk")
	}
	const voxelizeSeconds, sampleSeconds = 2e-9, 1e-4
	e.Seconds += sampleSeconds + (voxelizeSeconds+seconds)*e.Voxels
	e.Memory += bytes * e.Voxels
	return e
}

// WithVoxels returns the estimate for a scan whose true size has become known.
func (e Estimate) WithVoxels(voxels float64) Estimate {
	ratio := voxels / max(1, e.Voxels)
	e.Voxels, e.Seconds, e.Memory = voxels, e.Seconds*ratio, baseMemory+(e.Memory-baseMemory)*ratio
	return e
}

func (e *Estimate) addParticles(gen, voxelize studyfile.Call) {
	dimensions, resolution, density, seconds, bytes, parentEdge := 3, 16.0, 1.0, 8e-6, 40.0, 2.0
	switch gen.Text("shape") {
	case "disk":
		dimensions, seconds = 2, 2e-6
	case "fiber":
		aspect := number(gen, "aspect", 20)
		resolution, density = 5*aspect, number(gen, "fraction", 0.15)*4/math.Pi*aspect*aspect
		seconds, bytes, parentEdge = 2e-4, 72, 1.5
	}
	volume := volume(gen.Text("size"), dimensions)
	particles := min(largest, number(gen, "count", density*volume))
	e.Bytes["gen"] = 400 + bytes*particles
	if gen.Text("protocol") == "snapshot" {
		particles *= math.Pow(parentEdge, float64(dimensions))
	}
	const particleMemory = 500
	e.Voxels = min(largest, volume*math.Pow(number(voxelize, "resolution", resolution), float64(dimensions)))
	e.Seconds, e.Memory = seconds*particles, e.Memory+particleMemory*particles
}

func solvePerVoxel(solve studyfile.Call) (seconds, bytes float64) {
	// The steps grow as the square root of the contrast; a phase that does not conduct costs the most.
	const usualContrast, singlePrecisionContrast, insulating = 6, 7, 1e4
	contrast := min(insulating, contrastOf(solve.Text("conductivity"), usualContrast))
	seconds, bytes = 25e-9*math.Sqrt(contrast/usualContrast), 20
	scheme, fixed, eyreMilton := solve.Text("scheme"), solve.Text("boundary") == "fixed", solve.Text("solver") == "eyre-milton"
	if scheme == "staggered" || fixed || eyreMilton || contrast == insulating {
		seconds, bytes = 2*seconds, 33
	}
	if mirrored := fixed && (scheme == "spectral" || scheme == "rotated"); mirrored {
		seconds, bytes = 8*seconds, 8*bytes
	}
	// Phases with tensors may have any contrast, and a whole tensor halves the tolerance.
	delicate := contrast > singlePrecisionContrast || number(solve, "tol", 1e-6) < 1e-6 ||
		strings.Contains(solve.Text("conductivity"), ":") || solve.Text("load") == "all"
	if precision := solve.Text("precision"); precision == "double" || precision != "single" && (delicate || eyreMilton) {
		seconds, bytes = 2*seconds, 1.8*bytes
	}
	if solve.Text("load") == "all" {
		seconds *= 6
	}
	return seconds, bytes
}

func measurePerVoxel(measure studyfile.Call, flat bool) (seconds, bytes float64) {
	switch {
	case measure.Text("autocorrelation") != "true":
		return 0.5e-9, 2
	case flat:
		return 12e-9, 45
	}
	return 12e-9, 13
}

// contrastOf returns the ratio of the extremes in a list such as "0.2,1.2" or "87=129,182=80.4".
func contrastOf(conductivities string, otherwise float64) float64 {
	least, most := math.Inf(1), 0.0
	for phase := range strings.SplitSeq(conductivities, ",") {
		xx, _, _ := strings.Cut(phase[strings.Index(phase, "=")+1:], ":")
		if k, err := strconv.ParseFloat(strings.TrimSpace(xx), 64); err == nil && k >= 0 {
			least, most = min(least, k), max(most, k)
		}
	}
	if contrast := most / least; contrast >= 1 {
		return contrast
	}
	return otherwise
}

func volume(size string, dimensions int) float64 {
	edges := strings.Split(size, ",")
	product := 1.0
	for axis := range dimensions {
		product *= positive(edges[axis%len(edges)], 4)
	}
	return product
}

func number(call studyfile.Call, key string, otherwise float64) float64 {
	return positive(call.Text(key), otherwise)
}

func positive(text string, otherwise float64) float64 {
	if value, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil && value > 1/largest && value < largest {
		return value
	}
	return otherwise
}
