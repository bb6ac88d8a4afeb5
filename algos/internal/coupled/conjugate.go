package coupled

import (
	"context"
	"slices"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/linear"
)

const (
	// cgBatch is the number of blocks that share each product with AᴴA.
	cgBatch = 24
	// Up to cgSmall entries a step costs next to nothing, and solves run to rounding.
	cgSmall, cgRounding = 32, 1e-24
	cgMostSteps         = 400
)

// descent is one block's solve of (AᴴA + σ²/γ)μ = Aᴴy.
type descent struct {
	mean, residual cmat.Vector
	ridge          []float64 // σ²/γ
	scale          []float64 // the preconditioner 1/(λ + σ²/γ), which makes the first direction the Lipschitz step
	gain           []float64 // γ/σ⁴
	rho            float64   // rᴴ·scale·r
	bound, goal    float64   // on the ELBO still to gain
}

// measure sets rho and the bound from the residual. The ELBO still to gain is ρᴴΛ⁻¹ρ with ρ = r/σ², and Λ ⪰ 1/γ.
func (d *descent) measure(power []float64) {
	clear(power)
	d.residual.AddAbs2(power)
	d.rho, d.bound = cmat.Dot(d.scale, power), cmat.Dot(d.gain, power)
}

// conjugateGradients solves the given blocks side by side, for a fixed number of
// steps unless that is 0. It is a solver.
func conjugateGradients(ctx context.Context, s *linear.System, q *linear.Posterior, from cmat.Matrix, blocks []int, steps int, scratch *cmat.Scratch) (passes int, solved bool) {
	directions, images := scratch.Matrix(len(blocks), s.N), scratch.Matrix(len(blocks), s.N)
	between, spare := scratch.Matrix(len(blocks), s.N), scratch.Vector(s.N)
	open := startDescents(s, q, from, blocks, directions, images, between, scratch)
	for i := range open {
		d := &open[i]
		if steps > 0 || s.N <= cgSmall {
			d.goal = cgRounding * d.bound
		}
		directions.Row(i).Weigh(d.scale, d.residual)
	}
	all, passes := slices.Clone(open), len(blocks)
	if steps == 0 {
		steps = cgMostSteps
	}
	for ; ctx.Err() == nil; steps-- {
		for i := len(open) - 1; i >= 0; i-- {
			if last := len(open) - 1; !(open[i].bound > open[i].goal) {
				directions.Row(i).Copy(directions.Row(last))
				open[i], open = open[last], open[:last]
			}
		}
		if len(open) == 0 || steps == 0 {
			break
		}
		s.ApplyGram(images.Band(0, len(open)), directions.Band(0, len(open)), between, scratch)
		passes += len(open)
		for i := range open {
			open[i].step(directions.Row(i), images.Row(i), spare)
		}
	}
	for i, b := range blocks {
		all[i].finish(s, q, b, spare)
	}
	return passes, len(open) == 0
}

// finish writes block b's v and T to q. The residual is Aᴴ(y − Aμ) − σ²μ/γ, so they need no further product.
func (d *descent) finish(s *linear.System, q *linear.Posterior, b int, spare cmat.Vector) {
	q.Interference[b] = interference(s, q.Under.Gammas(s, b, spare.Re), q.Under.Sigma2, spare.Im)
	spare.Weigh(d.ridge, d.mean)
	d.residual.Combine(1, d.residual, 1, spare)
	cavityStatistic(s, q.Statistic, q, b, d.residual, q.Under.Sigma2, q.Interference[b], spare)
}

// startDescents starts the blocks from their earlier means, with one pass over the data. It overwrites the three matrices, which have a row for each block.
func startDescents(s *linear.System, q *linear.Posterior, from cmat.Matrix, blocks []int, means, images, between cmat.Matrix, scratch *cmat.Scratch) []descent {
	for i, b := range blocks {
		q.Mean.Row(b).Copy(from.Row(b))
		means.Row(i).Copy(from.Row(b))
	}
	s.ApplyGram(images, means, between, scratch)
	all := make([]descent, len(blocks))
	for i, b := range blocks {
		all[i] = newDescent(s, q, b, images.Row(i), scratch)
	}
	return all
}

// newDescent starts block b, given AᴴA times its mean, which it overwrites.
func newDescent(s *linear.System, q *linear.Posterior, b int, image cmat.Vector, scratch *cmat.Scratch) descent {
	d := descent{
		mean: q.Mean.Row(b), residual: scratch.Vector(s.N),
		ridge: scratch.Floats(s.N), scale: scratch.Floats(s.N), gain: scratch.Floats(s.N),
	}
	p, m := q.Under, b/s.K
	inside, outside := p.Sigma2/p.Inside[m], p.Sigma2/p.Outside[m]
	p.Spread(s, b, d.ridge, outside, inside)
	p.Spread(s, b, d.scale, 1/(s.LambdaMax+outside), 1/(s.LambdaMax+inside))
	p.Spread(s, b, d.gain, 1/(outside*p.Sigma2), 1/(inside*p.Sigma2))
	d.residual.Weigh(d.ridge, d.mean)
	image.Combine(1, s.Correlation.Row(b), -1, image)
	d.residual.Combine(1, image, -1, d.residual)
	d.measure(image.Re)
	d.goal = min(solvedNats, solvedFall*d.bound)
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
	before := d.rho
	d.measure(spare.Re)
	spare.Weigh(d.scale, d.residual)
	direction.Combine(1, spare, d.rho/before, direction)
}
