package coupled

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/parallel"
)

// A solve ends when the ELBO that it could still gain is provably under
// solvedNats, and that bound has fallen to solvedFall of what it was. The second
// test keeps Δ honest near the end, when every start is already close.
const solvedNats, solvedFall = 1, 1e-2

// emptyBatch is the number of blocks with an empty support that share a product, unless one column has more.
const emptyBatch = 12

// solver moves the given blocks of q from the old means towards the solution of (AᴴA + σ²/γ)μ = Aᴴy, by the given
// number of steps or, if that is 0, until they are solved. It also writes their v and T. It returns
// how often it passed over a block, and whether all of them met their goal.
type solver func(ctx context.Context, s *linear.System, q *linear.Posterior, from cmat.Matrix, blocks []int, steps int, scratch *cmat.Scratch) (passes int, solved bool)

// solveMean returns the factorised posterior whose mean the solver finds, in batches of blocks.
// A column with an empty support has one γ, and so a closed form.
func (em *EM) solveMean(ctx context.Context, solve solver, batch, steps int) (*linear.Posterior, error) {
	s, p, q := em.Sys, em.Prior, em.newFactorised()
	q.Statistic = q.Zeros(s)
	var open, closed []int // blocks, and columns
	for m := range s.M {
		if steps == 0 && p.Empty(s, m) {
			closed = append(closed, m)
			continue
		}
		for k := range s.K {
			open = append(open, m*s.K+k)
		}
	}
	batches, groups := slices.Collect(slices.Chunk(open, batch)), slices.Collect(slices.Chunk(closed, max(emptyBatch/s.K, 1)))
	var short atomic.Bool
	var total atomic.Int64
	err := parallel.For(ctx, len(batches)+len(groups), func(task int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		if task >= len(batches) {
			solveEmpty(s, q, groups[task-len(batches)], scratch)
			return
		}
		passes, solved := solve(ctx, s, q, em.Q.Mean, batches[task], steps, scratch)
		if total.Add(int64(passes)); !solved {
			short.Store(true)
		}
	})
	q.Solved, q.Passes = !short.Load(), float64(int(total.Load())+len(closed)*s.K)/float64(s.Blocks())
	return q, err
}

// solveEmpty solves columns with one γ: μ = γ·R and Aᴴ(y − Aμ) = σ²·R, with R = Aᴴ(σ²I + γAAᴴ)⁻¹y.
// The cavity statistic is then Tₙ = |Rₙ|²·(1 + sₙγ)²/sₙ.
func solveEmpty(s *linear.System, q *linear.Posterior, columns []int, scratch *cmat.Scratch) {
	p := q.Under
	all, sharpness, spare := s.SolveEmpty(p, columns, scratch), scratch.Floats(s.N), scratch.Floats(s.N)
	for i, m := range columns {
		v := interference(s, p.Gammas(s, m*s.K, sharpness), p.Sigma2, spare)
		root := math.Sqrt(p.Sigma2 + v)
		cmat.Combine(sharpness, root, s.Ones, p.Outside[m]/root, s.Atom)
		cmat.Multiply(sharpness, sharpness, sharpness)
		cmat.Multiply(sharpness, sharpness, s.InverseAtom)
		for k := range s.K {
			b, r := m*s.K+k, all.Row(i*s.K+k)
			t := q.Statistic[b*s.N:][:s.N]
			q.Interference[b] = v
			q.Mean.Row(b).Scale(p.Outside[m], r)
			r.AddAbs2(t)
			cmat.Multiply(t, t, sharpness)
		}
	}
}
