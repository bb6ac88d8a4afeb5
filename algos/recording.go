package algos

import (
	"context"

	"rislab/algos/internal/direct"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
)

type (
	// Recording is the steps of a run that was computed elsewhere.
	Recording = method.Recording
	// RecordedStep is one of them.
	RecordedStep = method.RecordedStep
	// Number is a quantity that an estimator reports of a step, under a name of its own choice.
	Number = method.Number
)

// Replay returns the iterate before a recording's first step, for the Start of a
// Definition that is marked Direct and LatePhases.
func Replay(ctx context.Context, in Setup, r *Recording) (Iterate, error) {
	sys, err := linear.NewSystem(ctx, in.Problem)
	if err != nil {
		return nil, err
	}
	return direct.Replay(sys, r)
}

// Numbers returns the estimator's own numbers at this step, or nil.
func (s *State) Numbers() []Number {
	if it, ok := s.iterate.(HasNumbers); ok {
		return it.Numbers()
	}
	return nil
}

// Omission is a variable that a Recording has left out, with the reason.
type Omission = method.Omission

// Omissions returns the variables of a replayed run's file that could not be used, or nil.
func (s *State) Omissions() []Omission {
	if it, ok := s.iterate.(method.HasOmissions); ok {
		return it.Omissions()
	}
	return nil
}
