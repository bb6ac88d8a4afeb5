package engine

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/expr-lang/expr"

	"rislab/algos"
)

// Breakpoint stops the active run where its condition holds or, if it has none,
// where its entry joins or leaves the support.
type Breakpoint struct {
	Number    int
	Condition string
	Watch     Entry
}

func (b Breakpoint) String() string {
	if b.Condition == "" {
		return fmt.Sprintf("watchpoint %d: %s", b.Number, b.Watch)
	}
	return fmt.Sprintf("breakpoint %d: %s", b.Number, b.Condition)
}

// test returns a function that says whether the breakpoint holds where the probe is.
func (b Breakpoint) test(p *probe) (func() (bool, error), error) {
	if d := p.state.Scenario.Dims(); b.Condition == "" {
		return func() (bool, error) {
			r, i := p.line[p.own], b.Watch.Index(d)
			return b.Watch == b.Watch.Within(d) && (slices.Contains(r.Joined, i) || slices.Contains(r.Left, i)), nil
		}, nil
	}
	// Names of phases and stops were checked when the breakpoint was set. A wrong one in a saved run must not block Continue.
	program, err := compile(b.Condition, p.names(), nil, expr.AsBool())
	return func() (bool, error) {
		value, err := p.run(program)
		return value == true, err
	}, err
}

// Continue moves the active run from the state's step, forward if direction is
// +1 and back if it is −1, to the first step at which a breakpoint holds, or
// else to that end of the run. It returns the step and the breakpoints.
func (e *Engine) Continue(ctx context.Context, s State, direction int) (step Step, hits []Breakpoint, err error) {
	p, err := e.probe(ctx, s)
	if err != nil {
		return 0, nil, err
	}
	tests := make([]func() (bool, error), len(s.Breakpoints))
	for i, b := range s.Breakpoints {
		if tests[i], err = b.test(p); err != nil {
			return 0, nil, fmt.Errorf("%s: %w", b, err)
		}
	}
	for hits == nil && (direction < 0 && p.own > 0 || direction > 0 && p.line[p.own].Stop == algos.Running) {
		if err := p.seek(p.own + direction); err != nil {
			return 0, nil, err
		}
		p.state.Step = p.cycle.Shared(p.own)
		for i, b := range s.Breakpoints {
			holds, err := tests[i]()
			if err != nil {
				return 0, nil, fmt.Errorf("%s: %w", b, err)
			}
			if holds {
				hits = append(hits, b)
			}
		}
	}
	return p.cycle.Shared(p.own), hits, nil
}

type markKey struct {
	pane Pane
	Breakpoint
}

// addMarks notes the steps of the active run at which a breakpoint holds. One
// that can't be evaluated marks nothing, and Continue says why.
func (e *Engine) addMarks(ctx context.Context, f *Frame) error {
	maps.DeleteFunc(e.marks, func(key markKey, _ []bool) bool {
		return key.pane != f.Active().Pane || !slices.Contains(f.For.Breakpoints, key.Breakpoint)
	})
	if len(f.For.Breakpoints) == 0 || f.Active().State == nil {
		return nil
	}
	p, err := e.probe(ctx, f.For)
	if err != nil {
		return err
	}
	f.Marks = make([]bool, len(f.Active().Records))
	for _, b := range f.For.Breakpoints {
		key := markKey{p.pane, b}
		test, err := b.test(p)
		for p.own = len(e.marks[key]); err == nil && p.own < len(f.Marks); p.own++ {
			var holds bool
			p.state.Step = p.cycle.Shared(p.own)
			if holds, err = test(); err == nil {
				e.marks[key] = append(e.marks[key], holds)
			}
		}
		p.own = 0
		for own, holds := range e.marks[key][:min(len(e.marks[key]), len(f.Marks))] {
			f.Marks[own] = f.Marks[own] || holds
		}
	}
	return ctx.Err()
}
