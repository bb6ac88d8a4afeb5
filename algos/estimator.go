package algos

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"rislab/algos/internal/parallel"
	"rislab/model"
)

// Input is what an estimator is built from.
type Input struct {
	// Problem is the measurements. If its Sigma2 is 0, the noise is estimated.
	Problem *model.Problem
	Rules   Rules
	// Paths is read by DS-OMP alone.
	Paths model.PathCounts
	// Truth is passed on to oracles alone, and may be nil.
	Truth []*mat.CDense
	// Estimate is read by Given alone, and may be nil.
	Estimate []*mat.CDense
}

// method is what one algorithm adds to the driver.
type method interface {
	// phases returns the phases of the iteration after s.
	phases(s *State) []Phase
	// start fills in the first state.
	start(s *State)
	// advance runs s.Phase on s, a copy of the state before it. It may replace
	// the arrays of s, and must not write to them.
	advance(ctx context.Context, s *State) error
}

// Estimator steps one algorithm on one problem. It is safe for concurrent use.
type Estimator struct {
	algorithm Algorithm
	sys       *system
	method    method
	rules     Rules
}

// New sets up the named algorithm.
func New(ctx context.Context, name string, in Input) (*Estimator, error) {
	algorithm, ok := Lookup(name)
	if !ok {
		return nil, fmt.Errorf("unknown algorithm %q", name)
	}
	if err := in.Rules.validate(); err != nil {
		return nil, err
	}
	if !algorithm.oracle {
		in.Truth = nil
	} else if in.Truth == nil {
		return nil, fmt.Errorf("%s needs the true channel, and the data has no H", name)
	}
	sys, err := newSystem(ctx, in.Problem)
	if err != nil {
		return nil, err
	}
	m, err := algorithm.build(sys, in)
	if err != nil {
		return nil, fmt.Errorf("%s %w", name, err)
	}
	return &Estimator{algorithm, sys, m, in.Rules}, nil
}

// WithCores returns a context under which a step uses at most the given number
// of cores, and not all of them. The result is the same.
func WithCores(ctx context.Context, cores int) context.Context { return parallel.Limit(ctx, cores) }

// WithGate returns a context under which steps compute only while they hold a
// place in the buffered channel, a millisecond at a time. That shares the cores fairly.
func WithGate(ctx context.Context, gate chan struct{}) context.Context {
	return parallel.Gate(ctx, gate)
}

// Init returns the state before the first iteration.
func (e *Estimator) Init() *State {
	s := &State{Phase: Start, Delta: nan, sys: e.sys, rules: e.rules}
	s.cycle = e.method.phases(s)
	s.done = len(s.cycle)
	e.method.start(s)
	return s
}

// Step returns the state one phase after s, or s itself if it has stopped.
// The only error is the context's.
func (e *Estimator) Step(ctx context.Context, s *State) (*State, error) {
	if s.Stop != Running {
		return s, nil
	}
	next := *s
	if next.done == len(next.cycle) {
		next.Iteration++
		next.cycle, next.done = e.method.phases(s), 0
	}
	next.Phase = next.cycle[next.done]
	next.done++
	next.Joined, next.Left = nil, nil
	if err := e.method.advance(ctx, &next); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	next.Joined, next.Left = changes(s.Support(), next.Support())
	if fault := next.faultSince(s); fault != "" {
		next.Stop, next.Note = NumericalFailure, fault
	}
	return &next, nil
}

// Run steps from the start to the stop and returns the last state. If observe
// is not nil it sees every state after the first, and its error ends the run.
func (e *Estimator) Run(ctx context.Context, observe func(*State) error) (*State, error) {
	s := e.Init()
	var older *posterior
	for s.Stop == Running {
		var err error
		before := s.q
		if s, err = e.Step(ctx, s); err != nil {
			return nil, err
		}
		// Nobody has seen the posterior before last, so the next can have its arrays.
		// Fresh ones would cost a fifth of the run in page faults. Shift-SBL looks further back.
		if observe == nil && s.q != before && s.shared == nil {
			e.sys.spare.Store(older)
			older = before
		}
		if observe != nil {
			if err := observe(s); err != nil {
				return nil, err
			}
		}
	}
	return s, nil
}

// changes lists the entries that are in one support and not in the other.
func changes(before, after model.Support) (joined, left []int) {
	if len(after) == 0 || len(before) > 0 && &before[0] == &after[0] {
		return nil, nil
	}
	if len(before) == 0 {
		before = make(model.Support, len(after))
	}
	// Few entries change, and comparing arrays is far quicker than a loop over them.
	const stretch = 32
	for i := 0; i < len(after); i++ {
		if i%stretch == 0 && i+stretch <= len(after) && [stretch]bool(before[i:]) == [stretch]bool(after[i:]) {
			i += stretch - 1
		} else if after[i] && !before[i] {
			joined = append(joined, i)
		} else if before[i] && !after[i] {
			left = append(left, i)
		}
	}
	return joined, left
}
