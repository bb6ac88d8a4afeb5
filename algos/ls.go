package algos

import (
	"context"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
)

// newLS returns least squares, and of its solutions the one of least norm when
// the pilots are too few to fix one. In the system's basis, where W has
// orthogonal rows of energy λᵢ, that is μ = Wᴴ·diag(1/λ)·z.
func newLS(sys *system, _ Input) (method, error) {
	return closedForm(func(_ context.Context, q *posterior) error {
		inverse, scaled := make([]float64, len(sys.lambda)), sys.z.Clone()
		for i, lambda := range sys.lambda {
			// A repeated pilot leaves a row of rounding errors, which tells nothing.
			if lambda > 1e-12*sys.lambdaMax {
				inverse[i] = 1 / lambda
			}
		}
		for b := range sys.blocks() {
			scaled.Row(b).Weigh(inverse, scaled.Row(b))
		}
		cmat.Mul(q.mean, scaled, sys.wConj)
		return nil
	}), nil
}

// lsMemory counts the mean, and the scaled copy of z.
func lsMemory(s footprint.Size) footprint.Need {
	return footprint.Need{Iteration: s.Mean(), Work: cmat.Bytes(s.Blocks(), s.Rank()), Iterations: 1}
}
