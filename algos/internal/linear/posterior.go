package linear

import (
	"context"
	"sync"

	"gonum.org/v1/gonum/floats"

	"rislab/algos/internal/cmat"
)

// Family says how a posterior's covariance Σ follows from its prior.
type Family int

// The families.
const (
	PointEstimate Family = iota // an estimate with no covariance
	Unfitted                    // the prior itself: Σ = diag(γ)
	Exact                       // Σ = (AᴴA/σ² + 1/γ)⁻¹
	Factorised                  // Σ = diag(τ), τₙ = 1/(aₙ/σ² + 1/γₙ)
	Derived                     // the marginals of a posterior of something else, or under a prior that is not Gaussian
)

// Posterior is q, a Gaussian for each block.
type Posterior struct {
	Family Family
	Mean   cmat.Matrix // a row for each block
	Under  *Prior      // the prior that q was fitted to

	// An exact posterior has these as by-products of its solve.
	Tau, Statistic  []float64
	logDetC, misfit []float64 // ln det C and yᴴC⁻¹y of each block; the second is nil if it would have cost a product

	// A factorised posterior has these, and after an iterative solve the cavity statistic.
	Interference []float64 // v of each block: the variance that its uncertain entries add to a measurement
	Solved       bool      // whether every mean met the bound on its error
	Passes       float64   // the products with AᴴA and the sweeps that an iterative solve took, on average over all blocks

	free   [2][]float64 // arrays taken over from a spare posterior
	once   sync.Once
	totals totals
}

// totals are the sums over all blocks that no later prior changes.
type totals struct {
	residual float64 // ‖y − Aμ‖²
	spread   float64 // tr(AᴴAΣ)
	logDet   float64 // ln det Σ
}

// Solve returns the exact posterior under any prior, by the route that suits it.
func (s *System) Solve(ctx context.Context, p *Prior) (*Posterior, error) {
	switch {
	case p.ByRows:
		return s.rowPosterior(ctx, p)
	case p.PerEntry != nil:
		return s.DensePosterior(ctx, p)
	}
	return s.ExactPosterior(ctx, p)
}

// NewPosterior returns a posterior with a mean of zero.
func (s *System) NewPosterior(f Family, under *Prior) *Posterior {
	q := &Posterior{Family: f, Under: under}
	if old := s.spare.Swap(nil); old != nil {
		q.Mean, q.free = old.Mean, [2][]float64{old.Tau, old.Statistic}
		q.Mean.Zero()
	} else {
		q.Mean = cmat.New(s.Blocks(), s.N)
	}
	if f == Exact || f == Derived {
		q.Tau = q.Zeros(s)
		q.logDetC, q.misfit = make([]float64, s.Blocks()), make([]float64, s.Blocks())
	}
	return q
}

// Zeros returns an array with a zero for each entry.
func (q *Posterior) Zeros(sys *System) []float64 {
	for i, array := range q.free {
		if array != nil {
			q.free[i] = nil
			clear(array)
			return array
		}
	}
	return make([]float64, sys.Entries())
}

// Variance returns τ of entry n of block b.
func (q *Posterior) Variance(sys *System, b, n int) float64 {
	switch q.Family {
	case PointEstimate:
		return nan
	case Exact, Derived:
		return q.Tau[b*sys.N+n]
	}
	gamma := q.Under.Gamma(b/sys.K, b*sys.N+n)
	if q.Family == Unfitted {
		return gamma
	}
	return shrink(gamma, sys.Atom[n], q.Under.Sigma2)
}

// shrink returns 1/(a/σ² + 1/γ): what is left of a variance γ after a
// measurement of energy a in noise σ².
func shrink(gamma, a, sigma2 float64) float64 { return gamma * sigma2 / (sigma2 + gamma*a) }

// ShrinkAll is shrink for a block's variances, in place.
func (s *System) ShrinkAll(gamma []float64, sigma2 float64, spare []float64) []float64 {
	cmat.Multiply(spare, gamma, s.Atom)
	cmat.Combine(spare, 1/sigma2, spare, 1, s.Ones)
	cmat.Divide(gamma, gamma, spare)
	return gamma
}

// Variances returns the τ of block b. It may use spare, of length 2N, and the caller must not write to the result.
func (q *Posterior) Variances(sys *System, b int, spare []float64) []float64 {
	if q.Family == Exact || q.Family == Derived {
		return q.Tau[b*sys.N:][:sys.N]
	}
	tau := q.Under.Gammas(sys, b, spare[:sys.N])
	if q.Family == Factorised {
		sys.ShrinkAll(tau, q.Under.Sigma2, spare[sys.N:])
	}
	return tau
}

// summary returns q's totals, which it computes on first use.
func (q *Posterior) summary(sys *System) totals {
	q.once.Do(func() {
		q.totals.residual = sys.residual(q.Mean)
		if q.Family != PointEstimate && q.Family != Derived {
			q.totals.spread, q.totals.logDet = q.covarianceTotals(sys)
		}
	})
	return q.totals
}

// residual returns ‖Y − Aμ‖².
func (s *System) residual(mean cmat.Matrix) float64 {
	scratch := cmat.Borrow()
	defer scratch.Release()
	return s.misses(mean, scratch).Norm2() + floats.Sum(s.beyond)
}

// misses returns the part of y − Aμ in the range of A, a row for each block.
func (s *System) misses(mean cmat.Matrix, scratch *cmat.Scratch) cmat.Matrix {
	miss := scratch.Matrix(s.Blocks(), s.Z.Cols)
	miss.Copy(s.Z)
	cmat.AddMul(miss, -1, mean, s.WT)
	return miss
}

// covarianceTotals returns tr(AᴴAΣ) and ln det Σ. For an exact posterior
//
//	tr(AᴴAΣ) = σ² Σ(1 − τ/γ),   ln det Σ = Σ ln γ − ln det(C/σ²).
func (q *Posterior) covarianceTotals(sys *System) (spread, logDet float64) {
	var logs cmat.LogSum
	spare, sigma2 := make([]float64, 2*sys.N), q.Under.Sigma2
	for b := range sys.Blocks() {
		tau := q.Variances(sys, b, spare)
		if q.Family != Exact {
			spread += floats.Dot(sys.Atom, tau)
			for _, t := range tau {
				logs.Add(t)
			}
			continue
		}
		for n, gamma := range q.Under.Gammas(sys, b, spare[:sys.N]) {
			spread += sigma2 * (1 - tau[n]/gamma)
			logs.Add(gamma)
		}
		logDet -= q.logDetC[b] - LogDetIdentity(sigma2, sys.Q)
	}
	return spread, logDet + logs.Value()
}
