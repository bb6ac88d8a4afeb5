package coupled

import (
	"context"
	"math"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/parallel"
)

// interference returns v, the variance that the uncertain entries of a block add
// to each measurement. With xₙ = aₙγₙ it is the fixed point of
//
//	v = (1/Q) Σ xₙ/(1 + xₙ/(σ² + v)).
//
// The right side is concave, so Newton's method descends to it from Σxₙ/Q.
// It overwrites gamma.
func interference(s *linear.System, gamma []float64, sigma2 float64, share []float64) float64 {
	pilots, x := float64(s.Q), gamma
	cmat.Multiply(x, gamma, s.Atom)
	v := cmat.Dot(x, s.Ones) / pilots
	for range 100 {
		noise := sigma2 + v
		cmat.Combine(share, 1, x, noise, s.Ones)
		cmat.Divide(share, x, share)
		value, slope := cmat.Dot(share, s.Ones), cmat.Dot(share, share)
		step := (v - noise*value/pilots) / (1 - slope/pilots)
		v -= step
		// Convergence is quadratic: what remains after this step is near 10⁻¹⁴.
		if math.Abs(step) <= 1e-7*noise {
			break
		}
	}
	return v
}

// columnInterference writes the v of each of column m's blocks to all.
func columnInterference(s *linear.System, p *linear.Prior, m int, all []float64, scratch *cmat.Scratch) {
	same, gamma, spare := p.Empty(s, m), scratch.Floats(s.N), scratch.Floats(s.N)
	for k := range s.K {
		if k > 0 && same {
			all[k] = all[0]
		} else {
			all[k] = interference(s, p.Gammas(s, m*s.K+k, gamma), p.Sigma2, spare)
		}
	}
}

// cavityStatistics returns the support test's T without a factorisation:
//
//	Tₙ = |Aₙᴴ(y − Aμ)/σ² + sₙμₙ|²/sₙ,   sₙ = aₙ/(σ² + v).
func cavityStatistics(ctx context.Context, s *linear.System, q *linear.Posterior, p *linear.Prior) ([]float64, error) {
	statistics := make([]float64, s.Entries())
	return statistics, parallel.For(ctx, s.M, func(m int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		all := q.Interference[m*s.K:][:s.K]
		if p != q.Under {
			all = scratch.Floats(s.K)
			columnInterference(s, p, m, all, scratch)
		}
		gradient, own := s.ResidualCorrelation(q, m, scratch), scratch.Vector(s.N)
		for k, v := range all {
			cavityStatistic(s, statistics, q, m*s.K+k, gradient.Row(k), p.Sigma2, v, own)
		}
	})
}

// cavityStatistic adds block b's T to the zeros in statistics, given its Aᴴ(y − Aμ) and its v.
func cavityStatistic(s *linear.System, statistics []float64, q *linear.Posterior, b int, gradient cmat.Vector, sigma2, v float64, spare cmat.Vector) {
	t, root := statistics[b*s.N:][:s.N], math.Sqrt(sigma2+v)
	// Both terms carry the factor √(σ² + v) of 1/√sₙ.
	spare.Weigh(s.Atom, q.Mean.Row(b))
	spare.Combine(1/root, spare, root/sigma2, gradient)
	spare.AddAbs2(t)
	cmat.Multiply(t, t, s.InverseAtom)
}
