package ensemble

import (
	"fmt"
	"strings"
)

// listedGaps bounds the gaps that are kept by name.
const listedGaps = 20

// Coverage says which sample indices an ensemble has. Each seed and source counts its own.
type Coverage struct {
	Streams int64 // pairs of seed and source
	Sources int64 // changes of source along them
	First   int64 // the lowest index of the last stream
	Skipped int64 // indices that are missing between two samples

	gaps     []gap
	unlisted int64 // gaps beyond those
	stream   stream
	next     int64 // the index after the last
}

// A gap is the half-open range of indices from start to end.
type gap struct {
	stream     stream
	start, end int64
}

// cover notes a sample. They come by rising stream and index.
func (c *Coverage) cover(s stream, index int64) {
	switch {
	case c.Streams == 0 || s != c.stream:
		if s.source != c.stream.source {
			c.Sources++
		}
		c.Streams++
		c.stream, c.First = s, index
	case index > c.next:
		c.Skipped += index - c.next
		if len(c.gaps) < listedGaps {
			c.gaps = append(c.gaps, gap{s, c.next, index})
		} else {
			c.unlisted++
		}
	}
	c.next = index + 1
}

// Span returns the seed and the half-open range of the indices, if one stream holds all samples.
func (c *Coverage) Span() (seed uint64, first, end int64, single bool) {
	return c.stream.seed, c.First, c.next, c.Streams == 1
}

// Gaps names the ranges that are missing between two samples, as --samples spells them.
func (c *Coverage) Gaps() string { return c.spell(c.gaps, c.unlisted) }

// Lacks reports whether the ensemble falls short of n samples, and names the ranges that are known
// to be missing. The samples of a single stream must be consecutive, but need not start at 0.
func (e *Ensemble) Lacks(n int64) (missing string, lacks bool) {
	if e.Streams > 1 {
		return e.Gaps(), e.Samples < n
	}
	if e.Samples >= n && (len(e.gaps) == 0 || e.gaps[0].start-e.First >= n) {
		return "", false
	}
	var gaps []gap
	origin := e.First // where the n samples are taken to start
	if origin < n {
		origin = 0
	}
	if origin < e.First {
		gaps = append(gaps, gap{start: 0, end: e.First})
	}
	gaps = append(gaps, e.gaps...)
	if had := e.next - origin; had < n {
		gaps = append(gaps, gap{start: e.next, end: e.next + n - had})
	}
	return e.spell(gaps, e.unlisted), true
}

func (c *Coverage) spell(gaps []gap, unlisted int64) string {
	var names []string
	for _, g := range gaps {
		name := fmt.Sprintf("%d:%d", g.start, g.end)
		switch {
		case c.Streams > 1 && g.stream.source != "":
			name += fmt.Sprintf(" of source %.20s", g.stream.source)
		case c.Streams > 1:
			name += fmt.Sprintf(" of seed %d", g.stream.seed)
		}
		names = append(names, name)
	}
	if unlisted > 0 {
		names = append(names, fmt.Sprintf("and %d more ranges", unlisted))
	}
	return strings.Join(names, ", ")
}
