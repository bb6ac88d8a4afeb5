package algos

import (
	"encoding/json"
	"math"
	"math/cmplx"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

// golden holds the results of a dense NumPy implementation on one small problem.
// Arrays are indexed [user][row][column]. Each run has a row for each iteration.
type golden struct {
	Sigma2 float64
	Theta  struct{ Re, Im [][]float64 }
	Y, H   cube
	Runs   map[string][]struct {
		ELBO, Delta, NMSE float64
		Evidence          float64   `json:"log_evidence"`
		KL                float64   `json:"kl_gap"`
		AlphaNZ           []float64 `json:"alpha_nz"`
		AlphaZ            []float64 `json:"alpha_z"`
		Mu                cube
		Tau, Stat, U      [][][]float64
	}
	Estimates map[string]cube
}

type cube struct{ Re, Im [][][]float64 }

func (c cube) matrices() (all []*mat.CDense) {
	for k := range c.Re {
		x := mat.NewCDense(len(c.Re[k]), len(c.Re[k][0]), nil)
		for i := range c.Re[k] {
			for j := range c.Re[k][i] {
				x.Set(i, j, complex(c.Re[k][i][j], c.Im[k][i][j]))
			}
		}
		all = append(all, x)
	}
	return all
}

func loadGolden(t *testing.T) (golden, Input) {
	var g golden
	data, err := os.ReadFile("testdata/golden.json")
	if err == nil {
		err = json.Unmarshal(data, &g)
	}
	if err != nil {
		t.Fatal(err)
	}
	a := cube{[][][]float64{g.Theta.Re}, [][][]float64{g.Theta.Im}}.matrices()[0]
	return g, Input{
		Problem: &model.Problem{A: a, Y: g.Y.matrices(), Sigma2: g.Sigma2},
		Rules:   Tuned(), Paths: model.PathCounts{BS: 2, User: 3, Common: 1}, Truth: g.H.matrices(),
	}
}

const goldenTolerance = 1e-8

func wantNear(t *testing.T, what string, got, want, scale float64) {
	t.Helper()
	if !(math.Abs(got-want) <= goldenTolerance*math.Abs(scale)) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

func wantArray(t *testing.T, what string, s *State, want cube, field func(Entry) complex128) {
	t.Helper()
	if want.Re == nil {
		return
	}
	var miss, norm float64
	for i := range s.estimate.Sys.Entries() {
		k, n, m := s.estimate.Sys.Entry(i)
		w := complex(want.Re[k][n][m], 0)
		if want.Im != nil {
			w += complex(0, want.Im[k][n][m])
		}
		miss, norm = math.Hypot(miss, cmplx.Abs(field(s.Entry(k, n, m))-w)), math.Hypot(norm, cmplx.Abs(w))
	}
	wantNear(t, "the error of "+what, miss, 0, norm)
}

func meanOf(e Entry) complex128 { return e.Mean }

func TestGoldenRuns(t *testing.T) {
	g, in := loadGolden(t)
	if len(g.Runs) != 10 {
		t.Fatalf("%d golden runs", len(g.Runs))
	}
	g.Runs["fm-sbl/twenty-steps"] = g.Runs["fm-sbl/tuned"]
	twenty := Tuned()
	twenty.CGSteps = 20
	rules := map[string]Rules{"": Tuned(), "tuned": Tuned(), "paper": Paper(), "printed": Printed(), "twenty-steps": twenty}
	for run, rows := range g.Runs {
		t.Run(run, func(t *testing.T) {
			name, ruleSet, _ := strings.Cut(run, "/")
			in.Rules = rules[ruleSet]
			in.Rules.Tolerance, in.Rules.MaxIterations = 0, len(rows)
			in.Rules.SAVESweeps = 1 // as the reference took
			last := mustRun(t, name, in, func(s *State) {
				row := rows[s.Iteration-1]
				if s.Phase == EStep {
					wantNear(t, "delta", s.Delta, row.Delta, row.Delta)
					wantNear(t, "nmse", model.NMSE(s.Estimate(), in.Truth), row.NMSE, row.NMSE)
					wantArray(t, "mu", s, row.Mu, meanOf)
					wantArray(t, "tau", s, cube{Re: row.Tau}, func(e Entry) complex128 { return complex(e.Variance, 0) })
				}
				if s.Phase == EStep && name != "sbl" {
					b := mustBound(t, s)
					wantNear(t, "elbo", b.ELBO, row.ELBO, row.ELBO)
					wantNear(t, "evidence", b.Evidence, row.Evidence, row.Evidence)
					wantNear(t, "kl", b.KL, row.KL, row.Evidence)
				}
				if !s.EndsIteration() {
					return
				}
				for m := range row.AlphaZ {
					nonZero, zero := s.Precisions(m)
					wantNear(t, "alpha_nz", nonZero, row.AlphaNZ[m], row.AlphaNZ[m])
					wantNear(t, "alpha_z", zero, row.AlphaZ[m], row.AlphaZ[m])
				}
				wantArray(t, "stat", s, cube{Re: row.Stat}, func(e Entry) complex128 { return complex(e.Statistic, 0) })
				wantArray(t, "U", s, cube{Re: row.U}, func(e Entry) complex128 { return map[bool]complex128{true: 1}[e.InSupport] })
			})
			if last.Iteration != len(rows) || last.Stop != IterationLimit {
				t.Errorf("ended at %d: %s", last.Iteration, last.Stop)
			}
		})
	}
}

func TestGoldenEstimates(t *testing.T) {
	g, in := loadGolden(t)
	for _, name := range []string{"oracle", "ds-omp"} {
		if g.Estimates[name].Re == nil {
			t.Fatalf("no golden estimate for %s", name)
		}
		wantArray(t, name, mustRun(t, name, in, nil), g.Estimates[name], meanOf)
	}
}
