package record

// An Origin says which sample a grid or a record stands for. It passes from stage to stage
// unchanged, but for the setting, which grows. Setting, Seed, Sample and Source identify the sample.
type Origin struct {
	Setting Setting `json:"setting"`
	Seed    uint64  `json:"seed"`
	Sample  int64   `json:"sample"`
	// Source is a hash of the content, for data that was not generated.
	Source string `json:"source,omitempty"`
	// Attempts counts the draws that the generator needed: more than one means that some jammed.
	Attempts int `json:"attempts,omitempty"`
	// TrueFraction is the ensemble's exact mean share of all labels but 0, or 0 where unknown.
	TrueFraction float64 `json:"true_fraction,omitempty"`
	// Cell holds the edge lengths along x, y and, in three dimensions, z.
	Cell []float64 `json:"cell,omitempty"`
}
