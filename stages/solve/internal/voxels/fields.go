package voxels

// Fields are the solution under one load, at the voxels' centres.
type Fields struct {
	Geometry
	Temperature []float64
	Gradient    []float64 // Dims components for each voxel
}

// FieldBytes returns the memory that [NewFields] takes.
func FieldBytes(g Geometry) int64 { return int64(g.Voxels()) * int64(1+g.Dims) * 8 }

// NewFields returns fields of zeros.
func NewFields(g Geometry) *Fields {
	return &Fields{g, make([]float64, g.Voxels()), make([]float64, g.Voxels()*g.Dims)}
}

// AddRamp turns a fluctuation of the temperature, in the geometry's unit, into the temperature under a load.
func (f *Fields) AddRamp(load [3]float64) {
	unit := f.Unit()
	f.Each(func(i int, at [3]int) {
		f.Temperature[i] *= unit
		for a := range f.Dims {
			f.Temperature[i] += load[a] * (float64(at[a]) + 0.5) * f.Spacing[a]
		}
	})
}

// Corner returns the part of the fields in a box at the origin.
func (f *Fields) Corner(g Geometry) *Fields {
	if g == f.Geometry {
		return f
	}
	corner := NewFields(g)
	g.Each(func(i int, at [3]int) {
		from := f.Index(at)
		corner.Temperature[i] = f.Temperature[from]
		copy(corner.Gradient[i*g.Dims:][:g.Dims], f.Gradient[from*g.Dims:])
	})
	return corner
}
