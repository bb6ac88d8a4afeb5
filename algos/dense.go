package algos

import (
	"context"
	"math"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

// densePosterior returns the exact posterior under a γ for each entry, by
// whichever of two factorisations takes fewer operations.
func (s *system) densePosterior(ctx context.Context, p *prior) (*posterior, error) {
	q := s.newPosterior(exact, p)
	solve := s.solveByCovariance
	if precisionIsCheaper(s.Dims) {
		solve = s.solveByPrecision
	}
	return q, parallel.For(footprint.Limit(ctx, denseMemory(s.Dims)), s.blocks(), func(b int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		solve(q, b, scratch)
	})
}

func precisionIsCheaper(d model.Dims) bool {
	n, r := float64(d.N), float64(min(d.Q, d.N))
	return 2*n*n*n/3 < 2*r*r*n+r*r*r/3
}

// denseMemory returns the scratch of one block of densePosterior.
func denseMemory(d model.Dims) int64 {
	if precisionIsCheaper(d) {
		return inverseMemory(d.N)
	}
	rank := min(d.Q, d.N)
	return cmat.Bytes(d.N, rank) + cmat.Bytes(rank, rank+1+d.N)
}

// inverseMemory returns the scratch of invertPrecision, with a few vectors for its caller.
func inverseMemory(n int) int64 { return cmat.Bytes(n+2, 2*n+1) }

// solveByPrecision factorises the N×N precision, σ²Λ = AᴴA + σ²/γ = LLᴴ:
//
//	μ = L⁻ᴴL⁻¹Aᴴy,   τₙ = σ²‖L⁻¹eₙ‖².
func (s *system) solveByPrecision(q *posterior, b int, scratch *cmat.Scratch) {
	n, sigma2 := s.N, q.under.sigma2
	gammas := q.under.perEntry[b*n:][:n]
	half, inverse, logDet := invertPrecision(s.gramT(), s.correlation.Row(b), gammas, sigma2, scratch)
	var logRidge cmat.LogSum
	for _, gamma := range gammas {
		logRidge.Add(sigma2 / gamma)
	}
	q.logDetC[b] = logDet - logRidge.Value() + logDetIdentity(sigma2, s.Q)
	cmat.MulH(q.mean.Band(b, 1), half, inverse)
	tau := q.tau[b*n:][:n]
	for i := range n {
		inverse.Row(i).Slice(0, i+1).AddAbs2(tau[:i+1])
	}
	for i := range tau {
		tau[i] *= sigma2
	}
	q.misfit[b] = s.misfitAtMean(q, b, scratch)
}

// invertPrecision factorises G + σ²/γ = LLᴴ, given the upper triangle of Gᵀ. It returns
// the conjugates of L⁻¹·correlation and of L⁻¹, and ln det LLᴴ.
func invertPrecision(gramT cmat.Matrix, correlation cmat.Vector, gammas []float64, sigma2 float64, scratch *cmat.Scratch) (half, inverse cmat.Matrix, logDet float64) {
	n := len(gammas)
	work := scratch.Matrix(n, 2*n+1)
	for i, gamma := range gammas {
		row := work.Row(i)
		row.Slice(i, n).Copy(gramT.Row(i).Slice(i, n))
		row.Re[i] += sigma2 / gamma
		row.Re[n], row.Im[n] = correlation.Re[i], -correlation.Im[i]
	}
	return work.View(0, n, n, 1), work.View(0, n+1, n, n), cmat.Invert(work)
}

// misfitAtMean returns yᴴC⁻¹y = ‖y − Aμ‖²/σ² + Σ|μ|²/γ, a form that does not cancel.
func (s *system) misfitAtMean(q *posterior, b int, scratch *cmat.Scratch) float64 {
	miss := scratch.Vector(s.w.Rows)
	miss.Copy(s.z.Row(b))
	cmat.AddMul(miss.Matrix(), -1, q.mean.Band(b, 1), s.wT)
	misfit := (miss.Norm2() + s.beyond[b]) / q.under.sigma2
	for n, gamma := range q.under.perEntry[b*s.N:][:s.N] {
		misfit += q.mean.Row(b).Abs2(n) / gamma
	}
	return misfit
}

// solveByCovariance factorises the Q×Q covariance, C = σ²I + A·diag(γ)·Aᴴ = LLᴴ:
//
//	μₙ = γₙ(L⁻¹Aₙ)ᴴL⁻¹y,   τₙ = γₙ(1 − γₙ‖L⁻¹Aₙ‖²).
func (s *system) solveByCovariance(q *posterior, b int, scratch *cmat.Scratch) {
	r, sigma2, gammas := s.w.Rows, q.under.sigma2, q.under.perEntry[b*s.N:][:s.N]
	root, work := scratch.Matrix(s.N, r), scratch.Matrix(r, r+1+s.N)
	for n, gamma := range gammas {
		root.Row(n).Scale(math.Sqrt(gamma), s.wH.Row(n))
	}
	cmat.UpperGram(work.View(0, 0, r, r), root)
	half, atoms := work.View(0, r, r, 1), work.View(0, r+1, r, s.N)
	atoms.Copy(s.w)
	for i := range r {
		work.Row(i).Re[i] += sigma2
		half.Set(i, 0, s.z.At(b, i))
	}
	q.logDetC[b] = cmat.Eliminate(work) + logDetIdentity(sigma2, s.Q-r)
	q.misfit[b] = half.Norm2() + s.beyond[b]/sigma2
	mean, tau := q.mean.Row(b), q.tau[b*s.N:][:s.N]
	cmat.MulH(mean.Matrix(), half, atoms)
	for i := range r {
		atoms.Row(i).AddAbs2(tau)
	}
	for n, gamma := range gammas {
		mean.Re[n], mean.Im[n] = gamma*mean.Re[n], -gamma*mean.Im[n]
		// No variance is below the mean-field one, unless by rounding.
		tau[n] = max(gamma*(1-gamma*tau[n]), shrink(gamma, s.atom[n], sigma2))
	}
}
