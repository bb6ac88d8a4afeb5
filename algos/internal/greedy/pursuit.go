// Package greedy holds the estimators that pick the support one entry at a time.
package greedy

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"rislab/algos/format"
	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

var picking = []method.Phase{{Name: "pick"}}

// pursuit is what the greedy estimators share: the rows picked so far, and the least squares fit on them.
type pursuit struct {
	linear.Estimate
	paths   model.PathCounts
	columns []int   // those in which any user looks for rows
	rows    [][]int // those picked so far in each block
	support model.Support
}

// newPursuit starts with no rows, in the L_C columns that have the most energy over all users.
func newPursuit(sys *linear.System, l model.PathCounts) (pursuit, error) {
	if l.Common < 0 || l.Common > l.User {
		return pursuit{}, errors.New("needs common_paths to be from 0 to ue_paths")
	}
	return pursuit{
		Estimate: sys.Zero(linear.PointEstimate, nil), paths: l,
		columns: linear.Largest(sys.ColumnEnergy, l.BS), rows: make([][]int, sys.Blocks()), support: make(model.Support, sys.Entries()),
	}, nil
}

// pursuitMemory counts a mean, a support, and lists of up to N picks in each block.
func pursuitMemory(s footprint.Size, iterations int) footprint.Need {
	return footprint.Need{
		Held: s.Gram() + s.PerEntry(1) + s.PerBlock(24), Iteration: s.Mean() + s.PerEntry(1+16) + s.PerBlock(24),
		Work: s.Tasks(s.M, pickMemory(s.Dims, s.N)), Iterations: iterations,
	}
}

// pickMemory returns the scratch of a column in which each user has the given number of picks.
func pickMemory(d model.Dims, picks int) int64 {
	return 3*cmat.Bytes(d.K, d.N) + cmat.Bytes(picks+1, picks+1)
}

// refit lets choose replace each user's rows in each column, and fits the blocks on those.
func (p *pursuit) refit(ctx context.Context, step *method.Step, choose func(m int, rows [][]int, scratch *cmat.Scratch)) error {
	sys, picked := p.Sys, slices.Clone(p.rows)
	q, support := sys.NewPosterior(linear.PointEstimate, nil), make(model.Support, sys.Entries())
	err := parallel.For(footprint.Limit(ctx, pickMemory(sys.Dims, p.paths.User)), len(p.columns), func(task int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		m := p.columns[task]
		choose(m, picked[m*sys.K:][:sys.K], scratch)
		for b := m * sys.K; b < (m+1)*sys.K; b++ {
			leastSquares(sys, q.Mean.Row(b), b, picked[b])
			for _, n := range picked[b] {
				support[b*sys.N+n] = true
			}
		}
	})
	p.Replace(q, step)
	p.rows, p.support = picked, support
	return err
}

func (p pursuit) Support() model.Support { return p.support }

func (pursuit) Recycles() {}

func (pursuit) Sentence(_ method.Step, now, _ method.Figures) string {
	return fmt.Sprintf("%s; the %d in the support leave %s dB of the data unexplained.", method.SupportChange(now.Joined, now.Left), now.SupportSize, format.DB(now.Residual))
}

func (p pursuit) Equations(_ method.Step, k, n, m int) []method.Equation {
	return []method.Equation{{Symbols: "pick the n with the largest |Aₙᴴ(y − Aμ)|²/aₙ, then fit by least squares"}, {Symbols: "μₙ", Numbers: "= " + format.Polar(p.Mean(k, n, m))}}
}

// tieMargin settles a tie between parallel atoms for the lower index.
const tieMargin = 1 + 1e-9

// pick returns block b's rows with the one that maximises |Aₙᴴ(y − Aμ)|²/aₙ, given those correlations, which it
// overwrites. Once the fit is exact, all rows tie at zero: then it adds the lowest free row if it must fill, and else none.
func pick(s *linear.System, b int, correlation cmat.Vector, rows []int, fill bool) []int {
	for _, n := range rows {
		correlation.Set(n, 0)
	}
	best, bestScore := -1, 1e-14*s.Z.Row(b).Norm2()
	for n, a := range s.Atom {
		if score := correlation.Abs2(n); score > tieMargin*bestScore*a {
			best, bestScore = n, score/a
		}
	}
	for n := 0; best < 0 && fill; n++ {
		if !slices.Contains(rows, n) {
			best = n
		}
	}
	if best < 0 {
		return rows
	}
	return append(slices.Clip(rows), best)
}

// leastSquares fits block b on the given rows. A ridge at the level of rounding
// picks the solution of least norm when the atoms are dependent.
func leastSquares(s *linear.System, mean cmat.Vector, b int, rows []int) {
	scratch := cmat.Borrow()
	defer scratch.Release()
	size, gramT := len(rows), s.GramT()
	work, x := scratch.Matrix(size, size+1), scratch.Vector(size)
	for i, n := range rows {
		to, from := work.Row(i), gramT.Row(n)
		for j := i; j < size; j++ {
			to.Re[j], to.Im[j] = from.Re[rows[j]], -from.Im[rows[j]]
		}
		to.Re[i] += 1e-12 * s.LambdaMax
		to.Set(size, s.Correlation.At(b, n))
	}
	cmat.Eliminate(work)
	for i := range size {
		x.Set(i, work.At(i, size))
	}
	cmat.BackSubstitute(work, x)
	for i, n := range rows {
		mean.Set(n, x.At(i))
	}
}
