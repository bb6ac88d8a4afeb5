package scenario

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

// throughFile builds a scenario, lets spoil change it, and reads it back as a data file.
func throughFile(t *testing.T, set string, spoil func(*Instance), then Source) *Instance {
	in, err := mustLoad(t, Source{Set: strings.Fields(set)}).Build()
	if err != nil {
		t.Fatal(err)
	}
	spoil(in)
	then.Data = filepath.Join(t.TempDir(), "data.npz")
	if err := in.Export(then.Data); err != nil {
		t.Fatal(err)
	}
	if in, err = mustLoad(t, then).Build(); err != nil {
		t.Fatal(err)
	}
	return in
}

func TestAFileThatContradictsItselfIsNoticed(t *testing.T) {
	conjugate := func(in *Instance) { in.Problem.A.Conj(in.Problem.A) }
	for want, spoil := range map[string]func(*Instance){
		"above sigma2":         conjugate,
		"both parts":           func(in *Instance) { in.Problem.Sigma2 /= 2 },
		"dB below sigma2":      func(in *Instance) { in.Problem.Sigma2 *= 10 },
		"above the power of Y": func(in *Instance) { in.Problem.Sigma2, in.Truth.H = 1e4, nil },
		"larger than Y": func(in *Instance) {
			in.Problem.Sigma2, in.Truth.H[0], in.Truth.H[1] = 0, in.Truth.H[1], in.Truth.H[0]
			conjugate(in)
		},
	} {
		if got := throughFile(t, "pilots=200", spoil, Source{}).Contradiction(); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAnHonestFileIsNotDoubted(t *testing.T) {
	for seed := range 20 {
		for _, set := range []string{"snr_db=-30", "snr_db=70", "pilots=1 users=1 bs=1x1 bs_paths=1"} {
			if got := throughFile(t, fmt.Sprint(set, " seed=", seed), func(*Instance) {}, Source{}).Contradiction(); got != "" {
				t.Errorf("%s, seed %d: %s", set, seed, got)
			}
		}
	}
}

func TestThePresetHasNoSayInAFilesSumSE(t *testing.T) {
	sumSE := func(preset string) float64 {
		return mustRun(t, throughFile(t, "", func(*Instance) {}, Source{Preset: preset}).Scenario, "ls").SumSE
	}
	if a, b := sumSE("classroom"), sumSE("paper"); a != b {
		t.Errorf("%v and %v", a, b)
	}
}

func TestOnlyMeasurementsWithoutHLackTheTruth(t *testing.T) {
	with, without := throughFile(t, "pilots=20", func(*Instance) {}, Source{}), throughFile(t, "pilots=20", func(in *Instance) { in.Truth.H = nil }, Source{})
	if !mustLoad(t, Source{}).HasTruth() || !with.Scenario.HasTruth() || without.Scenario.HasTruth() {
		t.Error("want the truth in a simulation and in a file with H, and nowhere else")
	}
}
