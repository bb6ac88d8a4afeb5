package coupled

// SAVE's sweep, repeated. With AᴴA + σ²/γ = L + D + U, split at its diagonal, and r the residual of the
// mean's equation, a sweep is a step of Gauss–Seidel:
//
//	(L + D)·x = r,   μ ← μ + x,   r ← −U·x.
//
// Each half costs half a product with AᴴA. One block's sweep is a chain of short dependent updates, so here many
// blocks sweep side by side, and all but a small triangle of the work becomes matrix products.

import (
	"context"
	"math"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/model"
)

const (
	sweepBatch = 48 // blocks that sweep side by side
	sweepPanel = 6  // entries whose gradients come from one product
	sweepLanes = 4  // a batch is padded with zeros to a multiple of this, since products are slow at ragged edges
	mostSweeps = 400
)

// sweepMemory returns the scratch of repeatSweeps.
func sweepMemory(s footprint.Size) int64 {
	blocks := min(sweepBatch, s.Blocks())
	return cmat.Bytes(7*blocks+2, s.N+8) + cmat.Bytes(6*s.N+2, blocks) + 2*cmat.Bytes(s.N, sweepPanel)
}

// sweepsByGram reports whether a sweep costs less with AᴴA, at N² products, than with A and Aᴴ, at 3QN.
func sweepsByGram(d model.Dims) bool { return d.N <= 3*d.Q }

// repeatSweeps is SAVE's solver. It tests the blocks after three sweeps, and then at growing intervals.
func repeatSweeps(ctx context.Context, s *linear.System, q *linear.Posterior, from cmat.Matrix, blocks []int, sweeps int, scratch *cmat.Scratch) (passes int, solved bool) {
	means, images := scratch.Matrix(len(blocks), s.N), scratch.Matrix(len(blocks), s.N)
	between, spare := scratch.Matrix(len(blocks), s.N), scratch.Vector(s.N)
	all := startDescents(s, q, from, blocks, means, images, between, scratch)
	passes = len(blocks)
	w, limit := newSweeper(s, all, scratch), mostSweeps
	if sweeps > 0 {
		limit = sweeps
	}
	for done := 0; len(w.open) > 0 && done < limit && ctx.Err() == nil; {
		count := sweeps
		if sweeps == 0 {
			count = min(max(3, done/2), limit-done)
		}
		done, passes = done+count, passes+count*len(w.open)
		for ; count > 0 && ctx.Err() == nil; count-- {
			w.sweep()
		}
		w.closeSolved()
	}
	solved = len(w.open) == 0
	for len(w.open) > 0 {
		w.close(len(w.open) - 1)
	}
	for i, b := range blocks {
		all[i].finish(s, q, b, spare)
	}
	return passes, solved
}

// sweeper holds the blocks that are still open. Its matrices have a row for each entry and a column for each block.
type sweeper struct {
	sys  *linear.System
	open []*descent

	mean, residual, move cmat.Matrix // μ, r and x
	weights              cmat.Matrix // 1/D as the real part, and √γ/σ², the weight of r in the bound, as the imaginary
	ridge                cmat.Matrix // σ²/γ as the real part; only without AᴴA
	image                cmat.Matrix // A·x; only without AᴴA
	spare                cmat.Matrix // two rows

	// The diagonal blocks of (AᴴA)ᵀ, which is the conjugate of AᴴA, and the same with zeros up to the diagonal.
	panels, upperPanels cmat.Matrix
}

func newSweeper(s *linear.System, all []descent, scratch *cmat.Scratch) *sweeper {
	width := padded(len(all))
	w := &sweeper{
		sys: s, open: make([]*descent, len(all)),
		mean: scratch.Matrix(s.N, width), residual: scratch.Matrix(s.N, width), move: scratch.Matrix(s.N, width), weights: scratch.Matrix(s.N, width),
		spare: scratch.Matrix(2, width), panels: scratch.Matrix(s.N, sweepPanel), upperPanels: scratch.Matrix(s.N, sweepPanel),
	}
	if !sweepsByGram(s.Dims) {
		w.ridge, w.image = scratch.Matrix(s.N, width), scratch.Matrix(s.W.Rows, width)
	}
	for j := range all {
		w.open[j] = &all[j]
		w.load(j)
	}
	for j := len(all); j < width; j++ {
		w.clear(j)
	}
	for top := 0; top < s.N; top += sweepPanel {
		size := min(sweepPanel, s.N-top)
		if block := w.panels.View(top, 0, size, size); sweepsByGram(s.Dims) {
			block.Copy(s.GramT().View(top, top, size, size))
		} else {
			cmat.Mul(block, s.WT.Band(top, size), s.WConj.View(0, top, s.W.Rows, size))
		}
	}
	w.upperPanels.Copy(w.panels)
	for n := range s.N {
		w.upperPanels.Row(n).Slice(0, n%sweepPanel+1).Zero()
	}
	return w
}

func padded(blocks int) int { return (blocks + sweepLanes - 1) / sweepLanes * sweepLanes }

// load fills column j from its descent.
func (w *sweeper) load(j int) {
	d := w.open[j]
	w.mean.SetColumn(j, d.mean)
	w.residual.SetColumn(j, d.residual)
	for n, ridge := range d.ridge {
		at := n*w.weights.Stride + j
		w.weights.Re[at], w.weights.Im[at] = 1/(w.sys.Atom[n]+ridge), math.Sqrt(d.gain[n])
	}
	if w.ridge.Rows > 0 {
		w.ridge.SetColumn(j, cmat.Vector{Re: d.ridge, Im: d.ridge})
	}
}

// lasting returns the matrices that carry a block from one sweep to the next.
func (w *sweeper) lasting() [4]*cmat.Matrix {
	return [...]*cmat.Matrix{&w.mean, &w.residual, &w.weights, &w.ridge}
}

// clear makes column j padding, which a sweep leaves at zero.
func (w *sweeper) clear(j int) {
	for _, m := range w.lasting() {
		m.ZeroColumn(j)
	}
}

// close hands column j back to its descent, and moves the last open block into its place.
func (w *sweeper) close(j int) {
	last := len(w.open) - 1
	w.mean.Column(j, w.open[j].mean)
	w.residual.Column(j, w.open[j].residual)
	for _, m := range w.lasting() {
		m.MoveColumn(j, last)
	}
	w.open[j], w.open = w.open[last], w.open[:last]
	for _, m := range []*cmat.Matrix{&w.mean, &w.residual, &w.move, &w.weights, &w.ridge, &w.image, &w.spare} {
		m.Cols = padded(last)
	}
}

// closeSolved closes the blocks whose bound, which is descent's, has met its goal.
func (w *sweeper) closeSolved() {
	weighted, bounds := w.spare.Row(0), w.spare.Row(1).Re
	clear(bounds)
	for n := range w.sys.N {
		weighted.Weigh(w.weights.Row(n).Im, w.residual.Row(n))
		weighted.AddAbs2(bounds)
	}
	for j := len(w.open) - 1; j >= 0; j-- {
		if !(bounds[j] > w.open[j].goal) {
			w.close(j)
		}
	}
}

// sweep takes one sweep of every open block.
func (w *sweeper) sweep() {
	s := w.sys
	if sweepsByGram(s.Dims) {
		w.sweepByGram()
	} else {
		w.sweepByPilots()
	}
	for n := range s.N {
		mean := w.mean.Row(n)
		mean.Combine(1, mean, 1, w.move.Row(n))
	}
}

func (w *sweeper) sweepByGram() {
	entries, gramT := w.sys.N, w.sys.GramT()
	for top := 0; top < entries; top += sweepPanel {
		size := min(sweepPanel, entries-top)
		cmat.AddConjMul(w.residual.Band(top, size), -1, gramT.View(top, 0, size, top), w.move.Band(0, top))
		w.substitute(top, size, w.residual)
	}
	w.residual.Zero()
	for top := 0; top < entries; top += sweepPanel {
		size := min(sweepPanel, entries-top)
		residual, next := w.residual.Band(top, size), top+size
		cmat.AddConjMul(residual, -1, w.upperPanels.View(top, 0, size, size), w.move.Band(top, size))
		cmat.AddConjMul(residual, -1, gramT.View(top, next, size, entries-next), w.move.Band(next, entries-next))
	}
}

// sweepByPilots keeps A·x up to date in place of products with L, and ends with r ← r − Aᴴ(A·x) − σ²x/γ.
func (w *sweeper) sweepByPilots() {
	s, shrunk := w.sys, w.spare.Row(0)
	w.image.Zero()
	w.move.Copy(w.residual)
	for top := 0; top < s.N; top += sweepPanel {
		size := min(sweepPanel, s.N-top)
		cmat.AddMul(w.move.Band(top, size), -1, s.WH.Band(top, size), w.image)
		w.substitute(top, size, w.move)
		cmat.AddMul(w.image, 1, s.W.View(0, top, s.W.Rows, size), w.move.Band(top, size))
	}
	cmat.AddMul(w.residual, -1, s.WH, w.image)
	for n := range s.N {
		shrunk.Weigh(w.ridge.Row(n).Re, w.move.Row(n))
		w.residual.Row(n).Combine(1, w.residual.Row(n), -1, shrunk)
	}
}

// substitute solves a panel's triangle for x, given what the earlier panels have left of its rows of r. It overwrites those.
func (w *sweeper) substitute(top, size int, left cmat.Matrix) {
	for i := range size {
		n := top + i
		cmat.AddConjMul(left.Band(n, 1), -1, w.panels.View(n, 0, 1, i), w.move.Band(top, i))
		w.move.Row(n).Weigh(w.weights.Row(n).Re, left.Row(n))
	}
}
