// Package record reads and writes records: JSON Lines with the results of one
// sample on each line.
//
//	{"format":"periodize.record/1","setting":{"size":4},"seed":1,"sample":0,"k":{"xx":0.34551}}
//
// A sample is known by its setting, seed, source and index. Readers ignore
// fields they do not know and refuse later versions. Files join with cat, and
// have no end marker: one cut between two lines reads as a shorter file.
package record

// Format is the name and version that every record carries.
const Format = formatName + "/1"

const formatName = "periodize.record"

// Limits on one line of a record file.
const (
	MaxLineBytes = 16 << 20 // an autocorrelation at 16,384 distances takes under 1 MB
	MaxDepth     = 64       // nested objects and arrays; our own records nest 3 deep
)

// A Record holds what was computed for one sample. Results that were not
// computed are nil or zero, and are left out of the file.
type Record struct {
	Origin

	// Fractions is each phase's share of the voxels, by label. A label that
	// is not listed has no voxel.
	Fractions map[string]float64 `json:"fractions,omitempty"`
	// K is the effective conductivity, by component: xx, yy, zz, yz, xz, xy.
	K map[string]float64 `json:"k,omitempty"`
	// Tortuosity has the keys of K. A nil value, null in the file, means
	// that no path crosses the sample.
	Tortuosity map[string]*float64 `json:"tortuosity,omitempty"`

	// ErrorBound is the guaranteed error of K, relative to its largest entry.
	ErrorBound *float64 `json:"error_bound,omitempty"`
	// ErrorEstimate stands in for ErrorBound where nothing is guaranteed.
	ErrorEstimate *float64 `json:"error_estimate,omitempty"`
	Iterations    *int     `json:"iterations,omitempty"`

	// Fields is the stem of the names of this sample's field files.
	Fields string `json:"fields,omitempty"`
	// Seconds is the time the sample took, where timing was asked for.
	Seconds float64 `json:"seconds,omitempty"`

	Autocorrelation *Autocorrelation `json:"autocorrelation,omitempty"`
}

// An Autocorrelation is the scaled radial autocorrelation of a sample: H[i] is
// its value at Distance[i]. It is 1 at distance 0, and 0 where phases are
// independent.
type Autocorrelation struct {
	Distance []float64 `json:"distance"`
	H        []float64 `json:"h"`
}
