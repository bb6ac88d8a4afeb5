package sbl

// FMF-SBL is Worley's fast mean field SBL, as Nakul, Rajoriya and Budhiraja describe it. It has SBL's prior
// and M-step, and a q that is a product of one Gaussian for each entry. FM-SBL is derived from it.

import (
	"context"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/algos/internal/parallel"
)

// FMFSBL is fast mean field sparse Bayesian learning.
var FMFSBL = method.Definition{
	Name: "fmf-sbl", Title: "FMF-SBL", Color: 0x772233, Summary: "SBL with a factorised posterior and one Lipschitz step",
	Family: method.FamilyBayesian,
	Phases: []method.Phase{method.EStep, method.Precision}, Start: linear.Start(startFast), Memory: fastMemory, Factorises: true,
}

type fast struct{ iterate }

func startFast(sys *linear.System, _ method.Input) (method.Iterate, error) {
	return &fast{first(sys)}, nil
}

func (before *fast) Step(ctx context.Context, step *method.Step) (method.Iterate, error) {
	it := *before
	if step.Phase == method.EStep.Name {
		return &it, it.eStep(ctx, step)
	}
	// γₙ ← |μₙ|² + τₙ
	it.updatePrior()
	step.ApplyStopRule()
	return &it, it.CheckStall(ctx, step)
}

// eStep is the E-step. With λ the largest eigenvalue of AᴴA, and aₙ = ‖Aₙ‖²,
//
//	μ ← (λμ + Aᴴ(y − Aμ))/(λ + σ²/γ),   τₙ = 1/(aₙ/σ² + 1/γₙ).
func (it *fast) eStep(ctx context.Context, step *method.Step) error {
	q := it.Sys.NewPosterior(linear.Factorised, it.Prior)
	q.Mean.Copy(it.Q.Mean)
	err := parallel.For(ctx, it.Sys.M, func(m int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		linear.LipschitzStep(it.Sys, q, m, scratch)
	})
	it.Replace(q, step)
	return err
}

func (it *fast) Equations(step method.Step, k, n, m int) []method.Equation {
	if step.Phase == method.EStep.Name {
		return it.FactorisedEquations("μ ← (λμ + Aᴴ(y − Aμ))/(λ + σ²/γ):", k, n, m)
	}
	return it.iterate.Equations(step, k, n, m)
}

// fastMemory is SBL's without τ. The evidence and the test for a stall each fit an exact posterior.
func fastMemory(s footprint.Size) footprint.Need {
	need := memory(s)
	need.Held += linear.PackedGramMemory(s.Dims)
	need.Iteration -= s.PerEntry(8) + s.PerBlock(16)
	if s.N > linear.LargestPair && linear.GramIsCheaper(s.Dims) && !linear.PrecisionIsCheaper(s.Dims) {
		need.Held += s.Gram()
	}
	return need
}
