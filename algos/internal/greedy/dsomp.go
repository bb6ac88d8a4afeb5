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

// DSOMP is the double-structured OMP of Wei, Shen and Dai. It keeps the L_C
// strongest columns. In each, every user picks L_Rk rows, and the L_R rows with
// the most votes become common. Every user then picks again from those on.
// One step is one pick in every block, or the vote.
var DSOMP = method.Definition{
	Name: "ds-omp", Title: "DS-OMP", Color: 0xd55e00, Summary: "greedy search that is told the numbers of paths",
	Phases: []method.Phase{{Name: "pick"}}, Start: linear.Start(startDSOMP), Memory: dsompMemory, Direct: true,
}

type dsomp struct {
	linear.Estimate
	paths   model.PathCounts
	columns []int
	rows    [][]int // those picked so far in each block
	support model.Support
}

func startDSOMP(sys *linear.System, in method.Input) (method.Iterate, error) {
	l := in.Paths
	if l.BS < 1 || l.BS > sys.M || l.User < 1 || l.User > sys.N || l.Common < 0 || l.Common > l.User {
		return nil, errors.New("needs the numbers of paths: set bs_paths, ue_paths and common_paths")
	}
	return dsomp{
		Estimate: sys.Zero(linear.PointEstimate, nil), paths: l,
		columns: linear.Largest(sys.ColumnEnergy, l.BS), rows: make([][]int, sys.Blocks()), support: make(model.Support, sys.Entries()),
	}, nil
}

// dsompMemory counts a mean, a support, and lists of up to N picks in each block.
func dsompMemory(s footprint.Size) footprint.Need {
	return footprint.Need{
		Held: s.Gram() + s.PerEntry(1) + s.PerBlock(24), Iteration: s.Mean() + s.PerEntry(1+16) + s.PerBlock(24),
		Work: s.Tasks(s.M, pickMemory(s.Dims, s.N)), Iterations: 2*s.N + 1,
	}
}

// pickMemory returns the scratch of a column in which each user has the given number of picks.
func pickMemory(d model.Dims, picks int) int64 {
	return 3*cmat.Bytes(d.K, d.N) + cmat.Bytes(picks+1, picks+1)
}

func (d dsomp) Step(ctx context.Context, step *method.Step) (method.Iterate, error) {
	sys, voting := d.Sys, step.Iteration == d.paths.User+1
	picked := make([][]int, sys.Blocks())
	q, support := sys.NewPosterior(linear.PointEstimate, nil), make(model.Support, sys.Entries())
	err := parallel.For(footprint.Limit(ctx, pickMemory(sys.Dims, d.paths.User)), len(d.columns), func(task int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		m := d.columns[task]
		rows := picked[m*sys.K:][:sys.K]
		copy(rows, d.rows[m*sys.K:])
		if voting {
			d.vote(sys, rows)
		} else {
			pick(sys, d.Q, m, rows, step.Iteration > d.paths.User, scratch)
		}
		for k := range rows {
			b := m*sys.K + k
			leastSquares(sys, q.Mean.Row(b), b, rows[k])
			for _, n := range rows[k] {
				support[b*sys.N+n] = true
			}
		}
	})
	d.Replace(q, step)
	d.rows, d.support, step.Note = picked, support, ""
	if voting {
		step.Note = "the users voted on the common rows, and start again from those"
	}
	if step.Iteration == 2*d.paths.User-d.paths.Common+1 {
		step.Converge()
	}
	return d, err
}

func (d dsomp) Support() model.Support { return d.support }

func (dsomp) Recycles() {}

func (dsomp) Sentence(_ method.Step, now, _ method.Figures) string {
	return fmt.Sprintf("%s; the %d in the support leave %s dB of the data unexplained.", method.SupportChange(now.Joined, now.Left), now.SupportSize, format.DB(now.Residual))
}

func (d dsomp) Equations(_ method.Step, k, n, m int) []method.Equation {
	return []method.Equation{{Symbols: "pick the n with the largest |Aₙᴴ(y − Aμ)|²/aₙ, then fit by least squares"}, {Symbols: "μₙ", Numbers: "= " + format.Polar(d.Mean(k, n, m))}}
}

func (d dsomp) Reason(_ method.Step, k, n, m int) string {
	if d.support[d.Sys.Index(k, n, m)] {
		return "it was the best match for the data still unexplained, or one of the rows that most users picked"
	}
	return "too few of the other users picked this row for it to count as a common one"
}

// vote replaces each user's rows by the L_R that most users picked.
func (d dsomp) vote(sys *linear.System, rows [][]int) {
	votes := make([]int, sys.N)
	for _, n := range slices.Concat(rows...) {
		votes[n]++
	}
	common := linear.Largest(votes, d.paths.Common)
	for k := range rows {
		rows[k] = common
	}
}

// pick adds to each user's rows the one that maximises |Aₙᴴ(y − Aμ)|²/aₙ. Once
// the fit is exact, all rows tie at zero. A tie earns no vote, but after the vote
// it adds the lowest free row.
func pick(s *linear.System, q *linear.Posterior, m int, rows [][]int, voted bool, scratch *cmat.Scratch) {
	correlation := s.ResidualCorrelation(q, m, scratch)
	for k := range rows {
		for _, n := range rows[k] {
			correlation.Set(k, n, 0)
		}
		best, bestScore := -1, 1e-14*s.Z.Row(m*s.K+k).Norm2()
		for n, a := range s.Atom {
			// The margin settles a tie between parallel atoms for the lower index.
			if score := correlation.Row(k).Abs2(n); score > (1+1e-9)*bestScore*a {
				best, bestScore = n, score/a
			}
		}
		for n := 0; best < 0 && voted; n++ {
			if !slices.Contains(rows[k], n) {
				best = n
			}
		}
		if best >= 0 {
			rows[k] = append(slices.Clip(rows[k]), best)
		}
	}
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
