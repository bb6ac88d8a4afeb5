// Package coupled holds variational EM under the column-wise coupled prior, from
//
//	Nakul, Rajoriya and Budhiraja, "Variational Learning Algorithms For Channel
//	Estimation in RIS-assisted mmWave Systems".
//
// This file is its SM-SBL (Section V-B and Algorithm 1), and fmsbl.go its FM-SBL.
// Each column of each user is a block y = A·h + w, where A is the paper's Θ̃, with
//
//	hₙ ~ CN(0, γₙ),   γₙ = 1/(uₙ·α^NZ + (1 − uₙ)·α^Z),   w ~ CN(0, σ²I).
//
// uₙ is 1 in the support, and all users share a column's two precisions α. The
// rules choose between the updates as printed and their repairs: see docs/method.md.
package coupled

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/mathext"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

// SMSBL is structured mean field sparse Bayesian learning.
var SMSBL = method.Definition{
	Name: "sm-sbl", Title: "SM-SBL", Color: 0x0072b2, Summary: "variational EM with a full covariance for each block",
	Family: method.FamilyPaper,
	Phases: phases, Start: start(structured{}), Memory: SMSBLMemory,
}

// Step runs one phase of the iteration, which SM-SBL, FM-SBL and SAVE share.
func (before *EM) Step(ctx context.Context, step *method.Step) (method.Iterate, error) {
	if before.told {
		return before.stepFromTruth(ctx, step)
	}
	em := *before
	var err error
	switch step.Phase {
	case method.EStep.Name:
		var q *linear.Posterior
		if q, err = em.family.eStep(ctx, &em, step.Rules); err == nil {
			em.Replace(q, step)
		}
	case supportTest.Name:
		err = em.testSupport(ctx, step.Rules)
	case method.Precision.Name:
		err = em.updatePrecisions(ctx, step.Rules)
	}
	if err != nil || !step.EndsIteration {
		return &em, err
	}
	// Both halves of the M-step are done, and only now does the prior change.
	em.Prior = em.Pending
	step.ApplyStopRule()
	return &em, em.CheckStall(ctx, step)
}

// structured is SM-SBL's family: q is a Gaussian with a full covariance in each block.
type structured struct{}

// eStep is the E-step. It maximises the ELBO over q, which gives the exact posterior:
//
//	Σ = (AᴴA/σ² + diag(γ)⁻¹)⁻¹,   μ = Σ·Aᴴy/σ²,   τ = diag(Σ).
//
// linear/lowrank.go computes that without inverting an N×N matrix.
func (structured) eStep(ctx context.Context, em *EM, _ method.Rules) (*linear.Posterior, error) {
	return em.Sys.ExactPosterior(ctx, em.Prior)
}

// statistics returns the left side of the index-wise log-likelihood ratio test (LLRT).
// With Cₙ = σ²I + A·diag(γ)·Aᴴ, in which γₙ is set to 0, that is
//
//	Tₙ = |AₙᴴCₙ⁻¹y|²/(AₙᴴCₙ⁻¹Aₙ),
//
// with a squared modulus where the paper prints a square. It is a by-product of the E-step, unless the precisions have changed since.
func (structured) statistics(ctx context.Context, em *EM, _ method.Rules) ([]float64, error) {
	if em.Q.Family == linear.Exact && em.Q.Under == em.Pending {
		return em.Q.Statistic, nil
	}
	q, err := em.Sys.ExactPosterior(ctx, em.Pending)
	return q.Statistic, err
}

// variances returns the τ of block b that the M-step uses.
func (structured) variances(em *EM, _ method.Rules, b int, spare []float64) []float64 {
	return em.OwnVariances(b, spare)
}

// testSupport is the support test, the M-step's "estimation of the binary support matrix U":
//
//	uₙ = 1 if Tₙ ≥ θ, and else 0.
//
// Unlike in the paper, an entry stays in the support until Tₙ < Keep·θ: otherwise borderline entries flip for ever.
func (em *EM) testSupport(ctx context.Context, rules method.Rules) error {
	statistic, err := em.family.statistics(ctx, em, rules)
	if err != nil {
		return err
	}
	before := em.Support()
	applyTest(&em.Gaussian, &linear.Test{Statistic: statistic, Threshold: em.thresholds(rules)}, rules.Keep)
	em.cycles.hold(before, em.Support())
	em.cycles.count(before, em.Support())
	return nil
}

// applyTest gives the pending prior the support that the test finds.
func applyTest(g *linear.Gaussian, test *linear.Test, keep float64) {
	support, size := make(model.Support, len(test.Statistic)), g.Sys.K*g.Sys.N
	for m, theta := range test.Threshold {
		if math.IsInf(theta, 1) {
			continue
		}
		thresholdFor, wasIn := [2]float64{theta, keep * theta}, g.Pending.Support[m*size:][:size]
		for i, t := range test.Statistic[m*size:][:size] {
			support[m*size+i] = t >= thresholdFor[linear.Bit(wasIn[i])]
		}
	}
	g.Tested, g.Pending = test, g.Pending.Revised()
	g.Pending.Support = support
}

// thresholds returns θ for each column. For a probability of false alarm ε it is −ln ε, which
// suits a complex entry; the paper's Q⁻¹(ε/2)² suits a real one. Unlike in the paper, θ is infinite in a
// column that looks like noise, where Σ|Y_m|²/σ² is below the upper ε quantile of Gamma(KQ, 1):
// a false alarm there would raise its own γ, and so pass again.
func (em *EM) thresholds(rules method.Rules) []float64 {
	var least float64
	if !rules.AllColumns {
		least = em.Pending.Sigma2 * mathext.GammaIncRegCompInv(float64(em.Sys.K*em.Sys.Q), rules.FalseAlarm)
	}
	thresholds, theta := make([]float64, em.Sys.M), cmp.Or(em.theta, method.Threshold(rules))
	for m, energy := range em.Sys.ColumnEnergy {
		if thresholds[m] = theta; energy < least || em.atZero && !rules.AllColumns {
			thresholds[m] = math.Inf(1)
		}
	}
	return thresholds
}

// The Gamma hyperprior of a precision adds c·ln α − d·α to the objective.
const (
	HyperShape = 1    // c
	HyperRate  = 1e-8 // d; it is multiplied by the data's power, unless the start is fixed
)

// updatePrecisions is the precision update, the M-step's "estimation of the precision matrix". It
// stores the variances γ = 1/α. With eₙ = |μₙ|² + τₙ, and sums over a column of all users,
//
//	α^NZ = (c + Σuₙ)/(Σuₙeₙ + d),   α^Z = (c + Σ(1 − uₙ))/(Σ(1 − uₙ)eₙ + d).
//
// These are the upper ends of the ranges in Theorem 1. The theorem leaves them out, but they
// maximise the objective. The paper takes the lower ends, which have c alone in the numerator.
func (em *EM) updatePrecisions(ctx context.Context, rules method.Rules) error {
	sys, next := em.Sys, em.Pending.Revised()
	next.Inside, next.Outside = make([]float64, sys.M), make([]float64, sys.M)
	d := HyperRate
	if !rules.FixedStart {
		d *= sys.Unit()
	}
	gamma := func(sum, size float64) float64 { // 1/α
		if rules.LowerBoundPrecision {
			size = 0
		}
		return (sum + d) / (HyperShape + size)
	}
	variances := func(b int, spare []float64) []float64 { return em.family.variances(em, rules, b, spare) }
	err := parallel.For(ctx, sys.M, func(m int) {
		inside, outside, size := em.expectedPowers(m, variances)
		next.Inside[m], next.Outside[m] = gamma(inside, size), gamma(outside, float64(sys.K*sys.N)-size)
	})
	next.Sigma2 = em.UpdatedNoise(variances)
	em.Pending = next
	return err
}

// expectedPowers returns Σuₙeₙ, Σ(1 − uₙ)eₙ and Σuₙ over column m.
func (em *EM) expectedPowers(m int, variances func(b int, spare []float64) []float64) (inside, outside, size float64) {
	sys, scratch := em.Sys, cmat.Borrow()
	defer scratch.Release()
	spare, e, u := scratch.Floats(2*sys.N), scratch.Floats(sys.N), scratch.Floats(sys.N)
	for b := m * sys.K; b < (m+1)*sys.K; b++ {
		copy(e, variances(b, spare))
		em.Q.Mean.Row(b).AddAbs2(e)
		em.Pending.Spread(sys, b, u, 0, 1) // u is the support, as 0 or 1
		inside, size = inside+cmat.Dot(e, u), size+cmat.Dot(u, u)
		cmat.Combine(u, 1, sys.Ones, -1, u) // u ← 1 − u
		outside += cmat.Dot(e, u)
	}
	return inside, outside, size
}
