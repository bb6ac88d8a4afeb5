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

// ExactPosterior returns the posterior under a coupled prior. With
// C = σ²I + A·diag(γ)·Aᴴ, Sₙ = AₙᴴC⁻¹Aₙ and Rₙ = AₙᴴC⁻¹y:
//
//	μₙ = γₙRₙ,   τₙ = γₙ(1 − γₙSₙ),   Tₙ = |Rₙ|²/(Sₙ(1 − γₙSₙ)).
//
// C is C₀ = σ²I + γ^Z·AAᴴ, which is diagonal in the system's basis, plus a term
// of rank |U|. So a block costs one |U|×|U| factorisation, and an empty one none.
func (s *System) ExactPosterior(ctx context.Context, p *Prior) (*Posterior, error) {
	return s.ExactPosteriorIn(ctx, p, func(int) bool { return true })
}

// ExactPosteriorIn is ExactPosterior in the wanted columns. It leaves zeros in the others.
func (s *System) ExactPosteriorIn(ctx context.Context, p *Prior, wanted func(m int) bool) (*Posterior, error) {
	q := s.NewPosterior(Exact, p)
	q.Statistic = q.Zeros(s)
	shared := cmat.Borrow()
	defer shared.Release()
	diagonals := s.diagonals(p, shared)
	return q, parallel.For(s.roomForColumns(ctx, p), s.M, func(m int) {
		if !wanted(m) {
			return
		}
		scratch := cmat.Borrow()
		defer scratch.Release()
		c := s.newColumn(p, m, scratch)
		c.prepareRows()
		c.diagonal, c.gamma, c.sharpness = diagonals.Row(m).Re, scratch.Floats(s.N), scratch.Floats(s.N)
		c.norms, c.projected = scratch.Floats(s.N), scratch.Vector(s.N)
		for k := range s.K {
			c.solve(q, k)
		}
	})
}

// ExactMemory returns the size of an exact posterior, and the scratch that
// ExactPosterior needs if every entry is in the support.
func ExactMemory(s footprint.Size) (posterior, work int64) {
	return s.Mean() + s.PerEntry(16) + s.PerBlock(16), cmat.Bytes(s.M, s.Rank()) + cmat.Bytes(s.M, s.N+8) + s.Tasks(s.M, ColumnMemory(s.Dims, s.N))
}

// ColumnMemory returns the scratch of a column with the given number of entries in its support.
func ColumnMemory(d model.Dims, support int) int64 {
	rank, rows := min(d.Q, d.N), min(d.N, support+support/4+1) // prepareRows takes all rows once it needs four fifths
	return 2*cmat.Bytes(d.K, rank+8) + cmat.Bytes(d.K+6, d.N) + cmat.Bytes(rows, rank+16) + cmat.Bytes(rank, d.N) + cmat.Bytes(rows, d.N) + cmat.Bytes(rows, rows+1+d.N)
}

// roomForColumns returns a context with no more cores than the prior's fullest column leaves room for.
func (s *System) roomForColumns(ctx context.Context, p *Prior) context.Context {
	if !footprint.Crowded(ctx, ColumnMemory(s.Dims, s.N)) {
		return ctx
	}
	fullest := 0
	for column := range slices.Chunk(p.Support, s.K*s.N) {
		fullest = max(fullest, column.Size())
	}
	return footprint.Limit(ctx, ColumnMemory(s.Dims, fullest))
}

// column is the work that the K blocks of one column share under a coupled prior.
type column struct {
	sys     *System
	prior   *Prior
	m       int
	scratch *cmat.Scratch

	delta    float64     // δ = γ^NZ − γ^Z
	weight   []float64   // the diagonal of C₀⁻¹
	logDetC0 float64     // ln det C₀
	weighted cmat.Matrix // C₀⁻¹y, a row for each user
	b        cmat.Matrix // AᴴC₀⁻¹y, a row for each user

	rows     cmat.Matrix // the rows of B = AᴴC₀⁻¹A that are in some user's support
	rowOf    []int       // where row n of B is in rows, from 1
	diagonal []float64   // of B
	work     cmat.Matrix
	members  []int

	// Of the latest block: ‖Xₙ‖², and the conjugate of XᴴL⁻¹b_U.
	norms     []float64
	projected cmat.Vector
	// Also its γₙ, and 1/(Sₙ(1 − γₙSₙ)). The next needs no new ones if both supports are empty.
	gamma, sharpness []float64
	wasEmpty         bool
}

func (s *System) newColumn(p *Prior, m int, scratch *cmat.Scratch) *column {
	rank := s.W.Rows
	c := &column{
		sys: s, prior: p, m: m, scratch: scratch, delta: p.Inside[m] - p.Outside[m],
		weight: scratch.Floats(rank), weighted: scratch.Matrix(s.K, rank), b: scratch.Matrix(s.K, s.N),
	}
	s.weigh(c.weight, p, m)
	var logDet cmat.LogSum
	for _, lambda := range s.Lambda {
		logDet.Add(p.Sigma2 + p.Outside[m]*lambda)
	}
	c.logDetC0 = logDet.Value() + LogDetIdentity(p.Sigma2, s.Q-rank)
	for k := range s.K {
		c.weighted.Row(k).Weigh(c.weight, s.Z.Row(m*s.K+k))
	}
	cmat.MulPacked(c.b, c.weighted, s.PackedWConj(), scratch)
	return c
}

// prepareRows computes the rows of B that the supports need.
func (c *column) prepareRows() {
	s := c.sys
	if c.prior.Empty(s, c.m) {
		return
	}
	indices := c.scratch.Indices(3 * s.N)
	c.rowOf, c.members = indices[:s.N], indices[s.N:]
	used, largest := 0, 0
	for k := range s.K {
		members := c.support(k)
		largest = max(largest, len(members))
		for _, n := range members {
			if c.rowOf[n] == 0 {
				used++
				c.rowOf[n] = used
			}
		}
	}
	c.work = c.scratch.Matrix(largest, largest+1+s.N)
	if 5*used > 4*s.N {
		// Half of the Hermitian matrix is then less work than those rows.
		root := c.scratch.Matrix(s.W.Rows, s.N)
		for i, weight := range c.weight {
			root.Row(i).Scale(math.Sqrt(weight), s.W.Row(i))
		}
		c.rows = c.scratch.Matrix(s.N, s.N)
		cmat.Gram(c.rows, root)
		for n := range c.rowOf {
			c.rowOf[n] = n + 1
		}
		return
	}
	atoms := c.scratch.Matrix(used, s.W.Rows)
	for n, place := range c.rowOf {
		if place > 0 {
			atoms.Row(place-1).Weigh(c.weight, s.WH.Row(n))
		}
	}
	c.rows = c.scratch.Matrix(used, s.N)
	cmat.MulPacked(c.rows, atoms, s.packedW(), c.scratch)
}

// row returns row n of B, which must be in some user's support.
func (c *column) row(n int) cmat.Vector { return c.rows.Row(c.rowOf[n] - 1) }

// diagonals returns, as real rows, each column's Bₙₙ = Σᵢ |Wᵢₙ|²/(σ² + γ^Z·λᵢ).
func (s *System) diagonals(p *Prior, scratch *cmat.Scratch) cmat.Matrix {
	weights, all := scratch.Matrix(s.M, s.W.Rows), scratch.Matrix(s.M, s.N)
	weights.Zero()
	for m := range s.M {
		s.weigh(weights.Row(m).Re, p, m)
	}
	cmat.MulPacked(all, weights, s.wPower(), scratch)
	return all
}

// support returns U of user k. The result holds until the next call.
func (c *column) support(k int) []int {
	if c.rowOf == nil {
		return nil
	}
	size := 0
	for n, in := range c.prior.Support[c.sys.Index(k, 0, c.m):][:c.sys.N] {
		c.members[size] = n
		size += int(Bit(in))
	}
	return c.members[:size]
}

// system writes [I + δ·B_UU | b_U] to the work matrix, with room for more
// right-hand sides.
func (c *column) system(k int, u []int, more int) cmat.Matrix {
	work := c.work.View(0, 0, len(u), len(u)+1+more)
	for i, n := range u {
		to := work.Row(i)
		to.Slice(i, len(u)).Gather(c.delta, c.row(n), u[i:])
		to.Re[i]++
		to.Set(len(u), c.b.At(k, n))
	}
	return work
}

// likelihood factorises the work matrix, I + δ·B_UU = LLᴴ, and returns
//
//	ln det C = ln det C₀ + ln det LLᴴ,   yᴴC⁻¹y = yᴴC₀⁻¹y − δ‖L⁻¹b_U‖².
func (c *column) likelihood(k int, work cmat.Matrix) (logDetC, misfit float64) {
	b := c.m*c.sys.K + k
	logDetC = c.logDetC0 + cmat.Eliminate(work)
	misfit = c.weighted.Row(k).RealDot(c.sys.Z.Row(b)) + c.sys.beyond[b]/c.prior.Sigma2
	for i := range work.Rows {
		misfit -= c.delta * work.Row(i).Abs2(work.Rows)
	}
	return logDetC, misfit
}

// strong reports whether the update of a support entry would cancel. Such an
// entry is read from P = (I + δ·B_UU)⁻¹ instead.
func (c *column) strong(n int) bool { return c.delta*c.diagonal[n] > 1 }

// solve writes user k's block of q. With X = L⁻¹B_{U,:}, Woodbury's identity gives
//
//	Sₙ = Bₙₙ − δ‖Xₙ‖²,   R = b − δ·XᴴL⁻¹b_U.
//
// For a strong entry, a unit vector takes the place of its column of B, and
//
//	Sₙ = (1 − Pₙₙ)/δ,   1 − γₙSₙ = (γ^NZ·Pₙₙ − γ^Z)/δ,   Rₙ = (P·b_U)ₙ.
func (c *column) solve(q *Posterior, k int) {
	s, u := c.sys, c.support(k)
	b := c.m*s.K + k
	work := c.system(k, u, s.N)
	x := work.View(0, len(u)+1, len(u), s.N)
	strong, weak := c.members[len(u):len(u)], c.norms // weak is 0 for a strong entry, and else 1
	copy(weak, s.Ones)
	for _, n := range u {
		if c.strong(n) {
			strong, weak[n] = append(strong, n), 0
		}
	}
	for i, n := range u {
		row := x.Row(i)
		if row.Weigh(weak, c.row(n)); c.strong(n) {
			row.Re[n] = 1
		}
	}
	q.logDetC[b], q.misfit[b] = c.likelihood(k, work)

	r, tau, norms, projected := q.Mean.Row(b), q.Tau[b*s.N:][:s.N], c.norms, c.projected
	clear(norms)
	for i := range u {
		x.Row(i).AddAbs2(norms)
	}
	cmat.MulH(projected.Matrix(), work.View(0, len(u), len(u), 1), x)
	cmat.Combine(r.Re, 1, c.b.Row(k).Re, -c.delta, projected.Re)
	cmat.Combine(r.Im, 1, c.b.Row(k).Im, c.delta, projected.Im)
	for _, n := range strong {
		r.Re[n], r.Im[n] = projected.Re[n], -projected.Im[n]
	}
	if len(u) == 0 && c.wasEmpty {
		copy(tau, q.Tau[(b-1)*s.N:])
	} else {
		c.variances(tau, b, norms, strong)
	}
	c.wasEmpty = len(u) == 0
	statistic := q.Statistic[b*s.N:][:s.N]
	r.AddAbs2(statistic)
	cmat.Multiply(statistic, statistic, c.sharpness)
	r.Weigh(c.gamma, r)
}

// variances sets τₙ = γₙ(1 − γₙSₙ) for block b, and the column's gamma and sharpness.
func (c *column) variances(tau []float64, b int, norms []float64, strong []int) {
	s, gamma := c.sys, c.prior.Gammas(c.sys, b, c.gamma)
	inside, outside, sigma2 := c.prior.Inside[c.m], c.prior.Outside[c.m], c.prior.Sigma2
	sn, kept := c.sharpness, tau
	cmat.Combine(sn, 1, c.diagonal, -c.delta, norms)
	cmat.Multiply(kept, gamma, sn)
	cmat.Combine(kept, 1, s.Ones, -1, kept)
	for _, n := range strong {
		sn[n], kept[n] = (1-norms[n])/c.delta, (inside*norms[n]-outside)/c.delta
	}
	s.keepInBounds(sn, kept, gamma, max(inside, outside), sigma2)
	cmat.Multiply(sn, sn, kept)
	cmat.Divide(c.sharpness, s.Ones, sn)
	cmat.Multiply(tau, kept, gamma)
}

// keepInBounds raises Sₙ and 1 − γₙSₙ to their least values, given a bound on γ. Those hold exactly, so this acts only where rounding has broken them.
func (s *System) keepInBounds(sn, kept, gamma []float64, largest, sigma2 float64) {
	leastS := 1 / (sigma2 + largest*s.LambdaMax)
	for n, a := range s.Atom {
		if sn[n] < a*leastS {
			sn[n] = a * leastS
		}
		if kept[n]*(sigma2+gamma[n]*a) < sigma2 {
			kept[n] = sigma2 / (sigma2 + gamma[n]*a)
		}
		if a == 0 {
			sn[n] = 1 // Rₙ is 0, and so is T
		}
	}
}

// SolveEmpty returns R = Aᴴ(σ²I + γAAᴴ)⁻¹y for the blocks of some columns with an empty support, whose means are γ·R.
func (s *System) SolveEmpty(p *Prior, columns []int, scratch *cmat.Scratch) cmat.Matrix {
	weight, weighted, r := scratch.Floats(s.W.Rows), scratch.Matrix(len(columns)*s.K, s.W.Rows), scratch.Matrix(len(columns)*s.K, s.N)
	for i, m := range columns {
		s.weigh(weight, p, m)
		for k := range s.K {
			weighted.Row(i*s.K+k).Weigh(weight, s.Z.Row(m*s.K+k))
		}
	}
	cmat.MulPacked(r, weighted, s.PackedWConj(), scratch)
	return r
}

// weigh sets the diagonal of column m's C₀⁻¹, 1/(σ² + γ^Z·λᵢ).
func (s *System) weigh(weight []float64, p *Prior, m int) {
	cmat.Combine(weight, p.Sigma2, s.Ones, p.Outside[m], s.Lambda)
	cmat.Divide(weight, s.Ones, weight)
}
