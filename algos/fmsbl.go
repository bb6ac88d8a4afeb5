package algos

import (
	"context"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/parallel"
)

// newFMSBL factorises q over the entries. Its variances are then closed forms,
// and its mean solves (AᴴA/σ² + 1/γ)μ = Aᴴy/σ² by products with AᴴA alone.
func newFMSBL(sys *system, _ Input) (method, error) {
	return variational{func(ctx context.Context, s *State) (*posterior, error) {
		if s.rules.LipschitzMean {
			return sys.fitColumns(ctx, s, sys.lipschitzStep)
		}
		return sys.conjugateFit(ctx, s)
	}}, nil
}

// fmSBLMemory counts a mean with its cavity statistics, and seven vectors for each block of a batch.
func fmSBLMemory(s footprint.Size) footprint.Need {
	need := variationalMemory(s, s.Mean()+s.PerEntry(8)+s.PerBlock(8), gramIsCheaper(s.Dims))
	need.Work = max(need.Work, int64(min(s.Cores, s.Blocks()))*cmat.Bytes(7*min(cgBatch, s.Blocks()), s.N)+s.PerBlock(32))
	return need
}

// newFactorised returns a factorised posterior with room for its by-products.
func (s *system) newFactorised(p *prior) *posterior {
	q := s.newPosterior(factorised, p)
	q.load = make([]float64, s.blocks())
	return q
}

// fitColumns returns the factorised posterior whose mean is the state's, moved
// by one call of update for each column.
func (s *system) fitColumns(ctx context.Context, state *State, update func(q *posterior, m int, scratch *cmat.Scratch)) (*posterior, error) {
	q := s.newFactorised(state.prior)
	q.mean.Copy(state.q.mean)
	return q, parallel.For(ctx, s.M, func(m int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		update(q, m, scratch)
		s.columnLoads(q.under, m, q.load[m*s.K:], scratch)
	})
}

// lipschitzStep maximises the bound that replaces AᴴA by λI, λ = λ_max(AᴴA):
//
//	μ ← (λμ + Aᴴ(y − Aμ))/(λ + σ²/γ).
func (s *system) lipschitzStep(q *posterior, m int, scratch *cmat.Scratch) {
	pull, weight := s.pull(q, m, scratch), scratch.Floats(s.N)
	for k := range s.K {
		for n, gamma := range q.under.gammas(s, m*s.K+k, weight) {
			weight[n] = 1 / (s.lambdaMax + q.under.sigma2/gamma)
		}
		mean := q.mean.Row(m*s.K + k)
		mean.Combine(s.lambdaMax, mean, 1, pull.Row(k))
		mean.Weigh(weight, mean)
	}
}
