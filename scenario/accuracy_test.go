package scenario

import (
	"flag"
	"fmt"
	"math"
	"testing"

	"rislab/model"
)

var long = flag.Bool("long", false, "run the Monte Carlo tests, which take minutes")

// meanNMSE returns the NMSE in dB of the ratios averaged over 20 seeds.
func meanNMSE(t *testing.T, algorithm string, settings ...string) float64 {
	var sum float64
	for seed := 1; seed <= 20; seed++ {
		s := mustLoad(t, Source{Preset: "paper", Set: append([]string{fmt.Sprint("seed=", seed)}, settings...)})
		sum += mustRun(t, s, algorithm).NMSE
	}
	return model.DB(sum / 20)
}

func TestDistanceFromTheOracle(t *testing.T) {
	if !*long {
		t.Skip("needs -long")
	}
	oracle := meanNMSE(t, "oracle")
	// The distances of a dense NumPy implementation, over 8 draws of its own.
	for algorithm, want := range map[string]float64{"sm-sbl": 2.9, "fm-sbl": 2.9, "sbl": 3.8, "ds-omp": 4.3} {
		limit := map[bool]string{true: "max_iterations=50", false: "max_iterations=100"}[algorithm == "sbl"]
		got := meanNMSE(t, algorithm, limit)
		t.Logf("%s: %.2f dB, %.2f dB above the oracle's %.2f", algorithm, got, got-oracle, oracle)
		if math.Abs(got-oracle-want) > 0.5 {
			t.Errorf("%s: want a distance of %.1f ± 0.5 dB", algorithm, want)
		}
	}
}
