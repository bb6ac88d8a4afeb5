package algos

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

// Input is what an estimator is built from.
type Input struct {
	// Problem is the measurements. If its Sigma2 is 0, the noise is estimated.
	Problem *model.Problem
	Rules   Rules
	// Paths is read by the greedy estimators alone.
	Paths model.PathCounts
	// Truth is passed on to oracles alone, and may be nil.
	Truth []*mat.CDense
	// Channel is the draw that Truth comes from. It is passed on to oracles alone, and may be nil.
	Channel *model.Channel
	// Estimate is read by Given alone, and may be nil.
	Estimate []*mat.CDense
	// Recording is read by Given alone, which prefers it to Estimate. It may be nil.
	Recording *Recording
	// BS is the shape of the base station's array, for a Problem that does not give it. It may be zero.
	BS model.Shape
	// Settings are the user's for this estimator alone, each a number or a word. Only an External one has any.
	Settings map[string]string
}

// Estimator steps one algorithm on one problem. It is safe for concurrent use.
type Estimator struct {
	algorithm   *Algorithm
	start       *State
	raisedNoise bool // whether the algorithm was told a larger σ² than the input's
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
	if err := linear.Check(in.Problem); err != nil {
		return nil, err
	}
	setup := algorithm.setup(in)
	if r := method.Unmet(algorithm.definition, setup); r != nil {
		return nil, fmt.Errorf("%s needs %s: %s", name, r.What, r.Cure)
	}
	first, err := algorithm.definition.Start(ctx, setup)
	if err == nil && first == nil {
		err = errNoIterate
	}
	if it, ok := first.(HasPhases); ok && err == nil && algorithm.definition.LatePhases {
		algorithm.definition.Phases, algorithm.Phases = it.OwnPhases(), len(it.OwnPhases())
		if algorithm.Phases == 0 || algorithm.Phases > mostPhases {
			err = fmt.Errorf("needs from 1 to %d phases", mostPhases)
		}
	}
	if err != nil {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("%s %w", name, err))
	}
	s := &State{Phase: Start, Delta: nan, definition: &algorithm.definition, step: Step{Rules: setup.Rules}}
	if _, holds := first.(linear.Holder); !holds {
		if s.estimate.Sys, err = linear.NewSystem(ctx, setup.Problem); err != nil {
			return nil, err
		}
	}
	s.setIterate(first)
	s.cycle = s.nextPhases()
	s.done = len(s.cycle)
	return &Estimator{algorithm: &algorithm, start: s, raisedNoise: setup.Problem.Sigma2 > in.Problem.Sigma2}, nil
}

// setup returns what the algorithm may see of the input.
func (a Algorithm) setup(in Input) Setup {
	if !a.definition.Oracle {
		in.Truth, in.Channel = nil, nil
	}
	if in.Problem = a.problemFor(in); in.Problem != nil {
		in.BS = in.Problem.BS
	}
	return Setup{
		Problem: in.Problem, Rules: method.Rules(in.Rules), Paths: in.Paths, Truth: in.Truth, Channel: in.Channel,
		Estimate: in.Estimate, Recording: in.Recording, BS: in.BS, Settings: in.Settings,
	}
}

// Lacks names something that the algorithm needs and the input does not have, or returns "". It does not start the algorithm.
func (a Algorithm) Lacks(in Input) string {
	if r := method.Unmet(a.definition, a.setup(in)); r != nil {
		return r.What
	}
	return ""
}

// ErrOutside, in the error of an estimator's Start, says that the fault is not the estimator's
// own: a full disk, for instance, or a time limit. A sweep tries such a trial again when it resumes.
var ErrOutside = errors.New("the fault lies outside the algorithm")

var errNoIterate = errors.New("returned neither an iterate nor an error")

// WithCores returns a context under which a step uses at most the given number
// of cores, and not all of them. The result is the same.
func WithCores(ctx context.Context, cores int) context.Context { return parallel.Limit(ctx, cores) }

// WithGate returns a context under which steps compute only while they hold a
// place in the buffered channel, a millisecond at a time. That shares the cores fairly.
func WithGate(ctx context.Context, gate chan struct{}) context.Context {
	return parallel.Gate(ctx, gate)
}

// Init returns the state before the first iteration.
func (e *Estimator) Init() *State { return new(*e.start) }

// Step returns the state one phase after s, or s itself if it has stopped. The only
// error is the context's: an estimator's own ends its run, with the stop Failed.
func (e *Estimator) Step(ctx context.Context, s *State) (*State, error) {
	if s.Stop != Running {
		return s, nil
	}
	next := *s
	if s.EndsIteration() {
		next.Iteration++
		next.cycle, next.done = s.nextPhases(), 0
		if !s.ownDelta {
			next.iterationStart = s.estimate.Q.Mean
		}
	}
	next.Phase = Phase(next.cycle[next.done].Name)
	next.done++
	step := Step{
		Iteration: next.Iteration, Phase: string(next.Phase), EndsIteration: next.EndsIteration(),
		Rules: s.step.Rules, Note: s.step.Note, Unsettled: s.step.Unsettled,
	}
	if s.ownDelta {
		step.SetDelta(s.Delta)
	}
	iterate, err := s.iterate.Step(ctx, &step)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err == nil && iterate == nil {
		err = fmt.Errorf("its step %w", errNoIterate)
	}
	if err != nil {
		step.Stop, step.Note = method.Failed, err.Error()
	} else {
		next.setIterate(iterate)
	}
	next.conclude(step, s)
	if next.Stop != Running && !next.Stop.IsFailure() {
		e.review(&next)
	}
	return &next, nil
}

// conclude takes over what an iterate has reported of the step from the state before, and works out the rest.
func (s *State) conclude(step Step, before *State) {
	var decided bool
	if s.ownDelta, decided = method.Outcome(&step); s.ownDelta {
		s.iterationStart = cmat.Matrix{}
	} else if delta := linear.Delta(s.estimate.Q.Mean, s.iterationStart); delta != 0 || step.EndsIteration {
		step.SetDelta(delta)
	} else {
		step.SetDelta(before.Delta) // this iteration has yet to move the mean
	}
	if step.EndsIteration && step.Stop == method.Running && !decided && !s.definition.Direct {
		step.ApplyStopRule()
	}
	s.step, s.Stop, s.Note, s.Delta = step, Stop(step.Stop), step.Note, step.Delta()
	s.Joined, s.Left = changes(before.Support(), s.Support())
	if s.Stop == NumericalFailure && s.Note != "" {
		return // the iterate has named the fault itself
	}
	if fault := s.faultSince(before); fault != "" {
		s.Stop, s.Note = NumericalFailure, fault
	}
}

// faultSince names the first NaN or infinity in what is new since the state before, or returns "".
func (s *State) faultSince(before *State) string {
	q, prior := s.estimate.Q, s.gaussian().Pending
	if q == before.estimate.Q {
		q = nil
	}
	if prior == before.gaussian().Pending {
		prior = nil
	}
	return s.estimate.Sys.Fault(q, prior)
}

// Run steps from the start to the stop and returns the last state. If observe
// is not nil it sees every state after the first, and its error ends the run.
func (e *Estimator) Run(ctx context.Context, observe func(*State) error) (*State, error) {
	s := e.Init()
	var older *linear.Posterior
	for s.Stop == Running {
		var err error
		before := s.estimate.Q
		if s, err = e.Step(ctx, s); err != nil {
			return nil, err
		}
		// Nobody has seen the posterior before last, so the next can have its arrays. Fresh ones
		// would cost a fifth of the run in page faults. The first belongs to the estimator.
		if _, recycles := s.iterate.(linear.Recycler); recycles && observe == nil && s.estimate.Q != before && before != e.start.estimate.Q {
			s.estimate.Sys.Recycle(older)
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
