package algos

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rislab/algos/internal/linear"
	"rislab/algos/internal/textbook"
	"rislab/model"
)

const (
	largeN, largeQ          = 192, 96
	largeShare, largeSigma2 = 0.15, 2e-3
)

// bernoulliGaussian draws the large system of state evolution: entries that are CN(0, 1) with
// probability largeShare and else 0, and pilots that shape makes from independent CN(0, 1/N).
func bernoulliGaussian(shape func(q int, a complex128) complex128) Input {
	r := rand.New(rand.NewPCG(1, 2))
	draw := func(rows, cols int, variance, share float64) *mat.CDense {
		x := mat.NewCDense(rows, cols, nil)
		for i := range rows * cols {
			if r.Float64() < share {
				x.Set(i/cols, i%cols, complex(r.NormFloat64(), r.NormFloat64())*complex(math.Sqrt(variance/2), 0))
			}
		}
		return x
	}
	in := Input{Problem: &model.Problem{A: draw(largeQ, largeN, 1./largeN, 1), Sigma2: largeSigma2}, Rules: Tuned()}
	for i := range largeQ * largeN {
		in.Problem.A.Set(i/largeN, i%largeN, shape(i/largeN, in.Problem.A.At(i/largeN, i%largeN)))
	}
	var negated []*mat.CDense
	for range 63 { // odd, so that a batch is ragged
		h, minus := draw(largeN, 1, 1, largeShare), mat.NewCDense(largeN, 1, nil)
		for n := range largeN {
			minus.Set(n, 0, -h.At(n, 0))
		}
		in.Truth, negated, in.Problem.Y = append(in.Truth, h), append(negated, minus), append(in.Problem.Y, draw(largeQ, 1, largeSigma2, 1))
	}
	in.Problem.Y = in.Problem.Residual(negated) // noise + A·h
	return in
}

// scalarMMSE returns the least mean squared error of such an entry in noise of the given variance, as E|h|² − E|E[h|r]|².
func scalarMMSE(noise float64) float64 {
	const step = 0.002
	mmse := largeShare
	for u := -25.0; u < 5; u += step {
		power := math.Exp(u) // |r|²
		slab, spike := largeShare*math.Exp(-power/(1+noise))/(1+noise), (1-largeShare)*math.Exp(-power/noise)/noise
		mmse -= slab * slab / (slab + spike) * power / ((1 + noise) * (1 + noise)) * power * step
	}
	return mmse
}

// wantError checks the error against a prediction, with σ² given and with σ² estimated. Blocks of 192 entries fall a little short of the limit.
func wantError(t *testing.T, name string, in Input, predicted float64) {
	t.Helper()
	for _, in.Problem.Sigma2 = range []float64{largeSigma2, 0} {
		s := mustRun(t, name, in, nil)
		got := model.NMSE(s.Estimate(), in.Truth) * model.MeanPower(in.Truth...)
		t.Logf("%s: %.2f dB, predicted %.2f dB, σ² = %.3g, %s", name, model.DB(got), model.DB(predicted), s.Sigma2(), s.Stop)
		if !(math.Abs(model.DB(got/predicted)) < 0.5 && math.Abs(model.DB(s.Sigma2()/largeSigma2)) < 1) {
			t.Errorf("%s, told σ² = %g: the error is %g, and state evolution gives %g; σ² is %g", name, in.Problem.Sigma2, got, predicted, s.Sigma2())
		}
	}
}

func TestGAMPReachesItsStateEvolution(t *testing.T) {
	mse := largeShare
	for range 40 {
		mse = scalarMMSE((largeSigma2 + mse) * largeN / largeQ)
	}
	wantError(t, "gamp", bernoulliGaussian(func(_ int, a complex128) complex128 { return a }), mse)
}

func TestVAMPReachesItsStateEvolutionOnUnevenPilots(t *testing.T) {
	in := bernoulliGaussian(func(q int, a complex128) complex128 { return a * complex(math.Pow(10, 1-float64(q)/largeQ), 0) })
	var svd mat.SVD
	svd.Factorize(textbook.Embed(in.Problem.A), mat.SVDNone)
	variance, mse := largeShare, 0.0
	for range 40 {
		linearError := variance * (largeN - largeQ) / largeN
		for _, s := range svd.Values(nil) { // each comes twice
			linearError += 1 / (s*s/largeSigma2 + 1/variance) / (2 * largeN)
		}
		noise := 1 / (1/linearError - 1/variance)
		mse = scalarMMSE(noise)
		variance = 1 / (1/mse - 1/noise)
	}
	wantError(t, "vamp", in, mse)
}

// Pilots with a common mean are the known way to make GAMP diverge, and do VAMP no harm.
func TestDivergenceIsNamedAndKeepsTheLastEstimate(t *testing.T) {
	in := bernoulliGaussian(func(_ int, a complex128) complex128 { return a + 0.1 })
	var before, last *State
	mustRun(t, "gamp", in, func(s *State) { before, last = last, s })
	if last.Stop != Diverged || last.Stop.IsFailure() || last.Note == "" || !linear.Finite(last.Residual()) || !reflect.DeepEqual(last.Estimate(), before.Estimate()) {
		t.Fatalf("%s (%s), with the residual %g after %g", last.Stop, last.Note, last.Residual(), before.Residual())
	}
	if len(last.Equations(0, 0, 0)) == 0 || last.Sentence(Figures{}, Figures{}) == "" {
		t.Error("the step is not narrated")
	}
	e, err := New(t.Context(), "gamp", in)
	if err != nil {
		t.Fatal(err)
	}
	reopened, err := last.WithRules(Paper())
	if err == nil {
		reopened, err = e.Step(t.Context(), reopened)
	}
	if err != nil || reopened.Stop != Diverged {
		t.Errorf("under other rules it went on: %v", err)
	}
	if s := mustRun(t, "vamp", in, nil); s.Stop != Converged || model.NMSE(s.Estimate(), in.Truth) > 0.01 {
		t.Errorf("VAMP: %s at an NMSE of %g", s.Stop, model.NMSE(s.Estimate(), in.Truth))
	}
}
