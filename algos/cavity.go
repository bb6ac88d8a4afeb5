package algos

import (
	"context"
	"math"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/parallel"
)

// cavityLoad returns v, the variance that the uncertain entries of a block add
// to each measurement. With xₙ = aₙγₙ it is the fixed point of
//
//	v = (1/Q) Σ xₙ/(1 + xₙ/(σ² + v)).
//
// The right side is concave, so Newton's method descends to it from Σxₙ/Q.
// It overwrites gamma.
func (s *system) cavityLoad(gamma []float64, sigma2 float64, share []float64) float64 {
	pilots, x := float64(s.Q), gamma
	cmat.Multiply(x, gamma, s.atom)
	v := cmat.Dot(x, s.ones) / pilots
	for range 100 {
		noise := sigma2 + v
		cmat.Combine(share, 1, x, noise, s.ones)
		cmat.Divide(share, x, share)
		value, slope := cmat.Dot(share, s.ones), cmat.Dot(share, share)
		step := (v - noise*value/pilots) / (1 - slope/pilots)
		v -= step
		// Convergence is quadratic: what remains after this step is near 10⁻¹⁴.
		if math.Abs(step) <= 1e-7*noise {
			break
		}
	}
	return v
}

// columnLoads writes the cavity variance of column m's blocks to loads.
func (s *system) columnLoads(p *prior, m int, loads []float64, scratch *cmat.Scratch) {
	same, gamma, spare := p.empty(s, m), scratch.Floats(s.N), scratch.Floats(s.N)
	for k := range s.K {
		if k > 0 && same {
			loads[k] = loads[0]
		} else {
			loads[k] = s.cavityLoad(p.gammas(s, m*s.K+k, gamma), p.sigma2, spare)
		}
	}
}

// cavityStatistics returns the support test's T without a factorisation:
//
//	Tₙ = |Aₙᴴ(y − Aμ)/σ² + sₙμₙ|²/sₙ,   sₙ = aₙ/(σ² + v).
func (s *system) cavityStatistics(ctx context.Context, q *posterior, p *prior) ([]float64, error) {
	statistics := make([]float64, s.entries())
	return statistics, parallel.For(ctx, s.M, func(m int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		loads := q.load[m*s.K:][:s.K]
		if p != q.under {
			loads = scratch.Floats(s.K)
			s.columnLoads(p, m, loads, scratch)
		}
		pull, own := s.pull(q, m, scratch), scratch.Vector(s.N)
		for k, load := range loads {
			s.cavityStatistic(statistics, q, m*s.K+k, pull.Row(k), p.sigma2, load, own)
		}
	})
}

// cavityStatistic adds block b's T to the zeros in statistics, given its Aᴴ(y − Aμ) and its v.
func (s *system) cavityStatistic(statistics []float64, q *posterior, b int, pull cmat.Vector, sigma2, load float64, spare cmat.Vector) {
	t, root := statistics[b*s.N:][:s.N], math.Sqrt(sigma2+load)
	// Both terms carry the factor √(σ² + v) of 1/√sₙ.
	spare.Weigh(s.atom, q.mean.Row(b))
	spare.Combine(1/root, spare, root/sigma2, pull)
	spare.AddAbs2(t)
	cmat.Multiply(t, t, s.inverseAtom)
}
