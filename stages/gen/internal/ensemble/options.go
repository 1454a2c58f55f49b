package ensemble

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/periodize/periodize/formats/particles"
	"github.com/periodize/periodize/stages/gen/internal/sizes"
)

// The shapes, protocols and methods, as settings spell them.
const (
	Sphere = "sphere"
	Disk   = "disk"
	Fiber  = "fiber"

	Periodized = "periodized"
	Snapshot   = "snapshot"
	Poisson    = "poisson"

	Contraction = "mcm"
	Adsorption  = "rsa"
	Migration   = "sam"
)

// Limits on what may be asked for.
const (
	maxCount     = particles.MaxParticles / 2 // leaves room for a Poisson count, and a snapshot's images
	maxAspect    = 1000
	maxSigma     = 1
	maxGap       = 100
	maxSizeRatio = 100
	maxWraps     = 32 // a fibre's length over the shortest edge
)

// Options say what is asked for. They are named as the flags are, and nil or empty means not given.
type Options struct {
	Shape, Protocol, Method string
	Size                    []float64 // one edge for all axes, or one for each

	Fraction, Diameter, Aspect *float64
	Count                      *int
	Gap, Coating, LogNormal    float64
	Table                      *sizes.Table
	Orientation                []float64
	StopAfter                  *int
}

// Dim returns the dimension of a shape's cell.
func Dim(shape string) int {
	if shape == Disk {
		return 2
	}
	return 3
}

// VolumePower returns the power of its size with which a particle's volume grows.
func VolumePower(shape string) int {
	if shape == Fiber {
		return 1
	}
	return Dim(shape)
}

// check refuses values out of range, and options that do not go together.
func (o *Options) check() error {
	if n := len(o.Size); n != 1 && n != Dim(o.Shape) {
		return fmt.Errorf("--size has %d edges: for --shape %s give one, or %d", n, o.Shape, Dim(o.Shape))
	}
	var err error
	for i := range o.Size {
		err = cmp.Or(err, within("size", &o.Size[i], sizes.MinLength, sizes.MaxLength))
	}
	return cmp.Or(err,
		within("diameter", o.Diameter, sizes.MinLength, sizes.MaxLength),
		within("aspect", o.Aspect, 1, maxAspect),
		within("count", o.Count, 1, maxCount),
		within("gap", &o.Gap, 0, maxGap),
		within("coating", &o.Coating, 0, sizes.MaxLength),
		within("lognormal", &o.LogNormal, 0, maxSigma),
		within("stop-after", o.StopAfter, 0, math.MaxInt32),
		o.checkFraction(), o.checkTable(), o.checkOrientation(), o.checkCombination())
}

func within[T int | float64](flag string, value *T, low, high T) error {
	if value == nil || *value >= low && *value <= high {
		return nil
	}
	return fmt.Errorf("--%s %v is out of range: give a value from %v to %v", flag, *value, low, high)
}

func (o *Options) checkFraction() error {
	if f := o.Fraction; f != nil && !(*f > 0 && *f < 1) {
		return fmt.Errorf("--fraction %v is out of range: give a value above 0 and below 1, such as 0.3 for 30%%", *f)
	}
	return nil
}

func (o *Options) checkTable() error {
	if o.Table == nil {
		return nil
	}
	if smallest, largest := o.Table.Range(); largest > maxSizeRatio*smallest*(1+1e-12) {
		return fmt.Errorf("--size-table runs from %g to %g: drop rows until the ratio is at most %d", smallest, largest, maxSizeRatio)
	}
	return nil
}

func (o *Options) checkOrientation() error {
	a := o.Orientation
	if a == nil {
		return nil
	}
	// Two decimals, as in 0.33,0.33,0.33, must do.
	if len(a) != 3 || !(min(a[0], a[1], a[2]) >= 0 && math.Abs(a[0]+a[1]+a[2]-1) < 0.0151) {
		return errors.New("--orientation takes three values that are not negative and sum to 1, such as 0.8,0.1,0.1")
	}
	return nil
}

func (o *Options) checkCombination() error {
	fiber := o.Shape == Fiber
	tabled := o.Table != nil && !fiber // the table gives the diameters
	switch {
	case fiber && o.Method == Contraction:
		return errors.New("--method mcm is for spheres and disks: use sam or rsa for fibres")
	case !fiber && o.Method == Migration:
		return errors.New("--method sam is for fibres: use mcm or rsa for spheres and disks")
	case !fiber && (o.Aspect != nil || o.Orientation != nil):
		return errors.New("--aspect and --orientation need --shape fiber")
	case o.Aspect != nil && o.Diameter != nil:
		return errors.New("--aspect and --diameter both set the fibres' diameter: give one")
	case o.Table != nil && o.LogNormal > 0:
		return errors.New("--lognormal and --size-table both set the sizes: give one")
	case tabled && o.Diameter != nil:
		return errors.New("--diameter and --size-table both set the diameters: give one")
	case o.Count != nil && o.Fraction != nil && (o.Diameter != nil || o.Aspect != nil || tabled):
		return errors.New("any two of --count, --fraction and the diameter fix the third: leave one out")
	case o.StopAfter != nil && (fiber || o.Method == Adsorption):
		return errors.New("--stop-after is for spheres and disks with --method mcm")
	}
	return nil
}
