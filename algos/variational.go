package algos

import "context"

// variational is EM under the coupled prior. SM-SBL, FM-SBL and SAVE differ
// only in how the E-step fits q.
type variational struct {
	fit func(context.Context, *State) (*posterior, error)
}

// newSMSBL keeps a full covariance for each block, so its E-step is exact.
func newSMSBL(sys *system, _ Input) (method, error) { return exactEM(sys), nil }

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

// startFrom makes p the prior, and q equal to it.
func (s *State) startFrom(p *prior) {
	s.prior, s.pending, s.q = p, p, s.sys.newPosterior(unfitted, p)
}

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

// stallDistance is the relative error of the mean, in tolerances, beyond which a
// small Δ is a stall. Steps that each close a thirtieth of the gap stay under it.
const stallDistance = 30

// checkStall tells a mean that has arrived from one that only moves slowly. The
// residual r of Λμ = Aᴴy/σ² is judged by the error Λ⁻¹r that it implies, because
// at high SNR a large error in the null space of A leaves a small residual.
func (s *State) checkStall(ctx context.Context) error {
	if s.q.solved {
		return nil
	}
	target, err := s.sys.exactPosterior(ctx, s.q.under)
	if err != nil {
		return err
	}
	if slack := stallDistance * s.rules.Tolerance; distance2(s.q.mean, target.mean) > slack*slack*target.mean.Norm2() {
		s.Stop = Stalled
	}
	return nil
}
