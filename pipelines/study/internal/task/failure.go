package task

import (
	"cmp"
	"slices"
	"strings"

	"github.com/periodize/periodize/internal/shell"
	"github.com/periodize/periodize/pipelines/study/internal/cache"
	"github.com/periodize/periodize/pipelines/study/internal/survey"
)

// A Failure is what the last attempt at a task left.
type Failure struct {
	cache.Range
	Message string `json:"message"` // the stage's own
	Command string `json:"command"` // a line for the shell that repeats it, without the cache
}

func (f *Failure) Error() string { return f.Message }

// Explain returns indented lines with the message and the command.
func (f *Failure) Explain() string {
	return "  " + strings.ReplaceAll(f.Message, "\n", "\n  ") + "\n  To repeat it: " + f.Command + "\n"
}

func failureFolder(records cache.Artifact) string { return "failed/" + records.Key }

func failureName(t Task) string { return failureFolder(t.Records()) + "/" + t.Name() }

// Failures returns those of a setting whose samples are still wanted and missing, in their order.
func Failures(store cache.Cache, s survey.State) (failures []Failure) {
	for _, name := range store.List(failureFolder(s.Records())) {
		var f Failure
		if store.Load(name, &f) && f.First < s.Wanted.End && !s.Results().Cover(f.Range) {
			failures = append(failures, f)
		}
	}
	slices.SortFunc(failures, func(a, b Failure) int { return cmp.Compare(a.First, b.First) })
	return failures
}

// shellCommand spells the task's pipe as far as a link.
func (t Task) shellCommand(dir string, last int) string {
	var commands []string
	for _, link := range t.Links[:last+1] {
		commands = append(commands, shell.Join(link.Command(t.Range, 0).Args...))
	}
	line := shell.Join("cd", dir) + " && " + strings.Join(commands, " | ")
	if t.Links[last].Kind != cache.Records {
		line += " >/dev/null"
	}
	return line
}
