package linear

import (
	"context"
	"math"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

// DensePosterior returns the exact posterior under a γ for each entry, by
// whichever of two factorisations takes fewer operations.
func (s *System) DensePosterior(ctx context.Context, p *Prior) (*Posterior, error) {
	q := s.NewPosterior(Exact, p)
	solve := s.solveByCovariance
	if PrecisionIsCheaper(s.Dims) {
		solve, q.misfit = s.solveByPrecision, nil
	}
	return q, parallel.For(footprint.Limit(ctx, DenseMemory(s.Dims)), s.Blocks(), func(b int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		solve(q, b, scratch)
	})
}

// PrecisionIsCheaper reports whether DensePosterior factorises the N×N precision, and so needs AᴴA.
func PrecisionIsCheaper(d model.Dims) bool {
	n, r := float64(d.N), float64(min(d.Q, d.N))
	return 2*n*n*n/3 < 2*r*r*n+r*r*r/3
}

// DenseMemory returns the scratch of one block of densePosterior.
func DenseMemory(d model.Dims) int64 {
	if PrecisionIsCheaper(d) {
		return InverseMemory(d.N)
	}
	rank := min(d.Q, d.N)
	return cmat.Bytes(d.N, rank) + cmat.Bytes(rank, rank+1+d.N)
}

// InverseMemory returns the scratch of invertPrecision, with a few vectors for its caller.
func InverseMemory(n int) int64 { return cmat.Bytes(n+2, 2*n+1) }

// solveByPrecision factorises the N×N precision, σ²Λ = AᴴA + σ²/γ = LLᴴ:
//
//	μ = L⁻ᴴL⁻¹Aᴴy,   τₙ = σ²‖L⁻¹eₙ‖².
func (s *System) solveByPrecision(q *Posterior, b int, scratch *cmat.Scratch) {
	n, sigma2 := s.N, q.Under.Sigma2
	gammas := q.Under.PerEntry[b*n:][:n]
	half, inverse, logDet := InvertPrecision(s.GramT(), s.Correlation.Row(b), gammas, sigma2, scratch)
	var logRidge cmat.LogSum
	for _, gamma := range gammas {
		logRidge.Add(sigma2 / gamma)
	}
	q.logDetC[b] = logDet - logRidge.Value() + LogDetIdentity(sigma2, s.Q)
	cmat.MulH(q.Mean.Band(b, 1), half, inverse)
	tau := q.Tau[b*n:][:n]
	for i := range n {
		inverse.Row(i).Slice(0, i+1).AddAbs2(tau[:i+1])
	}
	for i := range tau {
		tau[i] *= sigma2
	}
}

// InvertPrecision factorises G + σ²/γ = LLᴴ, given the upper triangle of Gᵀ. It returns
// the conjugates of L⁻¹·correlation and of L⁻¹, and ln det LLᴴ.
func InvertPrecision(gramT cmat.Matrix, correlation cmat.Vector, gammas []float64, sigma2 float64, scratch *cmat.Scratch) (half, inverse cmat.Matrix, logDet float64) {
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

// solveByCovariance factorises the Q×Q covariance, C = σ²I + A·diag(γ)·Aᴴ = LLᴴ:
//
//	μₙ = γₙ(L⁻¹Aₙ)ᴴL⁻¹y,   τₙ = γₙ(1 − γₙ‖L⁻¹Aₙ‖²).
func (s *System) solveByCovariance(q *Posterior, b int, scratch *cmat.Scratch) {
	r, sigma2, gammas := s.W.Rows, q.Under.Sigma2, q.Under.PerEntry[b*s.N:][:s.N]
	root, work := scratch.Matrix(s.N, r), scratch.Matrix(r, r+1+s.N)
	for n, gamma := range gammas {
		root.Row(n).Scale(math.Sqrt(gamma), s.WH.Row(n))
	}
	cmat.UpperGram(work.View(0, 0, r, r), root)
	half, atoms := work.View(0, r, r, 1), work.View(0, r+1, r, s.N)
	atoms.Copy(s.W)
	for i := range r {
		work.Row(i).Re[i] += sigma2
		half.Set(i, 0, s.Z.At(b, i))
	}
	q.logDetC[b] = cmat.Eliminate(work) + LogDetIdentity(sigma2, s.Q-r)
	q.misfit[b] = half.Norm2() + s.beyond[b]/sigma2
	mean, tau := q.Mean.Row(b), q.Tau[b*s.N:][:s.N]
	cmat.MulH(mean.Matrix(), half, atoms)
	for i := range r {
		atoms.Row(i).AddAbs2(tau)
	}
	for n, gamma := range gammas {
		mean.Re[n], mean.Im[n] = gamma*mean.Re[n], -gamma*mean.Im[n]
		// No variance is below the mean-field one, unless by rounding.
		tau[n] = max(gamma*(1-gamma*tau[n]), shrink(gamma, s.Atom[n], sigma2))
	}
}
