package algos

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/parallel"
)

// The Gamma hyperprior of a precision adds c·ln α − d·α to the objective.
const (
	hyperShape = 1    // c
	hyperRate  = 1e-8 // d, in the data's unit unless the start is fixed
)

// updatePrecisions sets, for the support and for the rest of each column,
//
//	α = (c + size of the set)/(Σe + d),   e = |μ|² + τ.
func (s *State) updatePrecisions(ctx context.Context) error {
	sys, next := s.sys, s.pending.revised()
	next.inside, next.outside = make([]float64, sys.M), make([]float64, sys.M)
	d := hyperRate
	if !s.rules.FixedStart {
		d *= sys.unit()
	}
	gamma := func(sum, size float64) float64 {
		if s.rules.LowerBoundPrecision {
			size = 0
		}
		return (sum + d) / (hyperShape + size)
	}
	err := parallel.For(ctx, sys.M, func(m int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		spare, e, member := scratch.Floats(2*sys.N), scratch.Floats(sys.N), scratch.Floats(sys.N)
		var inside, outside, size float64
		for b := m * sys.K; b < (m+1)*sys.K; b++ {
			copy(e, s.variancesForUpdate(b, spare))
			s.q.mean.Row(b).AddAbs2(e)
			next.spread(sys, b, member, 0, 1)
			inside, size = inside+cmat.Dot(e, member), size+cmat.Dot(member, member)
			cmat.Combine(member, 1, sys.ones, -1, member)
			outside += cmat.Dot(e, member)
		}
		next.inside[m], next.outside[m] = gamma(inside, size), gamma(outside, float64(sys.K*sys.N)-size)
	})
	next.sigma2 = s.updatedNoise()
	s.pending = next
	return err
}

// variancesForUpdate returns the τ of block b that the M-step uses. The
// mean-field τ is too small when Q ≪ N; the cavity variance γ/(1 + γs) is not.
func (s *State) variancesForUpdate(b int, spare []float64) []float64 {
	q := s.q
	if q.family != factorised || s.rules.MeanFieldVariance {
		return q.variances(s.sys, b, spare)
	}
	return s.sys.shrinkAll(q.under.gammas(s.sys, b, spare[:s.sys.N]), q.under.sigma2+q.load[b], spare[s.sys.N:])
}

// updatedNoise returns σ² if it is known, and else
//
//	σ² ← (‖Y − Aμ‖² + σ² Σ(1 − τ/γ))/(KQM).
func (s *State) updatedNoise() float64 {
	sys, under := s.sys, s.q.under
	if sys.sigma2 > 0 {
		return sys.sigma2
	}
	spare, gamma := make([]float64, 2*sys.N), make([]float64, sys.N)
	var fitted float64
	for b := range sys.blocks() {
		floats.DivTo(gamma, s.variancesForUpdate(b, spare), under.gammas(sys, b, gamma))
		fitted += float64(sys.N) - floats.Sum(gamma)
	}
	return max((s.q.summary(sys).residual+under.sigma2*fitted)/float64(sys.blocks()*sys.Q), sys.leastNoise())
}
