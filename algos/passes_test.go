package algos

import (
	"fmt"
	"testing"

	"rislab/model"
)

var paperSize = geometry(8, 8, 16, 8, 4, 20, 40, 10)

// BenchmarkPasses compares the two factorised E-steps by iterations and by passes over the data, on eight draws of the
// paper's size. A pass is a product of AᴴA with every block's mean, or a sweep over every block, which has as many operations.
func BenchmarkPasses(b *testing.B) {
	oneStep := Tuned()
	oneStep.LipschitzMean = true
	for _, set := range []struct {
		name  string
		rules Rules
	}{{"tuned", Tuned()}, {"lipschitz", oneStep}} {
		for _, name := range []string{"fm-sbl", "save"} {
			b.Run(set.name+"/"+name, func(b *testing.B) {
				for b.Loop() {
					reportPasses(b, name, set.rules)
				}
			})
		}
	}
}

func reportPasses(b *testing.B, name string, rules Rules) {
	const draws = 8
	errors := map[string]float64{}
	var iterations, allPasses float64
	for seed := range uint64(draws) {
		in := simulate(b, paperSize, 100, 10, 9001+seed)
		in.Rules = rules
		passes, latest := 0.0, map[string]float64{}
		last := mustRun(b, name, in, func(s *State) {
			if s.Phase != EStep {
				return
			}
			if passes += s.estimate.Q.Passes; rules.LipschitzMean {
				passes += 2 // the step, and the cavity statistic
			}
			nmse := model.NMSE(s.Estimate(), in.Truth)
			latest["dB-end"] = nmse
			for _, limit := range []int{5, 10} {
				if s.Iteration <= limit {
					latest[fmt.Sprintf("dB-iteration-%02d", limit)] = nmse
				}
			}
			for _, limit := range []float64{10, 30, 100} {
				if passes <= limit {
					latest[fmt.Sprintf("dB-pass-%03.0f", limit)] = nmse
				}
			}
		})
		for unit, nmse := range latest {
			errors[unit] += nmse / draws
		}
		iterations, allPasses = iterations+float64(last.Iteration), allPasses+passes
	}
	for unit, nmse := range errors {
		b.ReportMetric(model.DB(nmse), unit)
	}
	b.ReportMetric(iterations/draws, "iterations")
	b.ReportMetric(allPasses/draws, "passes")
}
