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
	Phases: phases, Start: start(sequential{}), Memory: saveMemory, Factorises: true,
}

type sequential struct{ factorised }

func (sequential) eStep(ctx context.Context, em *EM, _ method.Rules) (*linear.Posterior, error) {
	return em.fitColumns(ctx, sweep)
}

func saveMemory(s footprint.Size) footprint.Need {
	return memory(s, s.Mean()+s.PerBlock(8), linear.GramIsCheaper(s.Dims))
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
