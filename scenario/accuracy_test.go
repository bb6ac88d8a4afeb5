package scenario

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"rislab/model"
)

var long = flag.Bool("long", false, "run the slow tests in full")

// draws returns the NMSE, as a ratio, on seeds 1 to 20 of the paper preset with some changes.
func draws(t *testing.T, algorithm, settings string) (all []float64) {
	if !*long {
		t.Skip("needs -long")
	}
	var seconds float64
	for seed := 1; seed <= 20; seed++ {
		r := mustRun(t, mustLoad(t, Source{Preset: "paper", Set: append(strings.Fields(settings), fmt.Sprint("seed=", seed))}), algorithm)
		all, seconds = append(all, r.NMSE), seconds+r.Seconds/20
	}
	t.Logf("%s %s: mean %.2f dB, worst %.2f dB, %.3f s", algorithm, settings, meanDB(all), model.DB(slices.Max(all)), seconds)
	return all
}

func meanDB(ratios []float64) float64 { return model.DB(stat.Mean(ratios, nil)) }

func TestDistanceFromTheOracle(t *testing.T) {
	oracle := meanDB(draws(t, "oracle", ""))
	// The distances of a dense NumPy implementation, over 8 draws of its own.
	for algorithm, want := range map[string]float64{"sm-sbl": 2.9, "fm-sbl": 2.9, "sbl": 3.8, "ds-omp": 4.3} {
		if got := meanDB(draws(t, algorithm, map[string]string{"sbl": "max_iterations=50"}[algorithm])) - oracle; math.Abs(got-want) > 0.5 {
			t.Errorf("%s is %.2f dB from the oracle, want %.1f ± 0.5", algorithm, got, want)
		}
	}
}

func TestShiftSBLGains(t *testing.T) {
	const sparse = "ris=16x16 users=16 bs_paths=5 ue_paths=8 common_paths=4 "
	for _, c := range []struct {
		settings, rival string
		margin          float64
	}{{"", "oracle", 10}, {sparse + "pilots=32", "ds-omp", 2}, {sparse + "pilots=64", "ds-omp", 2}} {
		ours := meanDB(draws(t, "shift-sbl", c.settings))
		if ours > meanDB(draws(t, c.rival, c.settings))-c.margin || ours < meanDB(draws(t, "shift-oracle", c.settings)) {
			t.Errorf("%s: want %g dB below %s, and above the shift oracle", c.settings, c.margin, c.rival)
		}
	}
	for _, pilots := range []string{"pilots=24", "pilots=16"} {
		if secondWorst := model.DB(slices.Sorted(slices.Values(draws(t, "shift-sbl", pilots)))[18]); secondWorst > -14 {
			t.Errorf("%s: two draws are above −14 dB", pilots)
		}
	}
}

func TestShiftSBLIsSafe(t *testing.T) {
	for _, settings := range []string{"gains=independent", "grid=off"} {
		worst, plain := 0.0, draws(t, "sm-sbl", settings)
		for i, nmse := range draws(t, "shift-sbl", settings) {
			worst = max(worst, model.DB(nmse/plain[i]))
		}
		if t.Logf("%s: at most %.3f dB worse than SM-SBL", settings, worst); worst > 0.5 {
			t.Error("want at most 0.5 dB")
		}
	}
}

func TestShiftSBLOnOutsideCases(t *testing.T) {
	for file, c := range map[string]struct {
		ris   string
		below float64
	}{"paper-size.mat": {"16x8", -33}, "pathloss.mat": {"16x16", -22}} {
		s := mustLoad(t, Source{Data: outsideData(t, "cases/"+file), Set: []string{"ris=" + c.ris}})
		if got := model.DB(mustRun(t, s, "shift-sbl").NMSE); !(got < c.below) {
			t.Errorf("%s: %.2f dB, want below %g", file, got, c.below)
		}
	}
}

// The references are those of a separate NumPy implementation of the same readings.
func TestBaselinesOnOutsideCases(t *testing.T) {
	if !*long {
		t.Skip("needs -long")
	}
	for file, c := range map[string]struct {
		ris  string
		want map[string]float64
	}{
		"paper-size.mat": {"16x8", map[string]float64{"omp": -19.54, "ts-omp": -21.53, "vamp": -21.48, "gamp": -21.49, "ccp-sbl": -20.52, "fmf-sbl": -10.31}},
		"pathloss.mat":   {"16x16", map[string]float64{"omp": -15.30, "ts-omp": -19.75, "vamp": -17.18, "gamp": -17.18, "ccp-sbl": -11.48, "fmf-sbl": -4.62}},
	} {
		for algorithm, want := range c.want {
			settings := []string{"ris=" + c.ris}
			if algorithm == "ccp-sbl" {
				settings = append(settings, "max_iterations=30")
			}
			got := model.DB(mustRun(t, mustLoad(t, Source{Data: outsideData(t, "cases/"+file), Set: settings}), algorithm).NMSE)
			if t.Logf("%s, %s: %.2f dB", file, algorithm, got); !(math.Abs(got-want) <= 0.3) {
				t.Errorf("want %.2f dB", want)
			}
		}
	}
}
