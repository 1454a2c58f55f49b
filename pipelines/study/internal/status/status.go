// Package status tells what a study has done, what it has left, and what both cost.
package status

import (
	"cmp"
	"encoding/json"

	"github.com/periodize/periodize/pipelines/study/internal/cache"
	"github.com/periodize/periodize/pipelines/study/internal/survey"
	"github.com/periodize/periodize/pipelines/study/internal/task"
)

// A Status is the JSON of study status.
type Status struct {
	// The totals count once what several settings share.
	Tally
	CoreHours float64 `json:"core_hours"`
	Bytes     int64   `json:"bytes"`
	BytesLeft int64   `json:"bytes_left"`
	Settings  []Row   `json:"settings"`
}

// A Tally counts samples and CPU time. Failed samples are among those left.
type Tally struct {
	Samples        int64   `json:"samples"`
	Done           int64   `json:"done"`
	Left           int64   `json:"left"`
	Failed         int64   `json:"failed"`
	CPUSeconds     float64 `json:"cpu_seconds"`
	CPUSecondsLeft float64 `json:"cpu_seconds_left"`
}

// A Row is the state of one setting.
type Row struct {
	Case  string `json:"case"`
	Label string `json:"label"`
	// Setting is that of the first record, as in summary.json.
	Setting   json.RawMessage `json:"setting,omitempty"`
	Precision float64         `json:"precision,omitempty"`
	Tally
	SecondsPerSample float64 `json:"seconds_per_sample"`
	Measured         bool    `json:"measured"` // else SecondsPerSample is an estimate
	// StageSeconds divides a measured SecondsPerSample among the stages.
	StageSeconds map[string]float64 `json:"stage_seconds_per_sample,omitempty"`
	Failures     []task.Failure     `json:"failures,omitempty"`
	Stuck        string             `json:"stuck,omitempty"`

	name string
}

// Of sums up a survey.
func Of(store cache.Cache, states []survey.State) Status {
	var status Status
	largest := map[cache.Artifact]Tally{}
	wanted := map[cache.Artifact]int64{}
	for _, state := range states {
		row := newRow(store, state)
		status.Settings = append(status.Settings, row)
		if shared := largest[state.Records()]; row.Samples > shared.Samples {
			status.add(shared, -1)
			status.add(row.Tally, 1)
			largest[state.Records()] = row.Tally
		}
		for i, link := range state.Links {
			counted, seen := wanted[link.Artifact]
			stored, bytesPerSample := sizeOf(state.Stored[i], state.Cost.Bytes[link.Stage])
			if !seen {
				status.Bytes, wanted[link.Artifact] = status.Bytes+stored, 0
			}
			if more := (cache.Range{First: counted, End: state.Wanted.End}); link.Keep && more.Len() > 0 {
				status.BytesLeft += int64(min(1e17, bytesPerSample*float64(more.Len()-state.Stored[i].Count(more))))
				wanted[link.Artifact] = more.End
			}
		}
	}
	status.CoreHours = status.CPUSeconds / 3600
	return status
}

func (t *Tally) add(u Tally, sign int64) {
	t.Samples += sign * u.Samples
	t.Done += sign * u.Done
	t.Left += sign * u.Left
	t.Failed += sign * u.Failed
	t.CPUSeconds += float64(sign) * u.CPUSeconds
	t.CPUSecondsLeft += float64(sign) * u.CPUSecondsLeft
}

func sizeOf(pieces cache.Pieces, estimate float64) (bytes int64, perSample float64) {
	var samples int64
	for _, piece := range pieces {
		bytes, samples = bytes+piece.Bytes, samples+piece.Len()
	}
	if samples == 0 {
		return 0, estimate
	}
	return bytes, float64(bytes) / float64(samples)
}

func newRow(store cache.Cache, state survey.State) Row {
	row := Row{
		Case: state.Case, Label: state.Label, Precision: state.Precision, name: state.String(),
		Tally:            Tally{Samples: state.Wanted.Len(), Done: state.Done()},
		SecondsPerSample: cmp.Or(state.MeasuredSeconds(), state.Seconds), StageSeconds: state.StageSeconds(), Failures: task.Failures(store, state),
	}
	row.Left = row.Samples - row.Done
	row.CPUSecondsLeft = float64(row.Left) * state.Seconds
	if state.Stuck != nil {
		row.Stuck = state.Stuck.Error()
	}
	var failed cache.Pieces
	for _, failure := range row.Failures {
		failed = append(failed, cache.Piece{Receipt: cache.Receipt{Range: failure.Range}})
	}
	for _, part := range failed.Within(state.Wanted) {
		row.Failed += part.Len() - state.Results().Count(part)
	}
	for _, piece := range state.Results() {
		for _, link := range state.Links {
			row.CPUSeconds += piece.Seconds[link.Stage]
		}
	}
	if row.Measured = len(state.Results()) > 0; row.Measured {
		first := state.Results()[0]
		row.Setting = json.RawMessage(first.Settings[0])
		if state.IsScan() {
			row.countTiles(first.Samples)
		}
	}
	return row
}

// countTiles restates the row of a scan, which is planned as one sample, for the tiles that it gave.
func (r *Row) countTiles(tiles int64) {
	r.Samples, r.Done = tiles, tiles
	r.SecondsPerSample /= float64(tiles)
	for stage := range r.StageSeconds {
		r.StageSeconds[stage] /= float64(tiles)
	}
}
