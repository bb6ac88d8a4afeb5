package algos

import (
	"math"
	"slices"
	"testing"

	"rislab/algos/internal/textbook"
	"rislab/model"
)

func succeed[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// From any phase, the next E-step must give the oracle's mean, whatever is left of the M-step.
func TestTheTrueSupportLeadsToTheOraclesMean(t *testing.T) {
	for _, rules := range []Rules{Tuned(), Printed()} {
		in := simulate(t, classroom, 12, 15, 1)
		in.Rules = rules
		want, e := mustRun(t, "oracle", in, nil).Estimate(), succeed(New(t.Context(), Reference, in))
		before := e.Init()
		for s, steps := before, 0; steps < 7; steps++ {
			told := succeed(s.WithTrueSupport(in.Truth))
			changed := slices.Clone(before.Support())
			for _, i := range slices.Concat(told.Joined, told.Left) {
				changed[i] = !changed[i]
			}
			if !slices.Equal(changed, model.TrueSupport(in.Truth)) {
				t.Errorf("after %d steps, what joined and left does not lead to the true support", steps)
			}
			for told = succeed(e.Step(t.Context(), told)); told.Phase != EStep; {
				told = succeed(e.Step(t.Context(), told))
			}
			if apart := model.NMSE(told.Estimate(), want); apart > 1e-12 {
				t.Errorf("after %d steps, the mean is %g from the oracle's", steps, apart)
			}
			before, s = s, succeed(e.Step(t.Context(), s))
		}
	}
}

func TestColumnEvidenceEqualsDense(t *testing.T) {
	in := simulate(t, classroom, 12, 15, 1)
	for _, name := range []string{"sm-sbl", "fm-sbl", "sbl", "oracle"} {
		s := mustRun(t, name, in, nil)
		columns, d := succeed(s.ColumnEvidence(t.Context())), s.Dims()
		for m := range d.M {
			var want float64
			for k := range d.K {
				gammas := make([]float64, d.N)
				for n := range gammas {
					gammas[n] = max(s.Entry(k, n, m).PriorVariance, 1e-12) // the dense form divides by it
				}
				want += textbook.Solve(in.Problem, k, m, gammas, in.Problem.Sigma2).Evidence
			}
			if math.Abs(columns[m]-want) > 1e-6 {
				t.Errorf("%s, column %d: %g, want %g", name, m, columns[m], want)
			}
		}
	}
	if columns := succeed(mustRun(t, "ls", in, nil).ColumnEvidence(t.Context())); columns != nil {
		t.Errorf("least squares has the evidence %v", columns)
	}
}

func TestCorrelationsEqualDense(t *testing.T) {
	const k, n, m = 1, 2, 11 // a true entry that the run has missed
	in := simulate(t, classroom, 12, 15, 1)
	s := mustRun(t, Reference, in, nil)
	rows := s.Dims().N
	for _, least := range []float64{0, 15} {
		gammas := make([]float64, rows)
		for j := range gammas {
			gammas[j] = s.Entry(k, j, m).PriorVariance
		}
		gammas[n] = max(gammas[n], least)
		c := textbook.Solve(in.Problem, k, m, gammas, in.Problem.Sigma2).Covariance
		for j, got := range succeed(s.Correlations(k, n, m, least)) {
			if want := math.Hypot(c.At(n, j), c.At(rows+n, j)) / math.Sqrt(c.At(n, n)*c.At(j, j)); math.Abs(got-want) > 1e-8 {
				t.Errorf("row %d, with γ at least %g: %g, want %g", j, least, got, want)
			}
		}
	}
}
