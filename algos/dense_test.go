package algos

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"rislab/algos/internal/linear"
	"rislab/algos/internal/textbook"
	"rislab/model"
)

func solveDenseUnder(p *model.Problem, sys *linear.System, under *linear.Prior, b int) textbook.Block {
	return textbook.Solve(p, b%sys.K, b/sys.K, under.Gammas(sys, b, make([]float64, sys.N)), under.Sigma2)
}

// denseKL returns KL(q ‖ exact posterior under target) and the target's log
// evidence, from tr(ΛΣ) + (μ − m)ᴴΛ(μ − m) − N − ln det ΛΣ.
func denseKL(p *model.Problem, s *State, target *linear.Prior) (kl, evidence float64) {
	sys := s.estimate.Sys
	for b := range sys.Blocks() {
		want := solveDenseUnder(p, sys, target, b)
		covariance := mat.NewDense(2*sys.N, 2*sys.N, nil)
		for i := range 2 * sys.N {
			covariance.Set(i, i, s.estimate.Q.Variance(sys, b, i%sys.N))
		}
		if s.estimate.Q.Family == linear.Exact {
			covariance = solveDenseUnder(p, sys, s.estimate.Q.Under, b).Covariance
		}
		var ratio mat.Dense
		ratio.Mul(want.Precision, covariance)
		miss := textbook.Stack(sys.N, func(n int) complex128 { return s.estimate.Q.Mean.At(b, n) - want.Mean[n] })
		kl += mat.Trace(&ratio)/2 + mat.Inner(miss, want.Precision, miss) - float64(sys.N) - textbook.LogDet(want.Precision) - textbook.LogDet(covariance)
		evidence += want.Evidence
	}
	return kl, evidence
}

func TestLSIsThePseudoinverse(t *testing.T) {
	for _, pilots := range []int{1, 9, 16, 40} {
		in := simulate(t, classroom, pilots, 15, 1)
		s, y := mustRun(t, "ls", in, nil), textbook.Stack(pilots, func(q int) complex128 { return in.Problem.Y[1].At(q, 2) })
		var svd mat.SVD
		var want mat.VecDense
		svd.Factorize(textbook.Embed(in.Problem.A), mat.SVDThin)
		svd.SolveVecTo(&want, y, svd.Rank(1e-6))
		if got := textbook.Stack(16, func(n int) complex128 { return s.Mean(1, n, 2) }); !mat.EqualApprox(got, &want, 1e-8) {
			t.Errorf("%d pilots: %v, want %v", pilots, got.RawVector().Data, want.RawVector().Data)
		}
	}
}
