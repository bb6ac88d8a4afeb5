package linear

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/method"
	"rislab/algos/internal/parallel"
)

// BoundUnder returns the terms of q's ELBO under a prior, summed over all blocks:
//
//	Fit = −Q ln πσ² − (‖y − Aμ‖² + tr(AᴴAΣ))/σ²,   Prior = −Σ(ln πγ + (|μ|² + τ)/γ),   Entropy = ln det πeΣ.
func (e Estimate) BoundUnder(ctx context.Context, p *Prior) (method.Bound, error) {
	sys, q := e.Sys, e.Q
	evidence, err := sys.logEvidence(ctx, p, q)
	if err != nil {
		return method.Bound{}, err
	}
	totals, entries := q.summary(sys), float64(sys.Entries())
	b := method.Bound{
		Evidence: evidence,
		Fit:      -LogDetIdentity(math.Pi*p.Sigma2, sys.Blocks()*sys.Q) - (totals.residual+totals.spread)/p.Sigma2,
		Prior:    -entries*math.Log(math.Pi) - sys.priorCost(q, p),
		Entropy:  entries*(1+math.Log(math.Pi)) + totals.logDet,
	}
	b.ELBO = b.Fit + b.Prior + b.Entropy
	// When q is the exact posterior under p, the difference is only rounding.
	if q.Family != Exact || !q.Under.equals(p) {
		b.KL = b.Evidence - b.ELBO
	}
	return b, nil
}

// priorCost returns Σ(ln γ + (|μ|² + τ)/γ).
func (s *System) priorCost(q *Posterior, p *Prior) float64 {
	var logs cmat.LogSum
	var cost float64
	gammas, spare := make([]float64, s.N), make([]float64, 2*s.N)
	for b := range s.Blocks() {
		mean, tau := q.Mean.Row(b), q.Variances(s, b, spare)
		for n, gamma := range p.Gammas(s, b, gammas) {
			logs.Add(gamma)
			cost += (mean.Abs2(n) + tau[n]) / gamma
		}
	}
	return cost + logs.Value()
}

// logEvidence returns Σ(−Q ln π − ln det C − yᴴC⁻¹y). If q is the exact
// posterior under p, it already holds the terms.
func (s *System) logEvidence(ctx context.Context, p *Prior, q *Posterior) (float64, error) {
	total := func(q *Posterior) float64 {
		return -LogDetIdentity(math.Pi, s.Blocks()*s.Q) - floats.Sum(q.logDetC) - floats.Sum(s.misfits(q))
	}
	if q.Family == Exact && q.Under == p {
		return total(q), nil
	}
	if known := p.evidence.Load(); known != nil {
		return *known, nil
	}
	q, err := s.evidenceTerms(ctx, p)
	if err != nil {
		return nan, err
	}
	evidence := total(q)
	p.evidence.Store(&evidence)
	return evidence, nil
}

// ColumnEvidence returns the log evidence of each column, summed over its users.
func (s *System) ColumnEvidence(ctx context.Context, p *Prior) ([]float64, error) {
	q, err := s.evidenceTerms(ctx, p)
	if err != nil {
		return nil, err
	}
	columns, misfits := make([]float64, s.M), s.misfits(q)
	for b := range s.Blocks() {
		columns[b/s.K] -= LogDetIdentity(math.Pi, s.Q) + q.logDetC[b] + misfits[b]
	}
	return columns, nil
}

// MisfitMemory returns the scratch that the evidence needs beside a posterior under a γ for each entry.
func MisfitMemory(s footprint.Size) int64 {
	return cmat.Bytes(s.Blocks(), s.Rank()) + cmat.Bytes(1, s.N) + s.PerBlock(8)
}

// misfits returns each block's yᴴC⁻¹y. Unless the solve gave it, it is ‖y − Aμ‖²/σ² + Σ|μ|²/γ, a form that does not cancel.
func (s *System) misfits(q *Posterior) []float64 {
	if q.misfit != nil {
		return q.misfit
	}
	scratch := cmat.Borrow()
	defer scratch.Release()
	all, misses, spare := make([]float64, s.Blocks()), s.misses(q.Mean, scratch), scratch.Floats(s.N)
	for b := range all {
		clear(spare)
		q.Mean.Row(b).AddAbs2(spare)
		cmat.Divide(spare, spare, q.Under.PerEntry[b*s.N:])
		all[b] = (misses.Row(b).Norm2()+s.beyond[b])/q.Under.Sigma2 + cmat.Dot(spare, s.Ones)
	}
	return all
}

// evidenceTerms returns a posterior that has at least ln det C and its misfits.
func (s *System) evidenceTerms(ctx context.Context, p *Prior) (*Posterior, error) {
	if p.PerEntry != nil {
		return s.Solve(ctx, p)
	}
	return s.likelihoods(ctx, p)
}

// likelihoods returns a posterior that holds only ln det C and yᴴC⁻¹y.
func (s *System) likelihoods(ctx context.Context, p *Prior) (*Posterior, error) {
	q := &Posterior{logDetC: make([]float64, s.Blocks()), misfit: make([]float64, s.Blocks())}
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

// LogDetIdentity returns ln det(scale·I) in the given number of dimensions.
func LogDetIdentity(scale float64, dims int) float64 { return float64(dims) * math.Log(scale) }
