package algos

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"pgregory.net/rapid"

	"rislab/algos/internal/coupled"
	"rislab/algos/internal/linear"
	"rislab/model"
)

func mustRun(t rapid.TB, name string, in Input, observe func(*State)) *State {
	t.Helper()
	e, err := New(context.Background(), name, in)
	if err != nil {
		t.Fatal(err)
	}
	var each func(*State) error
	if observe != nil {
		each = func(s *State) error {
			observe(s)
			return nil
		}
	}
	last, err := e.Run(context.Background(), each)
	if err != nil {
		t.Fatal(err)
	}
	return last
}

func mustBound(t rapid.TB, s *State) Bound {
	b, err := s.Bound(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func simulate(t rapid.TB, g model.Geometry, pilots int, snr float64, seed uint64) Input {
	c, err := g.Draw(seed)
	if err != nil {
		t.Fatal(err)
	}
	p := model.Observe(c.H, g.RIS, pilots, math.Pow(10, -snr/10), seed)
	p.BS = g.BS
	return Input{Problem: p, Rules: Tuned(), Paths: g.Paths, Truth: c.H, Channel: c, Estimate: c.H}
}

func geometry(m1, m2, n1, n2, users, bs, user, common int) model.Geometry {
	return model.Geometry{
		BS: model.Shape{Rows: m1, Cols: m2}, RIS: model.Shape{Rows: n1, Cols: n2},
		Users: users, Paths: model.PathCounts{BS: bs, User: user, Common: common},
	}
}

var (
	classroom = geometry(4, 4, 4, 4, 3, 4, 4, 2)
	medium    = geometry(4, 2, 8, 6, 3, 3, 8, 3)
)

// drawInput draws a small problem and any mix of the switches.
func drawInput(t *rapid.T) Input {
	g := geometry(1, 3, rapid.IntRange(2, 4).Draw(t, "n1"), 3, rapid.IntRange(1, 3).Draw(t, "users"), 2, 3, 1)
	g.OffGrid = rapid.Bool().Draw(t, "off grid")
	in := simulate(t, g, rapid.IntRange(3, 16).Draw(t, "pilots"), rapid.Float64Range(-5, 25).Draw(t, "snr"), rapid.Uint64().Draw(t, "seed"))
	r := &in.Rules
	for _, on := range []*bool{&r.LowerBoundPrecision, &r.PrecisionFirst, &r.RealThreshold, &r.FixedStart, &r.AllColumns, &r.LipschitzMean, &r.ExactTest, &r.MeanFieldVariance} {
		*on = rapid.Bool().Draw(t, "switch")
	}
	if rapid.Bool().Draw(t, "unknown noise") {
		in.Problem.Sigma2 = 0
	}
	r.MaxIterations, r.SAVESweeps = 4, rapid.IntRange(0, 2).Draw(t, "sweeps")
	return in
}

var bounded = rapid.SampledFrom([]string{"sm-sbl", "fm-sbl", "save", "sbl", "fmf-sbl"})

func near(got, want, scale float64) bool { return math.Abs(got-want) <= 1e-7*math.Abs(scale) }

func TestLowRankEqualsDense(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := drawInput(t)
		mustRun(t, rapid.SampledFrom([]string{"sm-sbl", "sbl", "ccp-sbl"}).Draw(t, "algorithm"), in, func(s *State) {
			for b := 0; b < s.estimate.Sys.Blocks() && s.Phase == EStep; b++ {
				want := solveDenseUnder(in.Problem, s.estimate.Sys, s.gaussian().Prior, b)
				for n, mean := range want.Mean {
					i := b*s.estimate.Sys.N + n
					if !near(cmplx.Abs(s.estimate.Q.Mean.At(b, n)-mean), 0, cmplxs.Norm(want.Mean, 2)) || !near(s.estimate.Q.Tau[i], want.Tau[n], want.Tau[n]) {
						t.Fatalf("entry %d: %v ± %v, want %v ± %v", i, s.estimate.Q.Mean.At(b, n), s.estimate.Q.Tau[i], mean, want.Tau[n])
					}
					if s.estimate.Q.Statistic != nil && s.estimate.Sys.Atom[n] > 0 && !near(s.estimate.Q.Statistic[i], want.Statistic[n], 1+want.Statistic[n]) {
						t.Fatalf("entry %d: T = %v, want %v", i, s.estimate.Q.Statistic[i], want.Statistic[n])
					}
				}
			}
		})
	})
}

func TestELBOPlusKLIsTheEvidence(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := drawInput(t)
		reference := mustRun(t, "sm-sbl", in, nil)
		mustRun(t, rapid.OneOf(bounded, rapid.Just("ccp-sbl")).Draw(t, "algorithm"), in, func(s *State) {
			b := mustBound(t, s)
			kl, evidence := denseKL(in.Problem, s, s.gaussian().Prior)
			if scale := 100 + math.Abs(evidence) + kl; !near(b.ELBO+kl, evidence, scale) || !near(b.KL, kl, scale) || !near(b.Evidence, evidence, scale) {
				t.Fatalf("%d %s: %+v, want KL %v and evidence %v", s.Iteration, s.Phase, b, kl, evidence)
			}
			got, err := s.Divergence(context.Background(), reference)
			if want, _ := denseKL(in.Problem, s, reference.estimate.Q.Under); err != nil || !near(got, want, 100+want) {
				t.Fatalf("KL to SM-SBL = %v (%v), want %v", got, err, want)
			}
		})
	})
}

func TestAscent(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, name := drawInput(t), bounded.Draw(t, "algorithm")
		// objective is the ELBO with the hyperprior's terms.
		objective := func(s *State) float64 {
			sum, d := mustBound(t, s).ELBO, coupled.HyperRate
			if !in.Rules.FixedStart {
				d *= s.estimate.Sys.Unit()
			}
			for _, gamma := range slices.Concat(s.gaussian().Prior.Inside, s.gaussian().Prior.Outside) {
				sum += -coupled.HyperShape*math.Log(gamma) - d/gamma
			}
			return sum
		}
		ownVariance := name == "sm-sbl" || name == "sbl" || (in.Rules.MeanFieldVariance || name == "fmf-sbl") && in.Problem.Sigma2 > 0
		var before *State
		mustRun(t, name, in, func(s *State) {
			defer func() { before = s }()
			if before == nil {
				return
			}
			was, is := objective(before), objective(s)
			kept := slices.Equal(before.gaussian().Prior.Support, s.gaussian().Prior.Support)
			switch {
			case s.Phase == EStep, s.EndsIteration() && kept && ownVariance && !in.Rules.LowerBoundPrecision:
				if is < was && !near(is, was, 100+math.Abs(was)) {
					t.Fatalf("%d %s lowered the objective from %v to %v", s.Iteration, s.Phase, was, is)
				}
			case !s.EndsIteration() && is != was:
				t.Fatalf("the ELBO moved in the first half of an M-step: %v to %v", was, is)
			}
		})
	})
}

func TestOneCoreAndTwoAgreeToTheBit(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	in := simulate(t, medium, 30, 15, 1)
	in.Rules.MaxIterations = 15
	for _, a := range Algorithms() {
		runtime.GOMAXPROCS(1)
		one := mustRun(t, a.Name, in, nil)
		runtime.GOMAXPROCS(2)
		two := mustRun(t, a.Name, in, nil)
		if !reflect.DeepEqual(one.estimate.Q.Mean, two.estimate.Q.Mean) || math.Float64bits(mustBound(t, one).KL) != math.Float64bits(mustBound(t, two).KL) {
			t.Errorf("%s depends on the number of cores", a.Name)
		}
	}
}

func TestExtremesStayFinite(t *testing.T) {
	cases := map[string]Input{
		"one user":         simulate(t, geometry(2, 2, 4, 4, 1, 2, 3, 1), 12, 15, 1),
		"one pilot":        simulate(t, classroom, 1, 15, 1),
		"one of all":       simulate(t, geometry(1, 1, 1, 1, 1, 1, 1, 1), 1, 15, 1),
		"many pilots":      simulate(t, classroom, 70, 60, 1),
		"-40 dB":           simulate(t, classroom, 12, -40, 1),
		"60 dB":            simulate(t, classroom, 12, 60, 1),
		"80 dB, 3 pilots":  simulate(t, classroom, 3, 80, 1),
		"every bin a path": simulate(t, geometry(4, 4, 4, 4, 2, 16, 16, 16), 12, 60, 1),
	}
	for what, in := range cases {
		for _, in.Rules = range []Rules{Tuned(), Paper(), Printed()} {
			for _, in.Problem.Sigma2 = range []float64{cases[what].Problem.Sigma2, 0} {
				for _, a := range Algorithms() {
					in.Rules.MaxIterations = 40
					s := mustRun(t, a.Name, in, nil)
					b := mustBound(t, s)
					_, variational := s.iterate.(HasELBO)
					if s.Stop == NumericalFailure || !linear.Finite(model.NMSE(s.Estimate(), in.Truth)) ||
						variational && !linear.Finite(b.ELBO) || s.gaussian().Prior != nil && variational && !linear.Finite(b.KL) {
						t.Errorf("%s, %s: %s %s %+v under %+v", what, a.Name, s.Stop, s.Note, b, in.Rules)
					}
				}
			}
		}
	}
}

func TestTheUnitOfTheDataDoesNotMatter(t *testing.T) {
	for _, a := range Algorithms() {
		var errors []float64
		for _, unit := range []float64{1, 1e-7, 1e7} {
			in := simulate(t, medium, 30, 15, 2)
			for k := range in.Truth {
				cmplxs.ScaleReal(unit, in.Truth[k].RawCMatrix().Data)
				cmplxs.ScaleReal(unit, in.Problem.Y[k].RawCMatrix().Data)
			}
			in.Problem.Sigma2 *= unit * unit
			errors = append(errors, model.NMSE(mustRun(t, a.Name, in, nil).Estimate(), in.Truth))
		}
		if !near(errors[1], errors[0], errors[0]) || !near(errors[2], errors[0], errors[0]) {
			t.Errorf("%s: NMSE %v", a.Name, errors)
		}
	}
}

func TestStopsAreNamed(t *testing.T) {
	in := simulate(t, medium, 30, 45, 1)
	if s := mustRun(t, "fm-sbl", in, nil); s.Stop != Converged {
		t.Errorf("conjugate gradients: %s", s.Stop)
	}
	in.Rules.LipschitzMean, in.Rules.MaxIterations = true, 2000
	if s := mustRun(t, "fm-sbl", in, nil); s.Stop != Stalled {
		t.Errorf("single Lipschitz steps at 45 dB: %s", s.Stop)
	}
	e, err := New(t.Context(), "sm-sbl", in)
	if err != nil {
		t.Fatal(err)
	}
	s := e.Init()
	s.gaussian().Prior.Outside[2] = math.Inf(1)
	if s, _ = e.Step(t.Context(), s); s.Stop != NumericalFailure || !strings.Contains(s.Note, "user 1, column 3") {
		t.Errorf("an infinite variance: %s, %q", s.Stop, s.Note)
	}
}

func TestNoiseIsEstimated(t *testing.T) {
	const draws = 10
	for _, name := range []string{"sm-sbl", "fm-sbl"} {
		var loss, bias float64
		for seed := range uint64(draws) {
			in := simulate(t, medium, 36, 15, seed)
			known, sigma2 := model.NMSE(mustRun(t, name, in, nil).Estimate(), in.Truth), in.Problem.Sigma2
			in.Problem.Sigma2 = 0
			s := mustRun(t, name, in, nil)
			loss += model.DB(model.NMSE(s.Estimate(), in.Truth)/known) / draws
			bias += model.DB(s.Sigma2()/sigma2) / draws
		}
		if loss > 1 || math.Abs(bias) > 1 {
			t.Errorf("%s: not knowing σ² costs %.2f dB, and its estimate is off by %.2f dB", name, loss, bias)
		}
	}
}

func TestTheTableCountsThePhases(t *testing.T) {
	for _, a := range Algorithms() {
		if got := len(mustRun(t, a.Name, simulate(t, classroom, 12, 15, 1), nil).Phases()); got != a.Phases {
			t.Errorf("%s has %d phases, and its row says %d", a.Name, got, a.Phases)
		}
	}
}

func TestPairEqualsDense(t *testing.T) {
	in := simulate(t, classroom, 10, 15, 2)
	in.Rules.MaxIterations = 3
	s := mustRun(t, "fm-sbl", in, nil)
	for m := range 16 {
		p, err := s.Pair(1, 4, -1, m)
		want, j := solveDenseUnder(in.Problem, s.estimate.Sys, s.gaussian().Prior, m*3+1), p.Rows[1]
		covariance := complex(want.Covariance.At(4, j), want.Covariance.At(16+4, j))
		if err != nil || j == 4 || !near(cmplx.Abs(p.Covariance-covariance), 0, want.Tau[4]) || !near(cmplx.Abs(p.Mean[1]-want.Mean[j]), 0, 1) ||
			!near(p.Variance[1], want.Tau[j], want.Tau[j]) || !near(p.MeanField[0]*want.Precision.At(4, 4), 1, 1) {
			t.Errorf("column %d: %+v (%v), want covariance %v", m, p, err, covariance)
		}
	}
}

func TestReusedArraysChangeNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, name := drawInput(t), table[rapid.IntRange(0, len(table)-1).Draw(t, "algorithm")].Name
		in.Rules.MaxIterations = 7
		reused, fresh := mustRun(t, name, in, nil), mustRun(t, name, in, func(*State) {})
		for i := range fresh.estimate.Sys.Entries() {
			if got, want := fmt.Sprint(reused.Entry(fresh.estimate.Sys.Entry(i))), fmt.Sprint(fresh.Entry(fresh.estimate.Sys.Entry(i))); got != want {
				t.Fatalf("%s, entry %d: %s, want %s", name, i, got, want)
			}
		}
	})
}

func TestAPosteriorIsExactlyZeroFromItsTwinOfAnotherRun(t *testing.T) {
	for seed := range uint64(10) {
		in := simulate(t, geometry(4, 4, 4, 4, 3, 4, 4, 2), 12, 15, seed)
		if kl, err := mustRun(t, "sm-sbl", in, nil).Divergence(context.Background(), mustRun(t, "sm-sbl", in, nil)); kl != 0 || err != nil {
			t.Errorf("seed %d: KL = %g, %v", seed, kl, err)
		}
	}
}
