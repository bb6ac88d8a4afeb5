package algos

import (
	"context"
	"errors"

	"rislab/algos/internal/linear"
)

// Bound splits the log evidence, in nats and summed over all blocks:
//
//	Evidence = ELBO + KL,   ELBO = Fit + Prior + Entropy.
//
// It is a diagnostic: no algorithm reads it. All fields are NaN for an
// algorithm that maximises no bound.
type Bound struct {
	Evidence float64 // ln p(y) under the prior in force
	ELBO     float64
	KL       float64 // from q to the exact posterior under that prior

	Fit     float64 // E ln p(y|h) = −Q ln πσ² − (‖y − Aμ‖² + tr(AᴴAΣ))/σ²
	Prior   float64 // E ln p(h) = −Σ(ln πγ + (|μ|² + τ)/γ)
	Entropy float64 // −E ln q = ln det πeΣ
}

// Bound returns the state's ELBO, evidence and KL gap.
func (s *State) Bound(ctx context.Context) (Bound, error) {
	if it, ok := s.iterate.(HasELBO); ok {
		terms, err := it.Bound(ctx)
		return Bound(terms), err
	}
	return Bound{nan, nan, nan, nan, nan, nan}, nil
}

// ColumnEvidence returns the log evidence of each column under the prior in force. Oracle MMSE has one too, though
// it has no Bound. It is nil unless the algorithm has a Gaussian prior and posterior for the channel's own entries.
func (s *State) ColumnEvidence(ctx context.Context) ([]float64, error) {
	if !s.hasOwnPosterior() && (s.gaussian().Prior == nil || s.estimate.Q.Family != linear.Exact) {
		return nil, nil
	}
	return s.estimate.Sys.ColumnEvidence(ctx, s.gaussian().Prior)
}

// hasOwnPosterior reports whether the state is variational, and its q is of the channel's own entries.
func (s *State) hasOwnPosterior() bool {
	_, variational := s.iterate.(HasELBO)
	return variational && s.gaussian().Prior != nil && s.estimate.Q.Family != linear.Derived
}

// Divergence returns KL(q ‖ r), where r is the posterior of the reference: a
// state of SM-SBL on the same problem, usually its last.
func (s *State) Divergence(ctx context.Context, reference *State) (float64, error) {
	if reference.estimate.Q.Family != linear.Exact || reference.Dims() != s.Dims() {
		return nan, errors.New("the reference must be an exact posterior of the same problem")
	}
	if !s.hasOwnPosterior() {
		return nan, nil
	}
	// r is the exact posterior under its prior, so the divergence is that prior's gap.
	bound, err := s.estimate.BoundUnder(ctx, reference.estimate.Q.Under)
	return bound.KL, err
}
