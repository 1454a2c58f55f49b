package cli

import (
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	progressDelay   = 400 * time.Millisecond // quick runs show nothing
	progressRefresh = 100 * time.Millisecond
)

// A Progress is a bar on standard error, drawn only if that is a terminal. Its methods are safe to
// call at once from several goroutines, and on nil.
//
// The stages of a pipe share one terminal, so one alone should draw: solve and measure always, gen,
// voxelize and ingest unless they feed a pipe, and reduce unless it reads one.
type Progress struct {
	mu          sync.Mutex
	bar         *progressbar.ProgressBar // nil until first drawn
	start       time.Time
	label, note string
	done, total int64
	closed      bool
	countHidden bool
}

// activeProgress is wiped before a message is printed.
var activeProgress atomic.Pointer[Progress]

// NewProgress starts a bar. A total of 0 means unknown. It returns nil if nothing will be drawn.
func NewProgress(label string, total int64) *Progress {
	if !IsTerminal(os.Stderr) {
		return nil
	}
	p := &Progress{start: time.Now(), label: label, total: total}
	activeProgress.Store(p)
	return p
}

// Add counts finished work.
func (p *Progress) Add(n int64) { p.update(func() { p.done += n }) }

// Expect raises the total.
func (p *Progress) Expect(n int64) { p.update(func() { p.total += n }) }

// Describe shows a note beside the label.
func (p *Progress) Describe(note string) { p.update(func() { p.note = " " + note }) }

// HideCount leaves out the count, for work in units that mean nothing to users.
func (p *Progress) HideCount() { p.update(func() { p.countHidden = true }) }

// Close removes the bar for good.
func (p *Progress) Close() {
	p.update(func() { p.closed = true })
	p.Clear()
}

// Clear wipes the bar until its next update, so that a line can be printed.
func (p *Progress) Clear() {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

func clearProgress() { activeProgress.Load().Clear() }

func (p *Progress) update(change func()) {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	change()
	if p.closed || time.Since(p.start) < progressDelay {
		return
	}
	total := p.total
	if total <= p.done {
		total = -1
	}
	if p.bar == nil || p.bar.GetMax64() != total {
		if p.bar != nil {
			_ = p.bar.Clear()
		}
		options := []progressbar.Option{
			progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(20),
			progressbar.OptionThrottle(progressRefresh), progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionSetPredictTime(true),
		}
		if !p.countHidden {
			options = append(options, progressbar.OptionShowCount())
		}
		p.bar = progressbar.NewOptions64(total, options...)
	}
	p.bar.Describe(p.label + p.note)
	_ = p.bar.Set64(p.done) // a bar that cannot be drawn is no reason to stop
}
