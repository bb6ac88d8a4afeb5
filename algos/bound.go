package algos

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/parallel"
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
	switch a := s.shared; {
	case s.cycle[0] != EStep:
		return Bound{nan, nan, nan, nan, nan, nan}, nil
	case a != nil && a.inner != nil && a.inner.Phase != Start:
		return a.inner.Bound(ctx)
	case a != nil:
		return a.bound(ctx, a.q, a.model)
	}
	return s.boundUnder(ctx, s.prior)
}

// Divergence returns KL(q ‖ r), where r is the posterior of the reference: a
// state of SM-SBL on the same problem, usually its last.
func (s *State) Divergence(ctx context.Context, reference *State) (float64, error) {
	if reference.q.family != exact || reference.Dims() != s.Dims() {
		return nan, errors.New("the reference must be an exact posterior of the same problem")
	}
	if s.cycle[0] != EStep || s.q.family == derived {
		return nan, nil
	}
	// r is the exact posterior under its prior, so the divergence is that prior's gap.
	bound, err := s.boundUnder(ctx, reference.q.under)
	return bound.KL, err
}

func (s *State) boundUnder(ctx context.Context, p *prior) (Bound, error) {
	sys, q := s.sys, s.q
	evidence, err := sys.logEvidence(ctx, p, q)
	if err != nil {
		return Bound{}, err
	}
	totals, entries := q.summary(sys), float64(sys.entries())
	b := Bound{
		Evidence: evidence,
		Fit:      -logDetIdentity(math.Pi*p.sigma2, sys.blocks()*sys.Q) - (totals.residual+totals.spread)/p.sigma2,
		Prior:    -entries*math.Log(math.Pi) - sys.priorCost(q, p),
		Entropy:  entries*(1+math.Log(math.Pi)) + totals.logDet,
	}
	b.ELBO = b.Fit + b.Prior + b.Entropy
	// When q is the exact posterior under p, the difference is only rounding.
	if q.family != exact || !q.under.equals(p) {
		b.KL = b.Evidence - b.ELBO
	}
	return b, nil
}

// priorCost returns Σ(ln γ + (|μ|² + τ)/γ).
func (s *system) priorCost(q *posterior, p *prior) float64 {
	var logs cmat.LogSum
	var cost float64
	gammas, spare := make([]float64, s.N), make([]float64, 2*s.N)
	for b := range s.blocks() {
		mean, tau := q.mean.Row(b), q.variances(s, b, spare)
		for n, gamma := range p.gammas(s, b, gammas) {
			logs.Add(gamma)
			cost += (mean.Abs2(n) + tau[n]) / gamma
		}
	}
	return cost + logs.Value()
}

// logEvidence returns Σ(−Q ln π − ln det C − yᴴC⁻¹y). If q is the exact
// posterior under p, it already holds the terms.
func (s *system) logEvidence(ctx context.Context, p *prior, q *posterior) (float64, error) {
	total := func(q *posterior) float64 {
		return -logDetIdentity(math.Pi, s.blocks()*s.Q) - floats.Sum(q.logDetC) - floats.Sum(q.misfit)
	}
	if q.family == exact && q.under == p {
		return total(q), nil
	}
	if known := p.evidence.Load(); known != nil {
		return *known, nil
	}
	terms := s.likelihoods
	if p.perEntry != nil {
		terms = s.densePosterior
	}
	q, err := terms(ctx, p)
	if err != nil {
		return nan, err
	}
	p.evidence.Store(new(total(q)))
	return total(q), nil
}

// likelihoods returns a posterior that holds only ln det C and yᴴC⁻¹y.
func (s *system) likelihoods(ctx context.Context, p *prior) (*posterior, error) {
	q := &posterior{logDetC: make([]float64, s.blocks()), misfit: make([]float64, s.blocks())}
	return q, parallel.For(s.roomForColumns(ctx, p), s.M, func(m int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		c := s.newColumn(p, m, scratch)
		c.prepareRows()
		for k := range s.K {
			q.logDetC[m*s.K+k], q.misfit[m*s.K+k] = c.likelihood(k, c.system(k, c.support(k), 0))
		}
	})
}

// logDetIdentity returns ln det(scale·I) in the given number of dimensions.
func logDetIdentity(scale float64, dims int) float64 { return float64(dims) * math.Log(scale) }
