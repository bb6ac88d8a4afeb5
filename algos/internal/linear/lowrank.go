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
		c.norms, c.placedNorms, c.projected, c.placedProjected = scratch.Floats(s.N), scratch.Floats(s.N), scratch.Vector(s.N), scratch.Vector(s.N)
		for k := range s.K {
			c.solve(q, k)
		}
	})
}

// ExactMemory returns the size of an exact posterior, and the scratch that
// ExactPosterior needs if every entry is in the support.
func ExactMemory(s footprint.Size) (posterior, work int64) {
	return s.Mean() + s.PerEntry(16) + s.PerBlock(16), cmat.Bytes(s.M, s.Rank()) + cmat.Bytes(s.M, s.N) + s.Tasks(s.M, ColumnMemory(s.Dims, s.N))
}

// ColumnMemory returns the scratch of a column with the given number of entries in its support.
func ColumnMemory(d model.Dims, support int) int64 {
	rank, rows := min(d.Q, d.N), min(d.N, support)
	return cmat.Bytes(d.K, rank) + cmat.Bytes(d.K+7, d.N) + cmat.Bytes(rank, d.N) + cmat.Bytes(rows, d.N) + cmat.Bytes(rows, rows+1+d.N)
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

	// B = AᴴC₀⁻¹A is kept with the entries that are in some user's support first, and only in their rows.
	rows     cmat.Matrix
	place    []int     // of entry n in that order
	diagonal []float64 // of B, in the entries' own order
	work     cmat.Matrix
	members  []int

	// Of the latest block: ‖Xₙ‖² and the conjugate of XᴴL⁻¹b_U, and room for them in B's order.
	norms, placedNorms         []float64
	projected, placedProjected cmat.Vector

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
	var logDet cmat.LogSum
	for i, lambda := range s.Lambda {
		variance := p.Sigma2 + p.Outside[m]*lambda
		c.weight[i] = 1 / variance
		logDet.Add(variance)
	}
	c.logDetC0 = logDet.Value() + LogDetIdentity(p.Sigma2, s.Q-rank)
	for k := range s.K {
		c.weighted.Row(k).Weigh(c.weight, s.Z.Row(m*s.K+k))
	}
	cmat.Mul(c.b, c.weighted, s.WConj)
	return c
}

// prepareRows computes the rows of B that the supports need. In B's order they start
// with a Hermitian square, and half of that comes free.
func (c *column) prepareRows() {
	s := c.sys
	if c.prior.Empty(s, c.m) {
		return
	}
	indices := c.scratch.Indices(4 * s.N)
	order := indices[:0:s.N]
	c.place, c.members = indices[s.N:2*s.N], indices[2*s.N:]
	isUsed, largest := c.place, 0
	for k := range s.K {
		members := c.support(k)
		largest = max(largest, len(members))
		for _, n := range members {
			isUsed[n] = 1
		}
	}
	var used int
	for _, wanted := range [...]int{1, 0} {
		used = len(order)
		for n, is := range isUsed {
			if is == wanted {
				order = append(order, n)
			}
		}
	}
	for i, n := range order {
		c.place[n] = i
	}
	root := c.scratch.Matrix(s.W.Rows, s.N)
	for i, weight := range c.weight {
		root.Row(i).Gather(math.Sqrt(weight), s.W.Row(i), order)
	}
	c.rows, c.work = c.scratch.Matrix(used, s.N), c.scratch.Matrix(largest, largest+1+s.N)
	cmat.Gram(c.rows, root)
}

// diagonals returns, as real rows, each column's Bₙₙ = Σᵢ |Wᵢₙ|²/(σ² + γ^Z·λᵢ).
func (s *System) diagonals(p *Prior, scratch *cmat.Scratch) cmat.Matrix {
	weights, all := scratch.Matrix(s.M, s.W.Rows), scratch.Matrix(s.M, s.N)
	weights.Zero()
	for m := range s.M {
		w := weights.Row(m).Re
		cmat.Combine(w, p.Sigma2, s.Ones, p.Outside[m], s.Lambda)
		cmat.Divide(w, s.Ones, w)
	}
	cmat.Mul(all, weights, s.wPower())
	return all
}

// support returns U of user k. The result holds until the next call.
func (c *column) support(k int) []int {
	if c.place == nil {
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
	places := c.members[len(u):][:len(u)]
	for i, n := range u {
		places[i] = c.place[n]
	}
	for i, n := range u {
		to, from := work.Row(i), c.rows.Row(places[i])
		to.Slice(i, len(u)).Gather(c.delta, from, places[i:])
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
	strong, weak := c.members[len(u):len(u)], c.placedNorms // weak is 0 in a strong entry's column, and else 1
	copy(weak, s.Ones)
	for _, n := range u {
		if c.strong(n) {
			strong, weak[c.place[n]] = append(strong, n), 0
		}
	}
	for i, n := range u {
		row := x.Row(i)
		row.Weigh(weak, c.rows.Row(c.place[n]))
		if c.strong(n) {
			row.Re[c.place[n]] = 1
		}
	}
	q.logDetC[b], q.misfit[b] = c.likelihood(k, work)

	r, tau := q.Mean.Row(b), q.Tau[b*s.N:][:s.N]
	if len(u) == 0 {
		clear(c.norms)
		r.Copy(c.b.Row(k))
	} else {
		c.project(work.View(0, len(u), len(u), 1), x)
		cmat.Combine(r.Re, 1, c.b.Row(k).Re, -c.delta, c.projected.Re)
		cmat.Combine(r.Im, 1, c.b.Row(k).Im, c.delta, c.projected.Im)
	}
	for _, n := range strong {
		r.Re[n], r.Im[n] = c.projected.Re[n], -c.projected.Im[n]
	}
	if len(u) == 0 && c.wasEmpty {
		copy(tau, q.Tau[(b-1)*s.N:])
	} else {
		c.variances(tau, b, c.norms, strong)
	}
	c.wasEmpty = len(u) == 0
	statistic := q.Statistic[b*s.N:][:s.N]
	r.AddAbs2(statistic)
	cmat.Multiply(statistic, statistic, c.sharpness)
	r.Weigh(c.gamma, r)
}

// project sets the column's norms and projected, given L⁻¹b_U and X.
func (c *column) project(half, x cmat.Matrix) {
	cmat.MulH(c.placedProjected.Matrix(), half, x)
	clear(c.placedNorms)
	for i := range x.Rows {
		x.Row(i).AddAbs2(c.placedNorms)
	}
	c.projected.Gather(1, c.placedProjected, c.place)
	for n, place := range c.place {
		c.norms[n] = c.placedNorms[place]
	}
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
	// These bounds hold exactly, so they act only where rounding has broken them.
	leastS := 1 / (sigma2 + max(inside, outside)*s.LambdaMax)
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
	cmat.Multiply(sn, sn, kept)
	cmat.Divide(c.sharpness, s.Ones, sn)
	cmat.Multiply(tau, kept, gamma)
}

// SolveEmpty returns R = Aᴴ(σ²I + γAAᴴ)⁻¹y for the blocks of a column with an empty support, whose means are γ·R.
func (s *System) SolveEmpty(p *Prior, m int, scratch *cmat.Scratch) cmat.Matrix {
	return s.newColumn(p, m, scratch).b
}
