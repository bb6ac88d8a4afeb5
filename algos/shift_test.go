package algos

import (
	"math/cmplx"
	"strings"
	"testing"

	"rislab/algos/internal/linear"
	"rislab/model"
)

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
		sys, err := linear.NewSystem(t.Context(), in.Problem)
		if err != nil {
			t.Fatal(err)
		}
		return sys.ColumnEnergy
	}
	to, from := linear.Largest(energies(in), 16)[15], linear.Largest(energies(stray), 1)[0]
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
