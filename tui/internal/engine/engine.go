package engine

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/algos/timeline"
	"rislab/model"
	"rislab/scenario"
)

// Engine computes frames, and keeps the runs of the latest state for the next.
// Use it from one goroutine at a time, except for Progress. The zero value is ready.
type Engine struct {
	// History caps the bytes of states kept for all runs together; 0 is no cap.
	History int
	// Allowance is nil for a local user, who has the memory of the whole process.
	Allowance *Allowance
	// Background, if not nil, is the context in which external programs run while frames go on without them.
	Background context.Context

	problemFacts
	admitted  State
	runs      map[Pane]run
	launches  map[string]*launch // by algorithm
	reruns    int
	reference *algos.State // SM-SBL's last state
	history   history
	finals    map[string]values
	marks     map[markKey][]bool
	reached   atomic.Pointer[progress]
}

// problemFacts are what all the frames of one scenario share.
type problemFacts struct {
	Instance *scenario.Instance
	Peak     float64 // the power at 0 dB on the maps
	Leaks    bool    // whether the true channel is only nearly sparse
	Remedy   string  // a sentence that offers an algorithm for such a channel

	strongest []Entry // each user's largest entry of the truth, or else of the active run

	hardship, contradiction string
}

func factsOf(in *scenario.Instance) problemFacts {
	return problemFacts{
		Instance: in, Peak: peak(in.Truth.H), Leaks: in.Leaks(), strongest: strongest(in.Truth.H),
		hardship: in.Hardship(), Remedy: in.Remedy(), contradiction: in.Contradiction(),
	}
}

type run struct {
	*timeline.Timeline
	Cycle
	err error
}

// syncRuns makes the engine hold the state's runs and no others.
func (e *Engine) syncRuns(ctx context.Context, s State) error {
	if err := e.admitOnce(s); err != nil {
		return err
	}
	if e.Instance == nil || e.Instance.Scenario != s.Scenario || e.reruns != s.Reruns {
		e.keepLaunches(nil)
		instance, err := s.Scenario.Build()
		if err != nil {
			return err
		}
		e.problemFacts, e.runs, e.reference = factsOf(instance), map[Pane]run{}, nil
		e.finals, e.marks, e.history = map[string]values{}, map[markKey][]bool{}, history{}
		e.launches, e.reruns = map[string]*launch{}, s.Reruns
	}
	e.keepLaunches(s.Algorithms())
	for _, pane := range s.Panes {
		if e.run(ctx, s, pane); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	maps.DeleteFunc(e.runs, func(p Pane, _ run) bool { return !slices.Contains(s.Panes, p) })
	return nil
}

// run returns a pane's run, and starts it if need be.
func (e *Engine) run(ctx context.Context, s State, pane Pane) run {
	r, ok := e.runs[pane]
	if ok && !isPending(r.err) {
		return r
	}
	if r.Timeline, r.err = e.start(ctx, s, pane); r.err == nil {
		var first *algos.State
		if first, r.err = r.Peek(ctx, 0); r.err == nil {
			r.Cycle = Cycle(len(first.Phases()))
		}
	}
	if ctx.Err() == nil {
		if e.runs[pane] = r; !isPending(r.err) {
			clear(e.marks) // a condition may look at other panes
		}
	}
	return r
}

func (e *Engine) start(ctx context.Context, s State, pane Pane) (*timeline.Timeline, error) {
	if fork := pane.Fork; fork != nil {
		parent := e.run(ctx, s, pane.Parent())
		if parent.err != nil {
			return nil, parent.err
		}
		if _, err := e.reach(ctx, s, pane.Parent(), parent.Own(fork.Step)); err != nil {
			return nil, err
		}
		instance := e.Instance
		return parent.Fork(ctx, parent.Own(fork.Step), func(state *algos.State) (*algos.State, error) { return fork.apply(instance, state) })
	}
	estimator, err := e.estimator(ctx, pane)
	if err != nil {
		return nil, err
	}
	return timeline.New(ctx, estimator, e.Instance.Truth, e.checkpointBytes(s.Scenario))
}

// Resolve returns the step that the state shows: its own, or the end of the longest run.
func (e *Engine) Resolve(ctx context.Context, s State) (Step, error) {
	if err := e.syncRuns(ctx, s); err != nil {
		return 0, err
	}
	var shown Step
	for _, pane := range s.Panes {
		if r := e.runs[pane]; r.err == nil {
			own, err := e.reach(ctx, s, pane, r.Own(s.Step))
			if err != nil {
				return 0, err
			}
			shown = max(shown, r.Shared(own))
		}
	}
	return shown, nil
}

// Frame computes the state's frame. It then spends up to the given time on later
// steps, so that the curves can show where the runs are going.
func (e *Engine) Frame(ctx context.Context, s State, ahead time.Duration) (*Frame, error) {
	step, err := e.Resolve(ctx, s)
	if err != nil {
		return nil, err
	}
	f := &Frame{For: e.withCycles(s), problemFacts: e.problemFacts, Step: step, Complete: true, Runs: make([]Run, len(s.Panes))}
	for i, pane := range s.Panes {
		r := e.runs[pane]
		if f.Runs[i] = (Run{Pane: pane, Cycle: r.Cycle, Err: r.err}); r.err == nil {
			if f.Runs[i].State, err = r.At(ctx, r.Own(step)); err != nil {
				return nil, err
			}
		}
	}
	if err := e.extend(ctx, ahead); err != nil {
		return nil, err
	}
	for i := range f.Runs {
		if r := &f.Runs[i]; r.Err == nil {
			t := e.runs[r.Pane]
			r.Records, r.ByUser = t.Records(), e.Instance.Truth.ByUser(r.State)
			r.Own = min(r.OwnAt(step), len(r.Records)-1)
			r.Tallies = f.tally(*r)
			f.Last, f.Complete = max(f.Last, r.Shared(len(r.Records)-1)), f.Complete && t.Ended()
		} else if r.Pending() {
			f.Complete = false
		}
	}
	if err := e.addExtras(ctx, f); err != nil {
		return nil, err
	}
	return f, nil
}

// extend steps the unfinished runs in turn until the time is up.
func (e *Engine) extend(ctx context.Context, budget time.Duration) error {
	deadline := time.Now().Add(budget)
	defer e.awaitLaunches(ctx, deadline)
	for busy := true; busy && time.Now().Before(deadline); {
		busy = false
		for _, r := range e.runs {
			if r.err == nil && !r.Ended() {
				busy = true
				if _, err := r.Reach(ctx, len(r.Records())); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// Prefetch replays the iterations just before the state's, so that a step back finds them.
func (e *Engine) Prefetch(ctx context.Context, s State) error {
	step, err := e.Resolve(ctx, s)
	for back := 1; back <= 2 && err == nil; back++ {
		for _, r := range e.runs {
			if r.err == nil && err == nil {
				_, err = r.At(ctx, r.Own(EndOf(step.Iteration()-back)))
			}
		}
	}
	return err
}

func (e *Engine) addExtras(ctx context.Context, f *Frame) error {
	if active := f.Active(); !f.HasTruth() && active.Err == nil {
		estimate := active.State.Estimate()
		f.strongest = strongest(estimate)
		f.Peak, f.DataPeak, f.Residual = peak(estimate), peak(e.Instance.Problem.Y), e.Instance.Problem.Residual(estimate)
	}
	x, errs := f.For.extras(), []error{e.addMarks(ctx, f)}
	if x.needs&NeedsDivergences != 0 {
		errs = append(errs, e.addDivergences(ctx, f))
	}
	if x.needs&NeedsHistory != 0 {
		errs = append(errs, e.addHistory(ctx, f))
	}
	if at := x.cursor.Within(f.Dims()); x.needs&NeedsPair != 0 && f.Active().Err == nil {
		if pair, err := f.Active().State.Pair(at.K, at.N, x.partner-1, at.M); err == nil {
			f.Pair = &pair
		}
	}
	f.Answers = map[string]Answer{}
	for _, question := range f.For.Questions {
		f.Answers[question] = e.Answer(ctx, f.For, question)
	}
	return errors.Join(append(errs, ctx.Err())...)
}

func (e *Engine) addDivergences(ctx context.Context, f *Frame) (err error) {
	if e.reference == nil {
		result, err := e.Instance.Run(ctx, algos.Reference, nil)
		if err != nil {
			return err
		}
		e.reference = result.Last
	}
	for i := range f.Runs {
		if r := &f.Runs[i]; r.Err == nil && err == nil {
			r.Divergences, err = e.runs[r.Pane].Divergences(ctx, e.reference)
		}
	}
	return err
}

// peak returns the largest power, or 1 if there is none.
func peak(h []*mat.CDense) float64 {
	var largest float64
	for _, x := range h {
		for _, z := range x.RawCMatrix().Data {
			largest = max(largest, model.Power(z))
		}
	}
	if !(largest > 0) {
		return 1
	}
	return largest
}
