package task

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"

	"github.com/periodize/periodize/pipelines/study/internal/cache"
	"github.com/periodize/periodize/pipelines/study/internal/plan"
	"github.com/periodize/periodize/pipelines/study/internal/process"
	"github.com/periodize/periodize/pipelines/study/internal/survey"
)

// A Worker carries out tasks.
type Worker struct {
	Plan    *plan.Plan
	Threads int
	Sampled func()       // is called for each sample that gets its records
	Note    func(string) // receives what stages say though they succeed
}

// Run stores what the cache lacks of a task's kept artifacts, starting from the latest that it has.
// A stage's failure is stored too, and returned as a [*Failure].
func (w Worker) Run(ctx context.Context, t Task) error {
	store := w.Plan.Cache()
	lacking, first, last := t.lacking(store)
	if first > last {
		return nil
	}
	source, start := t.source(store, first, lacking)
	err := w.runLinks(ctx, t, source, start, lacking[:last+1])
	if err == nil {
		return store.Remove(failureName(t))
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if stopped, ok := errors.AsType[*process.Error](err); ok {
		last = start + stopped.Index
	}
	failure := &Failure{Range: t.Range, Message: err.Error(), Command: t.shellCommand(w.Plan.Home, last)}
	_ = store.Save(failureName(t), failure) // a full disk may be the very cause
	return failure
}

// lacking marks the links whose artifacts are to be kept, and are not. It also returns the first and last.
func (t Task) lacking(store cache.Cache) (lacking []bool, first, last int) {
	lacking, first, last = make([]bool, len(t.Links)), len(t.Links), -1
	for i, link := range t.Links {
		if link.Keep && !store.Covers(link.Artifact, t.Range) {
			lacking[i], first, last = true, min(first, i), i
		}
	}
	return lacking, first, last
}

// source returns the latest stored input before a link, and the link that reads it. Without one,
// the pipe starts at link 0. An input that proves damaged is marked as lacking.
func (t Task) source(store cache.Cache, before int, lacking []bool) (piece cache.Piece, start int) {
	for i := before - 1; i >= 0; i-- {
		piece, ok := store.Piece(t.Links[i].Artifact, t.Range)
		if ok && piece.Intact() {
			return piece, i + 1
		} else if ok {
			survey.WarnOfDamage(piece.Path)
			lacking[i] = true
		}
	}
	return cache.Piece{}, 0
}

func (w Worker) runLinks(ctx context.Context, t Task, source cache.Piece, start int, lacking []bool) error {
	links := t.Links[start:len(lacking)]
	pipe := w.Plan.Pipe(w.Threads)
	if start > 0 {
		file, err := os.Open(source.Path)
		if err != nil {
			return err
		}
		defer file.Close()
		pipe.Input = file
	}
	var found contents
	drafts := make([]*cache.Draft, len(links))
	for i, link := range links {
		command := link.Command(t.Range, w.Threads)
		if lacking[start+i] {
			draft, err := w.Plan.Cache().Draft(link.Artifact)
			if err != nil {
				return err
			}
			defer draft.Close()
			if drafts[i] = draft; link.Kind == cache.Records {
				pipe.Read = func(r io.Reader) error { return found.copyRecords(draft, r, t, w.Sampled) }
			} else {
				command.Copy = draft
			}
		}
		pipe.Commands = append(pipe.Commands, command)
	}
	outcomes, err := pipe.Run(ctx)
	if err != nil {
		return err
	}
	receipt := cache.Receipt{Range: t.Range, Seconds: map[string]float64{}, Reused: map[string]float64{}}
	maps.Copy(receipt.Reused, source.Reused)
	maps.Copy(receipt.Reused, source.Seconds)
	for i, outcome := range outcomes {
		receipt.Seconds[links[i].Stage] = outcome.Seconds
		if outcome.Message != "" {
			w.Note(outcome.Message)
		}
		if links[i].Kind == cache.Records {
			receipt.Samples, receipt.Settings = int64(len(found.samples)), found.settings
		} else if !outcome.Whole {
			continue
		}
		if drafts[i] != nil {
			if err := drafts[i].Commit(receipt); err != nil {
				return err
			}
		}
	}
	return nil
}
