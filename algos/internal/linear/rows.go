package linear

import (
	"context"
	"math"
	"slices"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

// rowPosterior returns the exact posterior under a prior whose variances are mostly equal along each user's rows.
// With gₙ the least γ of row n, a user's M blocks share C₀ = σ²I + A·diag(g)·Aᴴ. A block adds δₙ = γₙ − gₙ > 0
// on a few entries V, so it costs one |V|×|V| factorisation, as in ExactPosterior.
func (s *System) rowPosterior(ctx context.Context, p *Prior) (*Posterior, error) {
	q := s.NewPosterior(Exact, p)
	q.Statistic = q.Zeros(s)
	return q, parallel.For(footprint.Limit(ctx, RowMemory(s.Dims)), s.K, func(k int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		u := s.newUser(p, k, scratch)
		for m := 0; m < s.M && ctx.Err() == nil; m++ {
			u.solve(q, m)
		}
	})
}

// RowMemory returns the scratch of one user in rowPosterior.
func RowMemory(d model.Dims) int64 {
	rank := min(d.Q, d.N)
	return cmat.Bytes(d.N, rank) + cmat.Bytes(rank, rank+d.N+d.M) + cmat.Bytes(d.N+d.M+4, d.N) + cmat.Bytes(d.N, 2*d.N+1)
}

// user is the work that one user's blocks share.
type user struct {
	sys      *System
	k        int
	least    []float64 // g
	logDetC0 float64
	shared   cmat.Matrix // B = AᴴC₀⁻¹A
	b        cmat.Matrix // the conjugate of AᴴC₀⁻¹y, a row for each column
}

func (s *System) newUser(p *Prior, k int, scratch *cmat.Scratch) user {
	rank := s.W.Rows
	u := user{sys: s, k: k, least: slices.Clone(p.PerEntry[k*s.N:][:s.N]), shared: scratch.Matrix(s.N, s.N), b: scratch.Matrix(s.M, s.N)}
	for m := range s.M {
		for n, gamma := range p.PerEntry[s.Index(k, 0, m):][:s.N] {
			u.least[n] = min(u.least[n], gamma)
		}
	}
	root, work := scratch.Matrix(s.N, rank), scratch.Matrix(rank, rank+s.N+s.M)
	for n, gamma := range u.least {
		root.Row(n).Scale(math.Sqrt(gamma), s.WH.Row(n))
	}
	cmat.UpperGram(work.View(0, 0, rank, rank), root)
	atoms, data := work.View(0, rank, rank, s.N), work.View(0, rank+s.N, rank, s.M)
	atoms.Copy(s.W)
	for i := range rank {
		work.Row(i).Re[i] += p.Sigma2
		for m := range s.M {
			data.Set(i, m, s.Z.At(m*s.K+k, i))
		}
	}
	u.logDetC0 = cmat.Eliminate(work) + LogDetIdentity(p.Sigma2, s.Q-rank)
	cmat.Gram(u.shared, atoms)
	cmat.MulH(u.b, data, atoms)
	return u
}

// solve writes the user's block of column m. With D = diag(√δ), I + D·B_VV·D = LLᴴ and X = L⁻¹D·B_{V,:},
//
//	Sₙ = Bₙₙ − ‖Xₙ‖²,   R = b − XᴴL⁻¹D·b_V.
//
// Those cancel for a strong entry of V. There a unit vector takes the place of its column of D·B, and with P = (LLᴴ)⁻¹
//
//	Sₙ = (1 − Pₙₙ)/δₙ,   1 − γₙSₙ = (γₙPₙₙ − gₙ)/δₙ,   Rₙ = (P·D·b_V)ₙ/√δₙ.
func (u user) solve(q *Posterior, m int) {
	s, scratch := u.sys, cmat.Borrow()
	defer scratch.Release()
	b, sigma2 := m*s.K+u.k, q.Under.Sigma2
	gammas, roots, raised := q.Under.PerEntry[b*s.N:][:s.N], scratch.Zeros(s.N), scratch.Indices(s.N)[:0]
	largest := 0.0
	for n, gamma := range gammas {
		if gamma > u.least[n] {
			roots[n], raised = math.Sqrt(gamma-u.least[n]), append(raised, n)
		}
		if gamma > largest {
			largest = gamma
		}
	}
	diagonal := func(n int) float64 { return u.shared.Re[n*u.shared.Stride+n] }
	strong := func(n int) bool { return roots[n]*roots[n]*diagonal(n) > 1 }
	size := len(raised)
	work := scratch.Matrix(size, size+1+s.N)
	x := work.View(0, size+1, size, s.N)
	for i, n := range raised {
		to, row := work.Row(i), x.Row(i)
		row.Scale(roots[n], u.shared.Row(n))
		for j, other := range raised {
			to.Re[j], to.Im[j] = roots[other]*row.Re[other], roots[other]*row.Im[other]
			if strong(other) {
				row.Re[other], row.Im[other] = float64(Bit(i == j)), 0
			}
		}
		to.Re[i]++
		to.Set(size, complex(roots[n]*real(u.b.At(m, n)), -roots[n]*imag(u.b.At(m, n))))
	}
	q.logDetC[b] = u.logDetC0 + cmat.Eliminate(work)
	norms, projected := scratch.Zeros(s.N), scratch.Vector(s.N) // ‖Xₙ‖² and the conjugate of XᴴL⁻¹D·b_V
	cmat.MulH(projected.Matrix(), work.View(0, size, size, 1), x)
	for i := range size {
		x.Row(i).AddAbs2(norms)
	}
	mean, base, leastS := q.Mean.Row(b), u.b.Row(m), 1/(sigma2+largest*s.LambdaMax)
	for n, gamma := range gammas {
		sn, re, im := diagonal(n)-norms[n], base.Re[n]-projected.Re[n], projected.Im[n]-base.Im[n]
		kept := 1 - gamma*sn
		if delta := gamma - u.least[n]; strong(n) {
			sn, kept = (1-norms[n])/delta, (gamma*norms[n]-u.least[n])/delta
			re, im = projected.Re[n]/roots[n], -projected.Im[n]/roots[n]
		}
		// These bounds hold exactly, so they act only where rounding has broken them.
		a := s.Atom[n]
		sn, kept = max(sn, a*leastS), max(kept, sigma2/(sigma2+gamma*a))
		mean.Re[n], mean.Im[n], q.Tau[b*s.N+n] = gamma*re, gamma*im, gamma*kept
		if a > 0 {
			q.Statistic[b*s.N+n] = (re*re + im*im) / (sn * kept)
		}
	}
	q.misfit[b] = s.misfitAtMean(q, b, scratch)
}
