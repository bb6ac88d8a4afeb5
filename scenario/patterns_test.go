package scenario_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"rislab/model"
	"rislab/scenario"
)

// With Q = N, least squares leaves the noise σ² in each entry under DFT patterns, and N·σ² with one element on.
func TestLeastSquaresUnderDesignedPatterns(t *testing.T) {
	for patterns, gain := range map[string]float64{"dft": 1, "on-off": 16} {
		in := succeed(succeed(scenario.Load(scenario.Source{Set: []string{"pilots=16", "users=12", "patterns=" + patterns}})).Build())
		got := succeed(in.Run(t.Context(), "ls", nil)).NMSE * model.MeanPower(in.Truth.H...)
		if want := gain * in.Problem.Sigma2; math.Abs(got/want-1) > 0.06 {
			t.Errorf("%s: the error is %g, want %g", patterns, got, want)
		}
	}
}

func TestMeasurementsFixThePatterns(t *testing.T) {
	path := filepath.Join(t.TempDir(), "problem.npz")
	if err := succeed(succeed(scenario.Load(scenario.Source{Set: []string{"patterns=phase"}})).Build()).Export(path); err != nil {
		t.Fatal(err)
	}
	s := succeed(scenario.Load(scenario.Source{Data: path}))
	if _, err := s.With("patterns=dft"); err == nil || !strings.Contains(err.Error(), "the data file fixes it") || s.Get("patterns") != "" {
		t.Errorf("patterns is %q, and setting it gives %v", s.Get("patterns"), err)
	}
}
