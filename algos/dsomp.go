package algos

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

// dsomp is the double-structured OMP of Wei, Shen and Dai. It keeps the L_C
// strongest columns. In each, every user picks L_Rk rows, and the L_R rows with
// the most votes become common. Every user then picks again from those on.
// One step is one pick in every block, or the vote.
type dsomp struct {
	paths   model.PathCounts
	columns []int
}

// picks are the rows chosen so far in each block.
type picks struct{ rows [][]int }

func newDSOMP(sys *system, in Input) (method, error) {
	l := in.Paths
	if l.BS < 1 || l.BS > sys.M || l.User < 1 || l.User > sys.N || l.Common < 0 || l.Common > l.User {
		return nil, errors.New("needs the numbers of paths: set bs_paths, ue_paths and common_paths")
	}
	return dsomp{l, largest(sys.columnEnergy, l.BS)}, nil
}

// dsompMemory counts a mean, a support, and lists of up to N picks in each block.
func dsompMemory(s footprint.Size) footprint.Need {
	return footprint.Need{
		Held: s.Gram(), Iteration: s.Mean() + s.PerEntry(1+16) + s.PerBlock(24),
		Work: s.Tasks(s.M, pickMemory(s.Dims, s.N)), Iterations: 2*s.N + 1,
	}
}

// pickMemory returns the scratch of a column in which each user has the given number of picks.
func pickMemory(d model.Dims, picks int) int64 {
	return 3*cmat.Bytes(d.K, d.N) + cmat.Bytes(picks+1, picks+1)
}

// largest returns the indices of the count largest values; ties go to the lower index.
func largest[T cmp.Ordered](values []T, count int) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(values[b], values[a]) })
	return order[:count]
}

func (dsomp) phases(*State) []Phase { return []Phase{Pick} }

func (dsomp) start(s *State) {
	s.q = s.sys.newPosterior(point, nil)
	s.pending = &prior{support: make(model.Support, s.sys.entries())}
	s.greedy = &picks{make([][]int, s.sys.blocks())}
}

func (d dsomp) advance(ctx context.Context, s *State) error {
	sys, voting := s.sys, s.Iteration == d.paths.User+1
	next := &picks{make([][]int, sys.blocks())}
	q, support := sys.newPosterior(point, nil), make(model.Support, sys.entries())
	err := parallel.For(footprint.Limit(ctx, pickMemory(sys.Dims, d.paths.User)), len(d.columns), func(task int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		m := d.columns[task]
		rows := next.rows[m*sys.K:][:sys.K]
		copy(rows, s.greedy.rows[m*sys.K:])
		if voting {
			d.vote(sys, rows)
		} else {
			sys.pick(s.q, m, rows, s.Iteration > d.paths.User, scratch)
		}
		for k := range rows {
			b := m*sys.K + k
			sys.leastSquares(q.mean.Row(b), b, rows[k])
			for _, n := range rows[k] {
				support[b*sys.N+n] = true
			}
		}
	})
	s.setPosterior(q)
	s.greedy, s.pending, s.Note = next, &prior{support: support}, ""
	if voting {
		s.Note = "the users voted on the common rows, and start again from those"
	}
	if s.Iteration == 2*d.paths.User-d.paths.Common+1 {
		s.Stop = Converged
	}
	return err
}

// vote replaces each user's rows by the L_R that most users picked.
func (d dsomp) vote(sys *system, rows [][]int) {
	votes := make([]int, sys.N)
	for _, n := range slices.Concat(rows...) {
		votes[n]++
	}
	common := largest(votes, d.paths.Common)
	for k := range rows {
		rows[k] = common
	}
}

// pick adds to each user's rows the one that maximises |Aₙᴴ(y − Aμ)|²/aₙ. Once
// the fit is exact, all rows tie at zero. A tie earns no vote, but after the vote
// it adds the lowest free row.
func (s *system) pick(q *posterior, m int, rows [][]int, voted bool, scratch *cmat.Scratch) {
	pull := s.pull(q, m, scratch)
	for k := range rows {
		for _, n := range rows[k] {
			pull.Set(k, n, 0)
		}
		best, bestScore := -1, 1e-14*s.z.Row(m*s.K+k).Norm2()
		for n, a := range s.atom {
			// The margin settles a tie between parallel atoms for the lower index.
			if score := pull.Row(k).Abs2(n); score > (1+1e-9)*bestScore*a {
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
func (s *system) leastSquares(mean cmat.Vector, b int, rows []int) {
	scratch := cmat.Borrow()
	defer scratch.Release()
	size, gramT := len(rows), s.gramT()
	work, x := scratch.Matrix(size, size+1), scratch.Vector(size)
	for i, n := range rows {
		to, from := work.Row(i), gramT.Row(n)
		for j := i; j < size; j++ {
			to.Re[j], to.Im[j] = from.Re[rows[j]], -from.Im[rows[j]]
		}
		to.Re[i] += 1e-12 * s.lambdaMax
		to.Set(size, s.correlation.At(b, n))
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
