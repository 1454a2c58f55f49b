package task

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/periodize/periodize/pipelines/study/internal/cache"
	"github.com/periodize/periodize/pipelines/study/internal/plan"
	"github.com/periodize/periodize/pipelines/study/internal/survey"
)

// Name identifies the task in an export, by letters, digits and hyphens.
func (t Task) Name() string {
	if t.Range.Len() == 0 {
		return t.Records().Key + "-precision"
	}
	return fmt.Sprintf("%s-%d-%d", t.Records().Key, t.Range.First, t.Range.End)
}

// Named returns the settings of a plan that a task's name stands for, and its range.
func Named(p *plan.Plan, name string) (settings []plan.Setting, samples cache.Range, err error) {
	key, rest, _ := strings.Cut(name, "-")
	_, _ = fmt.Sscanf(rest, "%d-%d", &samples.First, &samples.End) // the name is checked whole below
	for _, c := range p.Cases {
		for _, s := range c.Settings {
			if s.Records().Key == key && (s.Precision > 0) == (samples.Len() == 0) && (Task{Setting: &s, Range: samples}).Name() == name {
				settings = append(settings, s)
			}
		}
	}
	if len(settings) == 0 || samples.First < 0 || samples.Len() < 0 {
		return nil, samples, fmt.Errorf("the plan has no task %q: the study has been exported again since", name)
	}
	return settings, samples, nil
}

// Pending reports whether the named task has anything left to do.
func Pending(ctx context.Context, p *plan.Plan, name string) (bool, error) {
	settings, samples, err := Named(p, name)
	if err != nil {
		return false, err
	}
	if samples.Len() == 0 {
		states, err := survey.Take(ctx, p, settings)
		return slices.ContainsFunc(states, func(s survey.State) bool { return !s.Complete() }), err
	}
	return slices.ContainsFunc(settings, func(s plan.Setting) bool {
		lacking, _, _ := Task{Setting: &s, Range: samples}.lacking(p.Cache())
		return slices.Contains(lacking, true)
	}), nil
}
