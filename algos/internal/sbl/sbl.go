// Package sbl holds plain sparse Bayesian learning, in which each entry has a prior variance of its own and there is no support.
package sbl

import (
	"context"

	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
)

// SBL is EM with an exact posterior.
var SBL = method.Definition{
	Name: "sbl", Title: "SBL", Color: 0x009e73, Summary: "one prior variance for each entry, with nothing shared",
	Family: method.FamilyBayesian,
	Phases: []method.Phase{method.EStep, method.Precision}, Start: linear.Start(start), Memory: memory,
}

type iterate struct{ linear.Gaussian }

func start(sys *linear.System, _ method.Input) (method.Iterate, error) { return new(first(sys)), nil }

// first gives each entry the variance that would explain its column's power.
func first(sys *linear.System) iterate {
	coupled := sys.StartPrior(false)
	return iterate{sys.Unfitted(&linear.Prior{Sigma2: coupled.Sigma2, PerEntry: coupled.AllGammas(sys)})}
}

func (before *iterate) Step(ctx context.Context, step *method.Step) (method.Iterate, error) {
	it := *before
	if step.Phase == method.EStep.Name {
		// Σ = (AᴴA/σ² + diag(γ)⁻¹)⁻¹,  μ = Σ·Aᴴy/σ²
		q, err := it.Sys.DensePosterior(ctx, it.Prior)
		if err == nil {
			it.Replace(q, step)
		}
		return &it, err
	}
	it.updatePrior()
	return &it, nil
}

// updatePrior is the M-step: γₙ ← |μₙ|² + τₙ.
func (it *iterate) updatePrior() {
	sys := it.Sys
	next := &linear.Prior{Sigma2: it.UpdatedNoise(it.OwnVariances), PerEntry: make([]float64, sys.Entries())}
	spare := make([]float64, 2*sys.N)
	for b := range sys.Blocks() {
		gammas := next.PerEntry[b*sys.N:][:sys.N]
		copy(gammas, it.OwnVariances(b, spare))
		it.Q.Mean.Row(b).AddAbs2(gammas)
	}
	it.SetPrior(next)
}

func (it *iterate) Bound(ctx context.Context) (method.Bound, error) {
	return it.BoundUnder(ctx, it.Prior)
}

func (*iterate) Recycles() {}

func (*iterate) Sentence(step method.Step, now, before method.Figures) string {
	if step.Phase == method.EStep.Name {
		return method.EStepSentence(step, now, before)
	}
	return method.MStepSentence("New precisions", "this update can't lower it, except by rounding", now, before)
}

func (it *iterate) Equations(step method.Step, k, n, m int) []method.Equation {
	if step.Phase == method.EStep.Name {
		return it.ExactEquations(k, n, m)
	}
	return []method.Equation{{Symbols: "γₙ ← |μₙ|² + τₙ", Numbers: it.ExpectedPower(k, n, m)}}
}

// memory counts a mean, τ and γ. The evidence fits a second posterior, and
// the KL to SM-SBL works on the columns of that algorithm's prior.
func memory(s footprint.Size) footprint.Need {
	posterior := s.Mean() + s.PerEntry(8) + s.PerBlock(16)
	work := max(s.Tasks(s.Blocks(), linear.DenseMemory(s.Dims)), s.Tasks(s.M, linear.ColumnMemory(s.Dims, s.N)), linear.MisfitMemory(s))
	return linear.WithPair(s, footprint.Need{Held: s.PerEntry(8), Iteration: posterior + s.PerEntry(8), Work: posterior + work}, linear.PrecisionIsCheaper(s.Dims))
}
