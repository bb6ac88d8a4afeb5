package algos

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
)

// The methods here return a changed copy of a state, from which a run can go on.
// They are how a debugger asks "what if".

// WithRules returns the state under other rules. A new order holds from the next iteration.
func (s *State) WithRules(r Rules) (*State, error) {
	if err := r.validate(); err != nil {
		return nil, err
	}
	if s.definition.Direct {
		return nil, errors.New("this algorithm has no rules to change")
	}
	next := s.reopened()
	next.step.Rules = method.Rules(r)
	if r.MaxIterations != s.Rules().MaxIterations && s.EndsIteration() && next.Stop == Running {
		next.Stop = Stop(next.step.Limit()) // a new limit may have been reached already
	}
	if it, ok := s.iterate.(method.Editable); ok && s.Phase == Start {
		next.setIterate(it.StartUnder(next.step.Rules))
	}
	return next, nil
}

// WithThreshold returns the state with θ fixed, whatever the rules say.
func (s *State) WithThreshold(theta float64) (*State, error) {
	if !(theta > 0) {
		return nil, errors.New("a threshold must be positive")
	}
	return s.edited(func(it method.Editable) Iterate { return it.WithThreshold(theta) })
}

// WithPrecision returns the state with one precision of column m set: that of
// the support if nonZero is true, and else that of the rest.
func (s *State) WithPrecision(m int, nonZero bool, alpha float64) (*State, error) {
	if m < 0 || m >= s.Dims().M || !(alpha > 0) || !linear.Finite(alpha) {
		return nil, fmt.Errorf("a precision must be positive and finite, in a column from 1 to %d", s.Dims().M)
	}
	return s.edited(func(it method.Editable) Iterate { return it.WithPrecision(m, nonZero, alpha) })
}

// WithSupport returns the state with entry (n, m) of user k in the support, or out of it.
func (s *State) WithSupport(k, n, m int, in bool) (*State, error) {
	if min(k, n, m) < 0 || k >= s.Dims().K || n >= s.Dims().N || m >= s.Dims().M {
		return nil, fmt.Errorf("an entry must lie within K=%d, N=%d, M=%d", s.Dims().K, s.Dims().N, s.Dims().M)
	}
	i := s.Dims().Index(k, n, m)
	next, err := s.edited(func(it method.Editable) Iterate { return it.WithSupport(i, in) })
	if err != nil || s.Support()[i] == in {
		return next, err
	}
	add, undo := &next.Joined, &next.Left
	if !in {
		add, undo = undo, add
	}
	if at := slices.Index(*undo, i); at >= 0 {
		*undo = slices.Concat((*undo)[:at], (*undo)[at+1:])
	} else {
		*add = append(slices.Clip(*add), i)
	}
	return next, nil
}

// WithTrueSupport returns the state with the support of the true channel, and with the precisions that
// the channel has on and off it. They come into force at the next E-step. A run from there is an oracle.
func (s *State) WithTrueSupport(truth []*mat.CDense) (*State, error) {
	if truth == nil {
		return nil, errors.New("the true support needs the true channel, and the data has no H")
	}
	if err := s.estimate.Sys.CheckChannel(truth); err != nil {
		return nil, fmt.Errorf("the true support %w", err)
	}
	next, err := s.edited(func(it method.Editable) Iterate { return it.WithTruth(truth) })
	if err != nil {
		return nil, err
	}
	before := slices.Clone(s.Support()) // as it was a step earlier
	for _, i := range slices.Concat(s.Joined, s.Left) {
		before[i] = !before[i]
	}
	next.Joined, next.Left = changes(before, next.Support())
	return next, nil
}

func (s *State) edited(change func(method.Editable) Iterate) (*State, error) {
	it, ok := s.iterate.(method.Editable)
	if !ok {
		return nil, errors.New("only sm-sbl, fm-sbl and save can go on from a changed support, threshold or precision")
	}
	next := s.reopened()
	next.setIterate(change(it))
	return next, nil
}

// reopened returns a copy that runs on. A change may take a whole M-step to reach
// the mean, so until the iteration after that a small Δ is not convergence.
func (s *State) reopened() *State {
	next := *s
	if !s.Stop.IsFailure() {
		next.Stop = Running
	}
	next.step.Unsettled = s.Iteration + 1
	return &next
}
