package timeline

import (
	"context"
	"slices"

	"rislab/algos"
)

// edit is a change that a fork made to the state at a step.
type edit struct {
	step   int
	change func(*algos.State) (*algos.State, error)
}

// Fork returns a run that is t up to the step, or to its stop, and goes on from
// the changed state there. t stays as it is. change is called again in replays,
// and must always give the same result.
func (t *Timeline) Fork(ctx context.Context, step int, change func(*algos.State) (*algos.State, error)) (*Timeline, error) {
	step, err := t.Reach(ctx, step)
	if err != nil {
		return nil, err
	}
	s, err := t.replay(ctx, step)
	if err != nil {
		return nil, err
	}
	if s, err = change(s); err != nil {
		return nil, err
	}
	record, err := Measure(ctx, s, t.truth)
	if err != nil {
		return nil, err
	}
	earlier := slices.DeleteFunc(slices.Clone(t.edits), func(e edit) bool { return e.step > step })
	return &Timeline{
		estimator: t.estimator, truth: t.truth, phases: t.phases,
		records: append(slices.Clone(t.records[:step]), record),
		kept:    t.kept.until(step, s),
		edits:   append(earlier, edit{step, change}),
	}, nil
}

// edited applies the edits of a step to the state just computed there.
func (t *Timeline) edited(step int, s *algos.State) (_ *algos.State, err error) {
	for _, e := range t.edits {
		if e.step == step && err == nil {
			s, err = e.change(s)
		}
	}
	return s, err
}
