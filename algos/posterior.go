package algos

import (
	"sync"

	"gonum.org/v1/gonum/floats"

	"rislab/algos/internal/cmat"
)

// family says how a posterior's covariance Σ follows from its prior.
type family int

const (
	point      family = iota // an estimate with no covariance
	unfitted                 // the prior itself: Σ = diag(γ)
	exact                    // Σ = (AᴴA/σ² + 1/γ)⁻¹
	factorised               // Σ = diag(τ), τₙ = 1/(aₙ/σ² + 1/γₙ)
	derived                  // the marginals of a posterior of something else
)

// posterior is q, a Gaussian for each block.
type posterior struct {
	family family
	mean   cmat.Matrix // a row for each block
	under  *prior      // the prior that q was fitted to

	// An exact posterior has these as by-products of its solve.
	tau, statistic  []float64
	logDetC, misfit []float64 // ln det C and yᴴC⁻¹y of each block

	// A factorised posterior has these, and after conjugate gradients the cavity statistic.
	load   []float64 // the cavity variance v of each block
	solved bool      // whether every mean met the bound on its error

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

func (s *system) newPosterior(f family, under *prior) *posterior {
	q := &posterior{family: f, under: under}
	if old := s.spare.Swap(nil); old != nil {
		q.mean, q.free = old.mean, [2][]float64{old.tau, old.statistic}
		q.mean.Zero()
	} else {
		q.mean = cmat.New(s.blocks(), s.N)
	}
	if f == exact || f == derived {
		q.tau = q.zeros(s)
		q.logDetC, q.misfit = make([]float64, s.blocks()), make([]float64, s.blocks())
	}
	return q
}

// zeros returns an array with a zero for each entry.
func (q *posterior) zeros(sys *system) []float64 {
	for i, array := range q.free {
		if array != nil {
			q.free[i] = nil
			clear(array)
			return array
		}
	}
	return make([]float64, sys.entries())
}

// variance returns τ of entry n of block b.
func (q *posterior) variance(sys *system, b, n int) float64 {
	switch q.family {
	case point:
		return nan
	case exact, derived:
		return q.tau[b*sys.N+n]
	}
	gamma := q.under.gamma(b/sys.K, b*sys.N+n)
	if q.family == unfitted {
		return gamma
	}
	return shrink(gamma, sys.atom[n], q.under.sigma2)
}

// shrink returns 1/(a/σ² + 1/γ): what is left of a variance γ after a
// measurement of energy a in noise σ².
func shrink(gamma, a, sigma2 float64) float64 { return gamma * sigma2 / (sigma2 + gamma*a) }

// shrinkAll is shrink for a block's variances, in place.
func (s *system) shrinkAll(gamma []float64, sigma2 float64, spare []float64) []float64 {
	cmat.Multiply(spare, gamma, s.atom)
	cmat.Combine(spare, 1/sigma2, spare, 1, s.ones)
	cmat.Divide(gamma, gamma, spare)
	return gamma
}

// variances returns the τ of block b. It may use spare, of length 2N, and the caller must not write to the result.
func (q *posterior) variances(sys *system, b int, spare []float64) []float64 {
	if q.family == exact {
		return q.tau[b*sys.N:][:sys.N]
	}
	tau := q.under.gammas(sys, b, spare[:sys.N])
	if q.family == factorised {
		sys.shrinkAll(tau, q.under.sigma2, spare[sys.N:])
	}
	return tau
}

// summary returns q's totals, which it computes on first use.
func (q *posterior) summary(sys *system) totals {
	q.once.Do(func() {
		q.totals.residual = sys.residual(q.mean)
		if q.family != point && q.family != derived {
			q.totals.spread, q.totals.logDet = q.covarianceTotals(sys)
		}
	})
	return q.totals
}

// residual returns ‖Y − Aμ‖².
func (s *system) residual(mean cmat.Matrix) float64 {
	scratch := cmat.Borrow()
	defer scratch.Release()
	miss := scratch.Matrix(s.blocks(), s.z.Cols)
	miss.Copy(s.z)
	cmat.AddMul(miss, -1, mean, s.wT)
	return miss.Norm2() + floats.Sum(s.beyond)
}

// covarianceTotals returns tr(AᴴAΣ) and ln det Σ. For an exact posterior
//
//	tr(AᴴAΣ) = σ² Σ(1 − τ/γ),   ln det Σ = Σ ln γ − ln det(C/σ²).
func (q *posterior) covarianceTotals(sys *system) (spread, logDet float64) {
	var logs cmat.LogSum
	spare, sigma2 := make([]float64, 2*sys.N), q.under.sigma2
	for b := range sys.blocks() {
		tau := q.variances(sys, b, spare)
		if q.family != exact {
			spread += floats.Dot(sys.atom, tau)
			for _, t := range tau {
				logs.Add(t)
			}
			continue
		}
		for n, gamma := range q.under.gammas(sys, b, spare[:sys.N]) {
			spread += sigma2 * (1 - tau[n]/gamma)
			logs.Add(gamma)
		}
		logDet -= q.logDetC[b] - logDetIdentity(sigma2, sys.Q)
	}
	return spread, logDet + logs.Value()
}
