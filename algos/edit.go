package algos

import (
	"errors"
	"fmt"
	"slices"
)

// The methods here return a changed copy of a state, from which a run can go on.
// They are how a debugger asks "what if".

// WithRules returns the state under other rules. A new order holds from the next iteration.
func (s *State) WithRules(r Rules) (*State, error) {
	if err := r.validate(); err != nil {
		return nil, err
	}
	if s.cycle[0] != EStep {
		return nil, errors.New("this algorithm has no rules to change")
	}
	next := s.reopened()
	next.rules = r
	if r.MaxIterations != s.rules.MaxIterations && s.EndsIteration() && next.Stop == Running {
		next.Stop = next.limit() // a new limit may have been reached already
	}
	if s.Phase == Start && s.coupled() && r.FixedStart != s.rules.FixedStart {
		next.startFrom(s.sys.startPrior(r.FixedStart))
	}
	return next, nil
}

// WithThreshold returns the state with θ fixed, whatever the rules say.
func (s *State) WithThreshold(theta float64) (*State, error) {
	if !s.coupled() {
		return nil, errNotCoupled
	}
	if !(theta > 0) {
		return nil, errors.New("a threshold must be positive")
	}
	next := s.reopened()
	next.theta = theta
	return next, nil
}

// WithPrecision returns the state with one precision of column m set: that of
// the support if nonZero is true, and else that of the rest.
func (s *State) WithPrecision(m int, nonZero bool, alpha float64) (*State, error) {
	if m < 0 || m >= s.sys.M || !(alpha > 0) || !finite(alpha) {
		return nil, fmt.Errorf("a precision must be positive and finite, in a column from 1 to %d", s.sys.M)
	}
	return s.withPrior(func(p *prior) {
		gammas := &p.outside
		if nonZero {
			gammas = &p.inside
		}
		*gammas = slices.Clone(*gammas)
		(*gammas)[m] = 1 / alpha
	})
}

// WithSupport returns the state with entry (n, m) of user k in the support, or out of it.
func (s *State) WithSupport(k, n, m int, in bool) (*State, error) {
	if min(k, n, m) < 0 || k >= s.sys.K || n >= s.sys.N || m >= s.sys.M {
		return nil, fmt.Errorf("an entry must lie within K=%d, N=%d, M=%d", s.sys.K, s.sys.N, s.sys.M)
	}
	i := s.sys.Index(k, n, m)
	next, err := s.withPrior(func(p *prior) {
		p.support = slices.Clone(p.support)
		p.support[i] = in
	})
	if err != nil || s.pending.support[i] == in {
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

var errNotCoupled = errors.New("this algorithm has no support test and no column precisions: use sm-sbl, fm-sbl or save")

// coupled reports whether the state is that of EM under the coupled prior.
func (s *State) coupled() bool {
	return s.cycle[0] == EStep && s.pending.inside != nil && s.shared == nil
}

// withPrior changes the pending prior, which is in force unless an M-step is half done.
func (s *State) withPrior(change func(*prior)) (*State, error) {
	if !s.coupled() {
		return nil, errNotCoupled
	}
	next := s.reopened()
	next.pending = s.pending.revised()
	change(next.pending)
	if s.prior == s.pending {
		next.prior = next.pending
	}
	return next, nil
}

// reopened returns a copy that runs on. A change may take a whole M-step to reach
// the mean, so until the iteration after that a small Δ is not convergence.
func (s *State) reopened() *State {
	next := *s
	if s.Stop != NumericalFailure {
		next.Stop = Running
	}
	next.unsettled = s.Iteration + 1
	return &next
}
