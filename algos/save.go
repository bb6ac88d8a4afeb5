package algos

import (
	"context"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
)

// newSAVE has FM-SBL's factorised q, and updates one mean at a time.
func newSAVE(sys *system, _ Input) (method, error) {
	return variational{func(ctx context.Context, s *State) (*posterior, error) {
		return sys.fitColumns(ctx, s, sys.sweep)
	}}, nil
}

func saveMemory(s footprint.Size) footprint.Need {
	return variationalMemory(s, s.Mean()+s.PerBlock(8), gramIsCheaper(s.Dims))
}

// sweep sets, for n = 1 … N in turn,
//
//	μₙ ← Aₙᴴ(y − Σ_{j≠n} Aⱼμⱼ)/(aₙ + σ²/γₙ).
func (s *system) sweep(q *posterior, m int, scratch *cmat.Scratch) {
	misses, gammas := scratch.Matrix(s.K, s.w.Rows), scratch.Floats(s.N)
	misses.Copy(s.z.Band(m*s.K, s.K))
	cmat.AddMul(misses, -1, q.mean.Band(m*s.K, s.K), s.wT)
	for k := range s.K {
		mean, miss := q.mean.Row(m*s.K+k), misses.Row(k)
		for n, gamma := range q.under.gammas(s, m*s.K+k, gammas) {
			old, a := mean.At(n), s.atom[n]
			next := (s.wT.Row(n).Dot(miss) + complex(a, 0)*old) * complex(1/(a+q.under.sigma2/gamma), 0)
			mean.Set(n, next)
			miss.AddScaled(old-next, s.wT.Row(n))
		}
	}
}
