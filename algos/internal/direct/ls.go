package direct

import (
	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
)

// LS is least squares.
var LS = method.Definition{
	Name: "ls", Title: "LS", Color: 0x8c6d46, Summary: "least squares, of least norm when the pilots are few",
	Family: method.FamilyBaseline,
	Phases: oneStep, Start: linear.Start(startLS), Memory: lsMemory, Direct: true,
}

// startLS sets up least squares, and of its solutions the one of least norm when
// the pilots are too few to fix one. In the system's basis, where W has
// orthogonal rows of energy λᵢ, that is μ = Wᴴ·diag(1/λ)·z.
func startLS(sys *linear.System, _ method.Input) (method.Iterate, error) {
	return newClosedForm(sys, "μ = A⁺y, with A⁺ the pseudo-inverse", func(q *linear.Posterior) {
		inverse, scaled := make([]float64, len(sys.Lambda)), sys.Z.Clone()
		for i, lambda := range sys.Lambda {
			// A repeated pilot leaves a row of rounding errors, which tells nothing.
			if lambda > 1e-12*sys.LambdaMax {
				inverse[i] = 1 / lambda
			}
		}
		for b := range sys.Blocks() {
			scaled.Row(b).Weigh(inverse, scaled.Row(b))
		}
		cmat.Mul(q.Mean, scaled, sys.WConj)
	}), nil
}

// lsMemory counts the mean, and the scaled copy of z.
func lsMemory(s footprint.Size) footprint.Need {
	return footprint.Need{Iteration: s.Mean(), Work: cmat.Bytes(s.Blocks(), s.Rank()), Iterations: 1}
}
