// Package survey sets what a plan wants against what its cache holds.
package survey

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/periodize/periodize/formats/record"
	"github.com/periodize/periodize/internal/cli"
	"github.com/periodize/periodize/pipelines/study/internal/cache"
	"github.com/periodize/periodize/pipelines/study/internal/plan"
)

// A State tells how far one setting has come.
type State struct {
	plan.Setting
	Stored []cache.Pieces // for each link
	// Wanted holds the samples that the result takes. Until a precision is reached, it is an estimate.
	Wanted cache.Range
	// Next holds those to have before looking again: all, or one more round towards a precision.
	Next cache.Range
	// Seconds is the CPU time to expect of one more sample.
	Seconds float64
	// Stuck tells why a precision cannot be pursued.
	Stuck error
}

// Take surveys settings of a plan. Damaged pieces are reported and removed, so they count as missing.
func Take(ctx context.Context, p *plan.Plan, settings []plan.Setting) ([]State, error) {
	store := p.Cache()
	listed := map[cache.Artifact]cache.Pieces{}
	states := make([]State, len(settings))
	for i, setting := range settings {
		all := cache.Range{End: setting.Samples}
		state := State{Setting: setting, Wanted: all, Next: all}
		for _, link := range setting.Links {
			if _, ok := listed[link.Artifact]; !ok {
				listed[link.Artifact] = soundPieces(store, link.Artifact)
			}
			state.Stored = append(state.Stored, listed[link.Artifact])
		}
		state.Seconds = state.expectedSeconds()
		if setting.Precision > 0 {
			state.Stuck = state.judge(ctx, p)
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		states[i] = state
	}
	return states, nil
}

func soundPieces(store cache.Cache, artifact cache.Artifact) cache.Pieces {
	sound, damaged := store.Pieces(artifact)
	for _, path := range damaged {
		if _, err := os.Stat(path); err == nil {
			WarnOfDamage(path)
		}
		_ = store.Discard(artifact, path) // in a folder that we may only read, it is enough to ignore it
	}
	return sound
}

// WarnOfDamage tells the user of a file in the cache that fails its checksum.
func WarnOfDamage(path string) { cli.Warnf("%s is damaged, and has to be made again", path) }

// Results returns the stored pieces of records.
func (s State) Results() cache.Pieces { return s.Stored[len(s.Stored)-1] }

// Done returns how many of the wanted samples have their records.
func (s State) Done() int64 { return s.Results().Count(s.Wanted) }

// Complete reports whether all of them have.
func (s State) Complete() bool { return s.Stuck == nil && s.Done() == s.Wanted.Len() }

// StageSeconds returns the measured CPU time of one sample in each stage, wherever that stage's
// output came from. It is empty before the first result.
func (s State) StageSeconds() map[string]float64 {
	seconds, samples := map[string]float64{}, 0.0
	for _, piece := range s.Results() {
		samples += float64(piece.Len())
		for _, link := range s.Links {
			seconds[link.Stage] += piece.Seconds[link.Stage] + piece.Reused[link.Stage]
		}
	}
	for stage := range seconds {
		seconds[stage] /= samples
	}
	return seconds
}

// MeasuredSeconds is the sum of [State.StageSeconds].
func (s State) MeasuredSeconds() (sum float64) {
	stages := s.StageSeconds()
	for _, link := range s.Links {
		sum += stages[link.Stage]
	}
	return sum
}

// expectedSeconds prefers measured time to the estimate, as far as it is more than the start of the
// stages, which is all that a trial of a few small samples measures.
func (s State) expectedSeconds() float64 {
	const startSeconds = 0.15 // of one pipe, at most
	measured := s.MeasuredSeconds()
	if measured == 0 {
		return s.Cost.Seconds
	}
	starts := startSeconds * float64(len(s.Results())) / float64(s.Results().Count(cache.Range{End: math.MaxInt64}))
	return min(measured, max(measured-starts, s.Cost.Seconds))
}

// WriteRecords writes the stored records of a range of samples, each sample once and in order.
func (s State) WriteRecords(w io.Writer, samples cache.Range) error {
	for piece, part := range s.Results().Within(samples) {
		if err := writePart(w, piece, part); err != nil {
			return err
		}
	}
	return nil
}

func writePart(w io.Writer, piece cache.Piece, part cache.Range) error {
	file, err := os.Open(piece.Path)
	if err != nil {
		return err
	}
	defer file.Close()
	if part == piece.Range {
		_, err := io.Copy(w, file)
		return err
	}
	for records := record.NewReader(file); ; {
		r, err := records.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("%s: %w", piece.Path, err)
		}
		if part.Holds(r.Sample) {
			if _, err := fmt.Fprintf(w, "%s\n", records.Bytes()); err != nil {
				return err
			}
		}
	}
}
