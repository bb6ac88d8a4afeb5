package algos

import (
	"context"

	"rislab/algos/internal/footprint"
)

// variational is EM under the coupled prior. SM-SBL, FM-SBL and SAVE differ
// only in how the E-step fits q.
type variational struct {
	fit func(context.Context, *State) (*posterior, error)
}

// newSMSBL keeps a full covariance for each block, so its E-step is exact.
func newSMSBL(sys *system, _ Input) (method, error) { return exactEM(sys), nil }

func smSBLMemory(s footprint.Size) footprint.Need {
	posterior, _ := exactMemory(s)
	return variationalMemory(s, posterior, false)
}

// variationalMemory is the need of EM with a posterior of the given size. An iteration
// adds a support and its statistics. Under some rules the support test, and the
// test for a stall, fit an exact posterior of their own.
func variationalMemory(s footprint.Size, posterior int64, hasGram bool) footprint.Need {
	exact, work := exactMemory(s)
	return withPair(s, footprint.Need{Iteration: posterior + s.PerEntry(10), Work: exact + work}, hasGram)
}

func exactEM(sys *system) variational {
	return variational{func(ctx context.Context, s *State) (*posterior, error) { return sys.exactPosterior(ctx, s.prior) }}
}

func (variational) phases(s *State) []Phase {
	if s.rules.PrecisionFirst {
		return []Phase{EStep, PrecisionUpdate, SupportTest}
	}
	return []Phase{EStep, SupportTest, PrecisionUpdate}
}

func (variational) start(s *State) { s.startFrom(s.sys.startPrior(s.rules.FixedStart)) }

func (v variational) advance(ctx context.Context, s *State) error {
	var err error
	switch s.Phase {
	case EStep:
		q, err := v.fit(ctx, s)
		if err == nil {
			s.setPosterior(q)
		}
		return err
	case SupportTest:
		err = s.testSupport(ctx)
	default:
		err = s.updatePrecisions(ctx)
	}
	if err != nil || !s.EndsIteration() {
		return err
	}
	s.endIteration()
	if s.Stop == Converged && s.q.family == factorised {
		return s.checkStall(ctx)
	}
	return nil
}
