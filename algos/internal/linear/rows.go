package linear

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

// rowPosterior returns the exact posterior under a prior whose variances are mostly equal along each user's rows.
// With gₙ the γ of row n outside the support, a user's M blocks share C₀ = σ²I + A·diag(g)·Aᴴ. A block adds
// δₙ = γₙ − gₙ on a few entries V, so it costs one |V|×|V| factorisation, as in ExactPosterior.
func (s *System) rowPosterior(ctx context.Context, p *Prior) (*Posterior, error) {
	q := s.NewPosterior(Exact, p)
	q.Statistic, q.misfit = q.Zeros(s), nil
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
	return cmat.Bytes(d.N, rank) + cmat.Bytes(rank, rank+d.N+d.M) + cmat.Bytes(d.N+d.M+5, d.N) + cmat.Bytes(d.N, 2*d.N+1)
}

// user is the work that one user's blocks share.
type user struct {
	sys         *System
	k           int
	base        []float64 // g
	largestBase float64
	logDetC0    float64
	shared      cmat.Matrix // B = AᴴC₀⁻¹A
	diagonal    []float64   // of B
	b           cmat.Matrix // the conjugate of AᴴC₀⁻¹y, a row for each column
}

// deepestDrop bounds gₙ/γₙ. Taking variance away from C₀ loses that factor in accuracy.
const deepestDrop = 1e4

// baseVariances returns user k's g. Any g gives the same posterior, so a row that drops too far takes its least γ.
func (s *System) baseVariances(p *Prior, k int) []float64 {
	base := slices.Clone(p.PerEntry[k*s.N:][:s.N])
	least := slices.Clone(base)
	for m := range s.M {
		first := s.Index(k, 0, m)
		for n, gamma := range p.PerEntry[first:][:s.N] {
			if least[n] = min(least[n], gamma); !p.Support[first+n] {
				base[n] = gamma
			}
		}
	}
	for n := range base {
		if base[n] > deepestDrop*least[n] {
			base[n] = least[n]
		}
	}
	return base
}

// differing returns the n with γₙ > gₙ, how many those are, and after them the n with γₙ < gₙ.
func (u user) differing(gammas []float64, scratch *cmat.Scratch) (all []int, raised int) {
	all = scratch.Indices(len(gammas))[:0]
	for n, gamma := range gammas {
		if gamma > u.base[n] {
			all = append(all, n)
		}
	}
	raised = len(all)
	for n, gamma := range gammas {
		if gamma < u.base[n] {
			all = append(all, n)
		}
	}
	return all, raised
}

// eliminateSigned is cmat.Eliminate for H = L·J·Lᴴ, where J has the given number of ones and then minus ones. It returns ln |det H|.
func eliminateSigned(work cmat.Matrix, positive int) float64 {
	logDet, negative := cmat.Eliminate(work.Band(0, positive)), work.Rows-positive
	if negative == 0 {
		return logDet
	}
	rest := work.View(positive, positive, negative, work.Cols-positive)
	if positive > 0 {
		cmat.AddMulH(rest, -1, work.View(0, positive, positive, negative), work.View(0, positive, positive, rest.Cols))
	}
	for i := range negative {
		square := rest.Row(i).Slice(0, negative)
		square.Scale(-1, square)
	}
	return logDet + cmat.Eliminate(rest)
}

func (s *System) newUser(p *Prior, k int, scratch *cmat.Scratch) user {
	rank := s.W.Rows
	u := user{sys: s, k: k, base: s.baseVariances(p, k), shared: scratch.Matrix(s.N, s.N), b: scratch.Matrix(s.M, s.N)}
	root, work := scratch.Matrix(s.N, rank), scratch.Matrix(rank, rank+s.N+s.M)
	for n, gamma := range u.base {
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
	u.largestBase, u.diagonal = floats.Max(u.base), scratch.Floats(s.N)
	for n := range u.diagonal {
		u.diagonal[n] = real(u.shared.At(n, n))
	}
	return u
}

// solve writes the user's block of column m. With D = √|δ|, J = sign δ, J + D·B_VV·D = LJLᴴ and X = L⁻¹D·B_{V,:},
//
//	Sₙ = Bₙₙ − XₙᴴJXₙ,   R = b − XᴴJL⁻¹D·b_V.
//
// Those cancel for a strong entry of V. There a unit vector takes the place of its column of D·B, and with P = (LJLᴴ)⁻¹
//
//	Sₙ = (1 − Pₙₙ)/δₙ,   1 − γₙSₙ = (γₙPₙₙ − gₙ)/δₙ,   Rₙ = (P·D·b_V)ₙ/√δₙ.
func (u user) solve(q *Posterior, m int) {
	s, scratch := u.sys, cmat.Borrow()
	defer scratch.Release()
	b, sigma2 := m*s.K+u.k, q.Under.Sigma2
	gammas, roots := q.Under.PerEntry[b*s.N:][:s.N], scratch.Zeros(s.N)
	members, raised := u.differing(gammas, scratch)
	for _, n := range members {
		roots[n] = math.Sqrt(math.Abs(gammas[n] - u.base[n]))
	}
	weak := scratch.Floats(s.N) // 0 for a strong entry, and else 1
	copy(weak, s.Ones)
	for _, n := range members {
		if (gammas[n]-u.base[n])*u.diagonal[n] > 1 {
			weak[n] = 0
		}
	}
	size := len(members)
	work := scratch.Matrix(size, size+1+s.N)
	x := work.View(0, size+1, size, s.N)
	for i, n := range members {
		to, row := work.Row(i), x.Row(i)
		row.Scale(roots[n], u.shared.Row(n))
		for j, other := range members[i:] {
			to.Re[i+j], to.Im[i+j] = roots[other]*row.Re[other], roots[other]*row.Im[other]
		}
		row.Weigh(weak, row)
		row.Re[n] += 1 - weak[n]
		to.Re[i] += math.Copysign(1, gammas[n]-u.base[n])
		to.Set(size, complex(roots[n]*real(u.b.At(m, n)), -roots[n]*imag(u.b.At(m, n))))
	}
	q.logDetC[b] = u.logDetC0 + eliminateSigned(work, raised)
	norms, lowered, projected := scratch.Zeros(s.N), scratch.Zeros(s.N), scratch.Vector(s.N) // XₙᴴJXₙ, its negative part, and the conjugate of XᴴJL⁻¹D·b_V
	for i := range size {
		if i < raised {
			x.Row(i).AddAbs2(norms)
		} else {
			x.Row(i).AddAbs2(lowered)
			work.Set(i, size, -work.At(i, size))
		}
	}
	cmat.Combine(norms, 1, norms, -1, lowered)
	cmat.MulH(projected.Matrix(), work.View(0, size, size, 1), x)
	r, tau, statistic := q.Mean.Row(b), q.Tau[b*s.N:][:s.N], q.Statistic[b*s.N:][:s.N]
	sn, kept := lowered, tau // Sₙ and 1 − γₙSₙ
	cmat.Combine(r.Re, 1, u.b.Row(m).Re, -1, projected.Re)
	cmat.Combine(r.Im, 1, projected.Im, -1, u.b.Row(m).Im)
	cmat.Combine(sn, 1, u.diagonal, -1, norms)
	cmat.Multiply(kept, gammas, sn)
	cmat.Combine(kept, 1, s.Ones, -1, kept)
	largest := u.largestBase
	for _, n := range members {
		if largest = max(largest, gammas[n]); weak[n] == 0 {
			delta := gammas[n] - u.base[n]
			sn[n], kept[n] = (1-norms[n])/delta, (gammas[n]*norms[n]-u.base[n])/delta
			r.Re[n], r.Im[n] = projected.Re[n]/roots[n], -projected.Im[n]/roots[n]
		}
	}
	s.keepInBounds(sn, kept, gammas, largest, sigma2)
	cmat.Multiply(sn, sn, kept)
	r.AddAbs2(statistic)
	cmat.Divide(statistic, statistic, sn)
	cmat.Multiply(tau, kept, gammas)
	r.Weigh(gammas, r)
}
