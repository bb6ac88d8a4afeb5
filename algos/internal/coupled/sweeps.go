package coupled

// SAVE's sweep, repeated. One block's sweep is a chain of short dependent updates, so here many blocks
// sweep side by side, and all but a small triangle of the work becomes matrix products.

import (
	"context"
	"slices"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
)

const (
	sweepBatch = 24 // blocks that sweep side by side
	sweepPanel = 8  // entries whose gradients come from one product
	mostSweeps = 400
)

// sweepMemory returns the scratch of repeatSweeps.
func sweepMemory(s footprint.Size) int64 {
	blocks := min(sweepBatch, s.Blocks())
	return cmat.Bytes(7*blocks, s.N) + cmat.Bytes(4*s.N+2*sweepPanel, blocks) + cmat.Bytes(s.N, sweepPanel)
}

// repeatSweeps is SAVE's solver. Testing a block costs as much as a sweep, so the tests come at growing intervals.
func repeatSweeps(ctx context.Context, s *linear.System, q *linear.Posterior, from cmat.Matrix, blocks []int, sweeps int, scratch *cmat.Scratch) (passes int, solved bool) {
	means, images := scratch.Matrix(len(blocks), s.N), scratch.Matrix(len(blocks), s.N)
	between, spare := scratch.Matrix(len(blocks), s.W.Rows), scratch.Vector(s.N)
	for i, b := range blocks {
		q.Mean.Row(b).Copy(from.Row(b))
		means.Row(i).Copy(from.Row(b))
	}
	s.ApplyGram(images, means, between)
	all, open := make([]descent, len(blocks)), make([]int, len(blocks))
	for i, b := range blocks {
		all[i], open[i] = newDescent(s, q, b, images.Row(i), scratch), i
		all[i].goal = min(solvedNats, solvedFall*all[i].bound(spare))
	}
	passes = len(blocks)
	w, limit := newSweeper(s, len(blocks), scratch), mostSweeps
	if sweeps > 0 {
		limit = sweeps
	}
	for done := 0; len(open) > 0 && done < limit && ctx.Err() == nil; {
		count := sweeps
		if sweeps == 0 {
			count = min(max(3, done/2), limit-done)
		}
		w.run(ctx, all, open, count)
		for j, i := range open {
			means.Row(j).Copy(all[i].mean)
		}
		s.ApplyGram(images.Band(0, len(open)), means.Band(0, len(open)), between)
		for j, i := range open {
			all[i].setResidual(s.Correlation.Row(blocks[i]), images.Row(j))
		}
		done, passes = done+count, passes+(count+1)*len(open)
		open = slices.DeleteFunc(open, func(i int) bool { return !(all[i].bound(spare) > all[i].goal) })
	}
	for i, b := range blocks {
		all[i].finish(s, q, b, spare)
	}
	return passes, len(open) == 0
}

// sweeper sweeps for the change x of each mean, which solves (AᴴA + σ²/γ)x = r for the present
// residual r. Its matrices have a row for each entry and a column for each block.
type sweeper struct {
	sys                 *linear.System
	change, residual    cmat.Matrix
	weights             cmat.Matrix // σ²/γₙ as the real part, and 1/(aₙ + σ²/γₙ) as the imaginary
	image               cmat.Matrix // A·x, kept only if products with AᴴA are not cheaper
	moves               cmat.Matrix // of one panel's entries
	gramOfPanel, shrunk cmat.Matrix // the diagonal blocks of AᴴA; one row of scratch
}

func newSweeper(s *linear.System, blocks int, scratch *cmat.Scratch) sweeper {
	w := sweeper{
		sys: s, change: scratch.Matrix(s.N, blocks), residual: scratch.Matrix(s.N, blocks), weights: scratch.Matrix(s.N, blocks),
		image: scratch.Matrix(s.W.Rows, blocks), moves: scratch.Matrix(sweepPanel, blocks),
		gramOfPanel: scratch.Matrix(s.N, sweepPanel), shrunk: scratch.Matrix(1, blocks),
	}
	for top := 0; top < s.N; top += sweepPanel {
		size := min(sweepPanel, s.N-top)
		cmat.Mul(w.gramOfPanel.View(top, 0, size, size), s.WH.Band(top, size), s.W.View(0, top, s.W.Rows, size))
	}
	return w
}

// run adds the given number of sweeps to the means of the open descents.
func (w sweeper) run(ctx context.Context, all []descent, open []int, sweeps int) {
	for _, m := range []*cmat.Matrix{&w.change, &w.residual, &w.weights, &w.image, &w.moves, &w.shrunk} {
		m.Cols = len(open)
	}
	w.change.Zero()
	w.image.Zero()
	for j, i := range open {
		for n, ridge := range all[i].ridge {
			w.residual.Set(n, j, all[i].residual.At(n))
			w.weights.Set(n, j, complex(ridge, 1/(w.sys.Atom[n]+ridge)))
		}
	}
	for ; sweeps > 0 && ctx.Err() == nil; sweeps-- {
		for top := 0; top < w.sys.N; top += sweepPanel {
			w.panel(top, min(sweepPanel, w.sys.N-top))
		}
	}
	for j, i := range open {
		for n := range w.sys.N {
			all[i].mean.Set(n, all[i].mean.At(n)+w.change.At(n, j))
		}
	}
}

// panel updates a few entries in turn, each by what is left of its own equation:
//
//	xₙ ← xₙ + (rₙ − (AᴴA·x)ₙ − σ²xₙ/γₙ)/(aₙ + σ²/γₙ).
func (w sweeper) panel(top, size int) {
	s, moves, shrunk := w.sys, w.moves.Band(0, size), w.shrunk.Row(0)
	moves.Copy(w.residual.Band(top, size))
	if linear.GramIsCheaper(s.Dims) {
		// AᴴA is Hermitian, so its rows are the conjugates of its transpose's.
		cmat.AddConjMul(moves, -1, s.GramT().Band(top, size), w.change)
	} else {
		cmat.AddMul(moves, -1, s.WH.Band(top, size), w.image)
	}
	for i := range size {
		move, x, weights := moves.Row(i), w.change.Row(top+i), w.weights.Row(top+i)
		cmat.AddMul(moves.Band(i, 1), -1, w.gramOfPanel.View(top+i, 0, 1, i), moves.Band(0, i))
		shrunk.Weigh(weights.Re, x)
		move.Combine(1, move, -1, shrunk)
		move.Weigh(weights.Im, move)
		x.Combine(1, x, 1, move)
	}
	if !linear.GramIsCheaper(s.Dims) {
		cmat.AddMul(w.image, 1, s.W.View(0, top, s.W.Rows, size), moves)
	}
}
