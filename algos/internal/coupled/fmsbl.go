package coupled

// FM-SBL, from Section V-C and Algorithm 2 of Nakul, Rajoriya and Budhiraja, "Variational Learning
// Algorithms For Channel Estimation in RIS-assisted mmWave Systems". The iteration, the support
// test and the precision update are those of smsbl.go. Here is what differs.

import (
	"context"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/algos/internal/parallel"
)

// FMSBL is factorised mean field sparse Bayesian learning.
var FMSBL = method.Definition{
	Name: "fm-sbl", Title: "FM-SBL", Color: 0xe69f00, Summary: "variational EM with a factorised posterior, and no inverse",
	Family: method.FamilyPaper,
	Phases: phases, Start: start(factorised{}), Memory: fmSBLMemory, Factorises: true,
}

// factorised is FM-SBL's family: q is a product of one Gaussian for each entry.
type factorised struct{}

// eStep is the E-step. With aₙ = ‖Aₙ‖², the best variances are
//
//	τₙ = 1/(aₙ/σ² + 1/γₙ),
//
// which are not stored: linear.Posterior computes them on demand. The best mean solves (AᴴA/σ² + 1/γ)μ = Aᴴy/σ².
// The paper takes one Lipschitz step towards it, with λ the largest eigenvalue of AᴴA:
//
//	μ ← (λμ + Aᴴ(y − Aμ))/(λ + σ²/γ).
//
// The repair goes on from that step by conjugate gradients (conjugate.go).
func (factorised) eStep(ctx context.Context, em *EM, rules method.Rules) (*linear.Posterior, error) {
	if rules.LipschitzMean {
		return em.fitColumns(ctx, linear.LipschitzStep)
	}
	return em.solveMean(ctx, conjugateGradients, cgBatch, rules.CGSteps)
}

// statistics returns the support test's T. The paper uses SM-SBL's, which needs the inverse that FM-SBL
// set out to avoid. The repair counts the other entries' uncertainty as extra noise v (see cavity.go):
//
//	Tₙ = |Aₙᴴ(y − Aμ)/σ² + sₙμₙ|²/sₙ,   sₙ = aₙ/(σ² + v).
//
// With a solved mean, an entry that this T sends in and out is in the end held as it is (see cycles.go).
func (factorised) statistics(ctx context.Context, em *EM, rules method.Rules) ([]float64, error) {
	if rules.ExactTest || rules.LipschitzMean || rules.CGSteps > 0 || rules.NoSafeguards {
		em.cycles = cycles{}
	} else {
		em.cycles.watch(em.Sys.Entries(), heldChanges)
	}
	return factorisedStatistics(ctx, em, rules)
}

func factorisedStatistics(ctx context.Context, em *EM, rules method.Rules) ([]float64, error) {
	switch {
	case rules.ExactTest:
		return structured{}.statistics(ctx, em, rules)
	case em.Q.Statistic != nil && em.Q.Under == em.Pending: // a by-product of solving for the mean
		return em.Q.Statistic, nil
	}
	return cavityStatistics(ctx, em.Sys, em.Q, em.Pending)
}

// variances returns the τ of block b that the precision update uses. The paper takes
// q's own, which is too small when Q ≪ N. The repair takes the cavity variance γₙ/(1 + γₙsₙ).
func (factorised) variances(em *EM, rules method.Rules, b int, spare []float64) []float64 {
	if rules.MeanFieldVariance {
		return em.OwnVariances(b, spare)
	}
	sys, q := em.Sys, em.Q
	return sys.ShrinkAll(q.Under.Gammas(sys, b, spare[:sys.N]), q.Under.Sigma2+q.Interference[b], spare[sys.N:])
}

// newFactorised returns a factorised posterior with room for its by-products.
func (em *EM) newFactorised() *linear.Posterior {
	q := em.Sys.NewPosterior(linear.Factorised, em.Prior)
	q.Interference = make([]float64, em.Sys.Blocks())
	return q
}

// fitColumns returns the factorised posterior whose mean is the present one, moved by one call of update for each column.
func (em *EM) fitColumns(ctx context.Context, update func(s *linear.System, q *linear.Posterior, m int, scratch *cmat.Scratch)) (*linear.Posterior, error) {
	s, q := em.Sys, em.newFactorised()
	q.Mean.Copy(em.Q.Mean)
	return q, parallel.For(ctx, s.M, func(m int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		update(s, q, m, scratch)
		columnInterference(s, q.Under, m, q.Interference[m*s.K:], scratch)
	})
}
