package algos

import (
	"math"
	"math/cmplx"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"rislab/model"
)

// denseShiftEvidence stacks the columns, each whitened by its noise, into one dense problem for each user.
func denseShiftEvidence(in Input, p *shiftModel) (evidence float64) {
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
		evidence += solveDense(stacked, 0, 0, gamma, 1).evidence
	}
	return evidence
}

func TestShiftELBOMeetsTheDenseEvidence(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := drawInput(t)
		mustRun(t, "shift-sbl", in, func(s *State) {
			if s.shared.inner != nil {
				return
			}
			b, want := mustBound(t, s), denseShiftEvidence(in, s.shared.model)
			if scale := 100 + math.Abs(want); !near(b.Evidence, want, scale) || b.KL < -1e-7*scale || s.Phase == EStep && !near(b.ELBO, want, scale) {
				t.Fatalf("%d %s: %+v, want evidence %v", s.Iteration, s.Phase, b, want)
			}
		})
	})
}

func TestShiftSBLFindsTheTrueShifts(t *testing.T) {
	for seed := range uint64(10) {
		channel, err := medium.Draw(seed)
		if err != nil {
			t.Fatal(err)
		}
		found := mustRun(t, "shift-sbl", simulate(t, medium, 24, 30, seed), nil).Alignment()
		first := channel.BSPaths[0]
		for _, path := range channel.BSPaths {
			// Only differences of shifts are defined: s_l + f_0 = s_0 + f_l.
			ris, m, m0 := medium.RIS, medium.BS.Nearest(path.AtBS), medium.BS.Nearest(first.AtBS)
			if found == nil || ris.Shifted(found.Shift[m], ris.Nearest(first.AtRIS)) != ris.Shifted(found.Shift[m0], ris.Nearest(path.AtRIS)) ||
				cmplx.Abs(found.Scale[m]/found.Scale[m0]/cmplx.Conj(path.Gain/first.Gain)-1) > 0.1 {
				t.Fatalf("seed %d, column %d: %+v", seed, m, found)
			}
		}
	}
}

func TestShiftSBLFallsBackOnTheColumnsThatMisfit(t *testing.T) {
	g := geometry(4, 4, 8, 6, 3, 8, 8, 3)
	in, stray := simulate(t, g, 30, 25, 1), simulate(t, g, 30, 25, 2)
	// One empty column gets a faint channel of another room.
	energies := func(in Input) []float64 {
		sys, err := newSystem(t.Context(), in.Problem)
		if err != nil {
			t.Fatal(err)
		}
		return sys.columnEnergy
	}
	to, from := largest(energies(in), 16)[15], largest(energies(stray), 1)[0]
	for k, h := range in.Truth {
		for n := range 48 {
			h.Set(n, to, 0.3*stray.Truth[k].At(n, from))
		}
	}
	in.Problem = model.Observe(in.Truth, g.RIS, 30, in.Problem.Sigma2, 1)
	s, plain := mustRun(t, "shift-sbl", in, nil), mustRun(t, "sm-sbl", in, nil)
	gain := model.DB(model.NMSE(plain.Estimate(), in.Truth) / model.NMSE(s.Estimate(), in.Truth))
	if !strings.Contains(s.Note, "for the 1 of 16 columns") || s.Alignment().Scale[to] != 0 || gain < 3 {
		t.Errorf("%q, %.1f dB better than SM-SBL", s.Note, gain)
	}
	// Each column must show the test that gave it its support.
	for i, in := range s.Support() {
		if e := s.Entry(s.Dims().Entry(i)); in && e.Statistic < s.Rules().Keep*e.Threshold || !in && e.Statistic >= e.Threshold {
			t.Fatalf("entry %d: %+v", i, e)
		}
	}
}

func TestShiftEStepIsTheSameInAnyBatches(t *testing.T) {
	in := simulate(t, geometry(2, 2, 4, 3, 7, 2, 4, 2), 10, 20, 1)
	a := mustRun(t, "shift-oracle", in, nil).shared
	ctx := WithCores(t.Context(), 1)
	whole, err := a.fit(ctx, a.model)
	if err != nil || a.batch < a.K {
		t.Fatal(err, a.batch)
	}
	for batch := range 7 {
		a.batch = batch
		q, err := a.fit(ctx, a.model)
		if err != nil || !reflect.DeepEqual(q, whole) {
			t.Errorf("batches of %d users give another posterior: %v", batch, err)
		}
	}
}
