package algos

import (
	"math"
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

// From 32 pilots and 32 rows on, products with the pilots are packed. These sizes also end in a ragged strip.
func TestPackedSizesEqualDense(t *testing.T) {
	for _, snr := range []float64{5, 40} {
		for _, name := range []string{"sm-sbl", "fm-sbl", "save"} {
			in := simulate(t, geometry(2, 2, 9, 5, 3, 2, 8, 3), 35, snr, 1)
			in.Rules.MaxIterations = 3
			mustRun(t, name, in, func(s *State) {
				sys, prior := s.estimate.Sys, s.gaussian().Prior
				for b := 0; b < sys.Blocks() && s.Phase == EStep; b++ {
					want := solveDenseUnder(in.Problem, sys, prior, b)
					miss := textbook.Stack(sys.N, func(n int) complex128 { return s.estimate.Q.Mean.At(b, n) - want.Mean[n] })
					allowed := 1.0 // to an iterative solve, unless it says that it ran out of steps
					if !s.estimate.Q.Solved && snr > 5 {
						allowed = math.Inf(1)
					}
					if name == "sm-sbl" || prior.Empty(sys, b/sys.K) {
						allowed = 1e-14
					}
					if nats := mat.Inner(miss, want.Precision, miss); !(nats <= allowed) {
						t.Fatalf("%s at %g dB: iteration %d leaves %g nats in block %d", name, snr, s.Iteration, nats, b)
					}
				}
			})
		}
	}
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
