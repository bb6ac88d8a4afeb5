package coupled

import (
	"context"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
)

// SAVE is space alternating variational estimation. It has FM-SBL's factorised q, and updates one mean at a time.
var SAVE = method.Definition{
	Name: "save", Title: "SAVE", Color: 0xcc79a7, Summary: "the factorised posterior, updated one entry at a time",
	Family: method.FamilyBayesian,
	Phases: phases, Start: start(sequential{}), Memory: saveMemory, Factorises: true,
}

type sequential struct{ factorised }

// eStep is the E-step. The published algorithm takes one sweep. The cavity statistic assumes a solved mean,
// so wherever the rules let FM-SBL solve for its mean, SAVE repeats its sweep to the same accuracy (see sweeps.go).
func (sequential) eStep(ctx context.Context, em *EM, rules method.Rules) (*linear.Posterior, error) {
	if sweepsOnce(rules) {
		return em.fitColumns(ctx, sweep)
	}
	return em.solveMean(ctx, repeatSweeps, sweepBatch, rules.SAVESweeps)
}

// statistics returns FM-SBL's T. When SAVE sweeps until solved, a column in which that cycles gets the exact T (see cycles.go).
func (sequential) statistics(ctx context.Context, em *EM, rules method.Rules) ([]float64, error) {
	statistics, err := factorisedStatistics(ctx, em, rules)
	if err != nil || rules.ExactTest || rules.LipschitzMean || rules.SAVESweeps > 0 {
		em.cycles = cycles{}
		return statistics, err
	}
	return em.cycles.correct(ctx, em.Sys, em.Pending, statistics)
}

func sweepsOnce(rules method.Rules) bool { return rules.LipschitzMean || rules.SAVESweeps == 1 }

// saveMemory counts a mean with its cavity statistics, the changes of each entry, and the scratch of a batch on each core.
func saveMemory(s footprint.Size) footprint.Need {
	need := memory(s, s.Mean()+s.PerEntry(8)+s.PerBlock(8), sweepsByGram(s.Dims))
	need.Held += linear.PackedGramMemory(s.Dims)
	need.Iteration += s.PerEntry(1)
	need.Work = max(need.Work, int64(min(s.Cores, s.Blocks()))*sweepMemory(s)+s.PerBlock(32))
	return need
}

// sweep sets, for n = 1 … N in turn,
//
//	μₙ ← Aₙᴴ(y − Σ_{j≠n} Aⱼμⱼ)/(aₙ + σ²/γₙ).
func sweep(s *linear.System, q *linear.Posterior, m int, scratch *cmat.Scratch) {
	misses, gammas := scratch.Matrix(s.K, s.W.Rows), scratch.Floats(s.N)
	misses.Copy(s.Z.Band(m*s.K, s.K))
	cmat.AddMul(misses, -1, q.Mean.Band(m*s.K, s.K), s.WT)
	for k := range s.K {
		mean, miss := q.Mean.Row(m*s.K+k), misses.Row(k)
		for n, gamma := range q.Under.Gammas(s, m*s.K+k, gammas) {
			old, a := mean.At(n), s.Atom[n]
			next := (s.WT.Row(n).Dot(miss) + complex(a, 0)*old) * complex(1/(a+q.Under.Sigma2/gamma), 0)
			mean.Set(n, next)
			miss.AddScaled(old-next, s.WT.Row(n))
		}
	}
}
