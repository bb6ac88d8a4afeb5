package shift

import (
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"rislab/algos/internal/method"
	"rislab/algos/internal/parallel"
	"rislab/algos/internal/textbook"
	"rislab/model"
)

func simulate(t rapid.TB, g model.Geometry, pilots int, snr float64, seed uint64) method.Input {
	c, err := g.Draw(seed)
	if err != nil {
		t.Fatal(err)
	}
	rules := method.Rules{Keep: 0.6, FalseAlarm: 0.01, Tolerance: 1e-3, MaxIterations: 100}
	return method.Input{Problem: model.Observe(c.H, g.RIS, pilots, math.Pow(10, -snr/10), seed), Rules: rules, Truth: c.H}
}

// denseShiftEvidence stacks the columns, each whitened by its noise, into one dense problem for each user.
func denseShiftEvidence(in method.Input, p *parameters) (evidence float64) {
	d := in.Problem.Dims()
	stacked := &model.Problem{A: mat.NewCDense(d.M*d.Q, d.N, nil), Y: []*mat.CDense{mat.NewCDense(d.M*d.Q, 1, nil)}}
	gamma := make([]float64, d.N)
	for k := range d.K {
		for i := range d.M * d.Q {
			m, q := i/d.Q, i%d.Q
			white := complex(1/math.Sqrt(p.noise[m]), 0)
			for n := range d.N {
				stacked.A.Set(i, n, white*p.scale[m]*in.Problem.A.At(q, in.Problem.RIS.Shifted(n, p.shift[m])))
				gamma[n] = p.gamma(k*d.N + n)
			}
			stacked.Y[0].Set(i, 0, white*in.Problem.Y[k].At(q, m))
			evidence -= math.Log(p.noise[m])
		}
		evidence += textbook.Solve(stacked, 0, 0, gamma, 1).Evidence
	}
	return evidence
}

func TestTheELBOMeetsTheDenseEvidence(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := model.Geometry{
			BS: model.Shape{Rows: 1, Cols: 3}, RIS: model.Shape{Rows: rapid.IntRange(2, 4).Draw(t, "n1"), Cols: 3}, Users: rapid.IntRange(1, 3).Draw(t, "users"),
			Paths: model.PathCounts{BS: 2, User: 3, Common: 1}, OffGrid: rapid.Bool().Draw(t, "off grid"),
		}
		in := simulate(t, g, rapid.IntRange(3, 16).Draw(t, "pilots"), rapid.Float64Range(-5, 25).Draw(t, "snr"), rapid.Uint64().Draw(t, "seed"))
		if in.Rules.RealThreshold = rapid.Bool().Draw(t, "real threshold"); rapid.Bool().Draw(t, "unknown noise") {
			in.Problem.Sigma2 = 0
		}
		it, err := ShiftSBL.Start(t.Context(), in)
		for i := 0; i < 12 && err == nil && it.(*iterate).state.inner == nil; i++ {
			step := method.Step{Iteration: i/3 + 1, Phase: phases[i%3].Name, EndsIteration: i%3 == 2, Rules: in.Rules}
			if it, err = it.Step(t.Context(), &step); err != nil {
				break
			}
			var b method.Bound
			b, err = it.(*iterate).Bound(t.Context())
			want := denseShiftEvidence(in, it.(*iterate).state.model)
			if slack := 1e-7 * (100 + math.Abs(want)); !(math.Abs(b.Evidence-want) <= slack) || b.KL < -slack || i%3 == 0 && !(math.Abs(b.ELBO-want) <= slack) {
				t.Fatalf("%d %s: %+v, want evidence %v", step.Iteration, step.Phase, b, want)
			}
		}
		if err != nil {
			t.Fatal(err)
		}
	})
}

func TestTheEStepIsTheSameInAnyBatches(t *testing.T) {
	g := model.Geometry{BS: model.Shape{Rows: 2, Cols: 2}, RIS: model.Shape{Rows: 4, Cols: 3}, Users: 7, Paths: model.PathCounts{BS: 2, User: 4, Common: 2}}
	ctx := parallel.Limit(t.Context(), 1)
	it, err := Oracle.Start(ctx, simulate(t, g, 10, 20, 1))
	if err != nil {
		t.Fatal(err)
	}
	s, p := it.(*oracle).shifter, it.(*oracle).model
	whole, err := s.fit(ctx, p)
	if err != nil || s.batch < s.K {
		t.Fatal(err, s.batch)
	}
	for batch := range 7 {
		s.batch = batch
		if q, err := s.fit(ctx, p); err != nil || !reflect.DeepEqual(q, whole) {
			t.Errorf("batches of %d users give another posterior: %v", batch, err)
		}
	}
}
