package greedy

// TS-OMP is the three-step OMP that Nakul, Rajoriya and Budhiraja review. It uses what DS-OMP does not: a user's active
// columns have one support, each moved by a shift that is the same for all users. Our reading of the three steps is
//
//  1. keep the L_C columns with the most energy over all users,
//  2. find each one's shift (align), and
//  3. for each user, pick L_Rk rows for all the aligned columns together (pickTogether).

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rislab/algos/format"
	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

// TSOMP is three-step orthogonal matching pursuit. Its first iteration finds the shifts, and each later one is a pick.
var TSOMP = method.Definition{
	Name: "ts-omp", Title: "TS-OMP", Color: 0x990011, Summary: "greedy search in aligned columns, told the path counts",
	Family: method.FamilyGreedy, Requires: []method.Requirement{method.PathCounts, method.SurfaceShape},
	Phases: picking, Start: linear.Start(startTSOMP), Memory: tsompMemory, Direct: true,
}

var aligning = []method.Phase{{Name: "shift"}}

type tsomp struct {
	pursuit
	ris    model.Shape
	shifts []int // of each column; nil until they are found
}

func startTSOMP(sys *linear.System, in method.Input) (method.Iterate, error) {
	in.Paths.Common = 0 // not used, and so not needed
	p, err := newPursuit(sys, in.Paths)
	return tsomp{pursuit: p, ris: in.Problem.RIS}, err
}

// Phases implements method.Reorders.
func (t tsomp) Phases(method.Rules) []method.Phase {
	if t.shifts == nil {
		return aligning
	}
	return picking
}

func (t tsomp) Step(ctx context.Context, step *method.Step) (method.Iterate, error) {
	var err error
	if t.shifts == nil {
		t.shifts, err = t.align(ctx)
		return t, err
	}
	err = t.pickTogether(ctx, step)
	if step.Iteration == t.paths.User+1 {
		step.Converge()
	}
	return t, err
}

// align gives each column, from the strongest on, the 2-D cyclic shift that best matches the columns before it:
//
//	pₖₘ(n) = |Aₙᴴyₖₘ|²/aₙ less its mean over n,   sₘ = argmax Σₖ Σₙ Pₖ(n)·pₖₘ(n + s),   Pₖ(n) ← Pₖ(n) + pₖₘ(n + sₘ).
func (t tsomp) align(ctx context.Context) ([]int, error) {
	sys, rows, cols := t.Sys, t.ris.Rows, t.ris.Cols
	// p is tiled twice each way and P is padded to the same width, so that a shift is an offset into p.
	span := (2*rows - 1) * cols
	sums, tiled := make([]float64, sys.K*2*sys.N), make([]float64, sys.K*4*sys.N)
	offset := func(n int) int { return n/cols*2*cols + n%cols }
	shifts, scores, profile := make([]int, sys.M), make([]float64, sys.N), make([]float64, sys.N)
	for _, m := range t.columns {
		for k := range sys.K {
			matches(sys, sys.Correlation.Row(m*sys.K+k), profile)
			floats.AddConst(-floats.Sum(profile)/float64(sys.N), profile)
			for row := range 4 * rows {
				copy(tiled[k*4*sys.N+row*cols:], profile[row/2%rows*cols:][:cols])
			}
		}
		err := parallel.For(ctx, rows, func(row int) {
			for shift := row * cols; shift < (row+1)*cols; shift++ {
				scores[shift] = 0
				for k := range sys.K {
					scores[shift] += cmat.Dot(sums[k*2*sys.N:][:span], tiled[k*4*sys.N+offset(shift):][:span])
				}
			}
		})
		if err != nil {
			return nil, err
		}
		shifts[m] = best(scores, nil)
		for k := range sys.K {
			for n := range sys.N {
				sums[k*2*sys.N+offset(n)] += tiled[k*4*sys.N+offset(n)+offset(shifts[m])]
			}
		}
	}
	return shifts, nil
}

// pickTogether adds one row for each user, at its shifted place in every column, and fits each block by least squares:
//
//	n = argmax Σₘ |Aⱼᴴ(yₖₘ − Aμₖₘ)|²/aⱼ with j = n + sₘ,   Uₖₘ ← Uₖₘ ∪ {n + sₘ},   μ_U = A_U⁺·y.
func (t *tsomp) pickTogether(ctx context.Context, step *method.Step) error {
	sys, shared := t.Sys, cmat.Borrow()
	defer shared.Release()
	size := sys.K * sys.N
	aligned := shared.Floats(len(t.columns) * size)
	err := parallel.For(ctx, len(t.columns), func(task int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		m := t.columns[task]
		correlation, match, place := sys.ResidualCorrelation(t.Q, m, scratch), scratch.Floats(sys.N), scratch.Indices(sys.N)
		for n := range place {
			place[n] = t.ris.Shifted(n, t.shifts[m])
		}
		for k := range sys.K {
			matches(sys, correlation.Row(k), match)
			for n, j := range place {
				aligned[task*size+k*sys.N+n] = match[j]
			}
		}
	})
	if err != nil {
		return err
	}
	scores, picks := shared.Zeros(size), make([]int, sys.K)
	for column := range slices.Chunk(aligned, size) {
		floats.Add(scores, column)
	}
	for k := range picks {
		// The strongest column has no shift, so its rows are the user's.
		picks[k] = best(scores[k*sys.N:][:sys.N], t.rows[t.columns[0]*sys.K+k])
	}
	return t.refit(ctx, step, func(m int, rows [][]int, _ *cmat.Scratch) {
		for k, n := range picks {
			rows[k] = append(slices.Clip(rows[k]), t.ris.Shifted(n, t.shifts[m]))
		}
	})
}

// matches sets dstₙ = |correlationₙ|²/aₙ.
func matches(sys *linear.System, correlation cmat.Vector, dst []float64) {
	clear(dst)
	correlation.AddAbs2(dst)
	cmat.Multiply(dst, dst, sys.InverseAtom)
}

// best returns the index of the largest score that is not taken. A tie goes to the lower index.
func best(scores []float64, taken []int) int {
	at := -1
	for n, score := range scores {
		if (at < 0 || score > max(scores[at], tieMargin*scores[at])) && !slices.Contains(taken, n) {
			at = n
		}
	}
	return at
}

func (t tsomp) Sentence(step method.Step, now, before method.Figures) string {
	if step.Phase == picking[0].Name {
		return t.pursuit.Sentence(step, now, before)
	}
	return fmt.Sprintf("Kept the strongest %s, and found the shift that lines each up with column %d. Nothing is picked yet.",
		format.Count(len(t.columns), "column", "columns"), t.columns[0]+1)
}

func (t tsomp) Equations(step method.Step, k, n, m int) []method.Equation {
	if !slices.Contains(t.columns, m) {
		return []method.Equation{{Symbols: "μₙ", Numbers: "= 0, since this column is not among the L_C strongest"}}
	}
	shift := fmt.Sprintf("= (%d, %d)", t.shifts[m]/t.ris.Cols, t.shifts[m]%t.ris.Cols)
	if step.Phase == picking[0].Name {
		return []method.Equation{
			{Symbols: "pick the row with the largest Σ|Aₙᴴ(y − Aμ)|²/aₙ over the aligned columns"},
			{Symbols: "this column's shift", Numbers: shift},
			{Symbols: "μₙ, by least squares", Numbers: "= " + format.Polar(t.Mean(k, n, m))},
		}
	}
	return []method.Equation{
		{Symbols: "p(n) = |Aₙᴴy|²/aₙ less its mean;  P sums the p of the stronger columns, aligned"},
		{Symbols: "shift = the s with the largest Σ P(n)·p(n + s) over all users", Numbers: shift},
	}
}

func (tsomp) Reason(method.Step, int, int, int) string {
	return "its row matched what was left of the data best, over all the aligned columns"
}

// tsompMemory adds the scores of every entry, and the tiled profiles of one column.
func tsompMemory(s footprint.Size) footprint.Need {
	need := pursuitMemory(s, s.N+1)
	need.Work += s.PerEntry(8) + 48*int64(s.K*s.N)
	return need
}
