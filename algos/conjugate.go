package algos

import (
	"context"
	"slices"
	"sync/atomic"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/parallel"
)

const (
	// cgBatch is the number of blocks that share each product with AᴴA.
	cgBatch = 12
	// A solve ends when the ELBO that it could still gain is provably under
	// cgNats, and that bound has fallen to cgFall of what it was. The second
	// test keeps Δ honest near the end, when every start is already close.
	cgNats, cgFall = 1, 1e-2
	// Up to cgSmall entries a step costs next to nothing, and solves run to rounding.
	cgSmall, cgRounding = 32, 1e-24
	cgMostSteps         = 400
)

// conjugateFit solves for FM-SBL's mean by conjugate gradients, started at the
// old mean. A column with an empty support has one γ, and so a closed form.
func (s *system) conjugateFit(ctx context.Context, state *State) (*posterior, error) {
	p, q := state.prior, s.newFactorised(state.prior)
	q.statistic = q.zeros(s)
	var open, closed []int // blocks, and columns
	for m := range s.M {
		if state.rules.CGSteps == 0 && p.empty(s, m) {
			closed = append(closed, m)
			continue
		}
		for k := range s.K {
			open = append(open, m*s.K+k)
		}
	}
	batches := slices.Collect(slices.Chunk(open, cgBatch))
	var short atomic.Bool
	err := parallel.For(ctx, len(batches)+len(closed), func(task int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		if task >= len(batches) {
			s.solveEmpty(q, closed[task-len(batches)], scratch)
		} else if !s.conjugateGradients(ctx, q, state.q.mean, batches[task], state.rules.CGSteps, scratch) {
			short.Store(true)
		}
	})
	q.solved = !short.Load()
	return q, err
}

// solveEmpty solves a column with one γ: μ = γ·R and Aᴴ(y − Aμ) = σ²·R, with R = Aᴴ(σ²I + γAAᴴ)⁻¹y.
func (s *system) solveEmpty(q *posterior, m int, scratch *cmat.Scratch) {
	p, r, spare := q.under, s.newColumn(q.under, m, scratch).b, scratch.Vector(s.N)
	s.columnLoads(p, m, q.load[m*s.K:], scratch)
	for k := range s.K {
		b, pull := m*s.K+k, r.Row(k)
		q.mean.Row(b).Scale(p.outside[m], pull)
		pull.Scale(p.sigma2, pull)
		s.cavityStatistic(q.statistic, q, b, pull, p.sigma2, q.load[b], spare)
	}
}

// descent is one block's solve of (AᴴA + σ²/γ)μ = Aᴴy.
type descent struct {
	mean, residual cmat.Vector
	ridge          []float64 // σ²/γ
	scale          []float64 // the preconditioner 1/(λ + σ²/γ), which makes the first direction the Lipschitz step
	gain           []float64 // γ/σ⁴
	rho            float64   // rᴴ·scale·r
	goal           float64
}

// bound returns an upper bound on the ELBO still to gain. That is ρᴴΛ⁻¹ρ with
// ρ = r/σ², and Λ ⪰ 1/γ.
func (d *descent) bound(spare cmat.Vector) float64 {
	spare.Weigh(d.gain, d.residual)
	return spare.RealDot(d.residual)
}

// conjugateGradients solves the given blocks side by side, for a fixed number of
// steps unless that is 0. It reports whether all of them met their goal.
func (s *system) conjugateGradients(ctx context.Context, q *posterior, from cmat.Matrix, blocks []int, steps int, scratch *cmat.Scratch) bool {
	directions, images := scratch.Matrix(len(blocks), s.N), scratch.Matrix(len(blocks), s.N)
	between, spare := scratch.Matrix(len(blocks), s.w.Rows), scratch.Vector(s.N)
	for i, b := range blocks {
		q.mean.Row(b).Copy(from.Row(b))
		directions.Row(i).Copy(from.Row(b))
	}
	s.applyGram(images, directions, between)
	open := make([]descent, len(blocks))
	for i, b := range blocks {
		open[i] = s.newDescent(q, b, images.Row(i), scratch)
		d := &open[i]
		if first := d.bound(spare); steps > 0 || s.N <= cgSmall {
			d.goal = cgRounding * first
		} else {
			d.goal = min(cgNats, cgFall*first)
		}
		directions.Row(i).Weigh(d.scale, d.residual)
		d.rho = directions.Row(i).RealDot(d.residual)
	}
	all := slices.Clone(open)
	if steps == 0 {
		steps = cgMostSteps
	}
	for ; ctx.Err() == nil; steps-- {
		for i := len(open) - 1; i >= 0; i-- {
			if last := len(open) - 1; !(open[i].bound(spare) > open[i].goal) {
				directions.Row(i).Copy(directions.Row(last))
				open[i], open = open[last], open[:last]
			}
		}
		if len(open) == 0 || steps == 0 {
			break
		}
		s.applyGram(images.Band(0, len(open)), directions.Band(0, len(open)), between)
		for i := range open {
			open[i].step(directions.Row(i), images.Row(i), spare)
		}
	}
	// The residual is Aᴴ(y − Aμ) − σ²μ/γ, so the support test needs no further product.
	for i, b := range blocks {
		d := all[i]
		q.load[b] = s.cavityLoad(q.under.gammas(s, b, spare.Re), q.under.sigma2, spare.Im)
		spare.Weigh(d.ridge, d.mean)
		d.residual.Combine(1, d.residual, 1, spare)
		s.cavityStatistic(q.statistic, q, b, d.residual, q.under.sigma2, q.load[b], spare)
	}
	return len(open) == 0
}

// newDescent starts block b, given AᴴA times its mean.
func (s *system) newDescent(q *posterior, b int, image cmat.Vector, scratch *cmat.Scratch) descent {
	d := descent{
		mean: q.mean.Row(b), residual: scratch.Vector(s.N),
		ridge: scratch.Floats(s.N), scale: scratch.Floats(s.N), gain: scratch.Floats(s.N),
	}
	p, m := q.under, b/s.K
	inside, outside := p.sigma2/p.inside[m], p.sigma2/p.outside[m]
	p.spread(s, b, d.ridge, outside, inside)
	p.spread(s, b, d.scale, 1/(s.lambdaMax+outside), 1/(s.lambdaMax+inside))
	p.spread(s, b, d.gain, 1/(outside*p.sigma2), 1/(inside*p.sigma2))
	d.residual.Weigh(d.ridge, d.mean)
	d.residual.Combine(-1, d.residual, -1, image)
	d.residual.Combine(1, d.residual, 1, s.correlation.Row(b))
	return d
}

// step moves to the best point along the direction, given AᴴA times it, and
// makes the next direction conjugate to it.
func (d *descent) step(direction, image, spare cmat.Vector) {
	spare.Weigh(d.ridge, direction)
	image.Combine(1, image, 1, spare)
	length := d.rho / direction.RealDot(image)
	d.mean.Combine(1, d.mean, length, direction)
	d.residual.Combine(1, d.residual, -length, image)
	spare.Weigh(d.scale, d.residual)
	rho := spare.RealDot(d.residual)
	direction.Combine(1, spare, rho/d.rho, direction)
	d.rho = rho
}
