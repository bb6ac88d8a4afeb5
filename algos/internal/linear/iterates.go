package linear

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/method"
	"rislab/model"
)

var nan = math.NaN()

// Start makes a Definition's Start from a function that is given the problem in its eigenbasis.
func Start(start func(*System, method.Input) (method.Iterate, error)) func(context.Context, method.Input) (method.Iterate, error) {
	return func(ctx context.Context, in method.Input) (method.Iterate, error) {
		sys, err := NewSystem(ctx, in.Problem)
		if err != nil {
			return nil, err
		}
		return start(sys, in)
	}
}

// Estimate is the part of an iterate that holds its mean. The driver reads that in
// place from an iterate which embeds it, and copies it entry by entry from any other.
type Estimate struct {
	Sys *System
	Q   *Posterior
}

// Zero returns the estimate from which a run starts. Its mean takes no memory, since an estimator keeps it.
func (s *System) Zero(f Family, under *Prior) Estimate {
	return Estimate{s, &Posterior{Family: f, Under: under, Mean: cmat.Zeros(s.Blocks(), s.N)}}
}

// Holder is an iterate that embeds an Estimate.
type Holder interface{ Held() Estimate }

// Held implements Holder.
func (e Estimate) Held() Estimate { return e }

// Mean implements method.Iterate.
func (e Estimate) Mean(k, n, m int) complex128 { return e.Q.Mean.At(m*e.Sys.K+k, n) }

// Residual returns ‖Y − Aμ‖².
func (e Estimate) Residual() float64 { return e.Q.summary(e.Sys).residual }

// Replace replaces q, and reports to the step how far the mean has moved.
func (e *Estimate) Replace(q *Posterior, step *method.Step) {
	step.SetDelta(Delta(q.Mean, e.Q.Mean))
	e.Q = q
}

// Delta returns Δ = ‖μ − μ_old‖/‖μ‖.
func Delta(mean, old cmat.Matrix) float64 {
	moved := Distance2(mean, old)
	if moved == 0 {
		return 0
	}
	return math.Sqrt(moved / mean.Norm2())
}

// Distance2 returns ‖a − b‖²_F.
func Distance2(a, b cmat.Matrix) float64 {
	scratch := cmat.Borrow()
	defer scratch.Release()
	difference, sum := scratch.Vector(a.Cols), 0.0
	for i := range a.Rows {
		difference.Combine(1, a.Row(i), -1, b.Row(i))
		sum += difference.Norm2()
	}
	return sum
}

// Recycler is an iterate that refers to no posterior but its own, so that the arrays of older ones can be used again.
type Recycler interface{ Recycles() }

// Recycle offers the arrays of a posterior that nobody refers to, for the next one to take over.
func (s *System) Recycle(q *Posterior) { s.spare.Store(q) }

// Test is the outcome of one support test.
type Test struct {
	Statistic []float64 // T of each entry
	Threshold []float64 // θ of each column
}

// Gaussian is the part of an iterate that has a Gaussian prior and posterior.
type Gaussian struct {
	Estimate
	Prior   *Prior // the one in force
	Pending *Prior // the same, with the finished half of an M-step in it
	Tested  *Test  // the latest support test, or nil
}

// Believer is an iterate that embeds a Gaussian.
type Believer interface{ Belief() Gaussian }

// Belief implements Believer.
func (g *Gaussian) Belief() Gaussian { return *g }

// Unfitted returns the Gaussian whose posterior is still its prior.
func (s *System) Unfitted(p *Prior) Gaussian {
	return Gaussian{Estimate: s.Zero(Unfitted, p), Prior: p, Pending: p}
}

// SetPrior puts p in force, with no M-step half done.
func (g *Gaussian) SetPrior(p *Prior) { g.Prior, g.Pending = p, p }

// Variance implements method.HasVariances.
func (g *Gaussian) Variance(k, n, m int) float64 { return g.Q.Variance(g.Sys, m*g.Sys.K+k, n) }

// PriorVariance implements method.HasPrior.
func (g *Gaussian) PriorVariance(k, n, m int) float64 { return g.Prior.Gamma(m, g.Sys.Index(k, n, m)) }

// Sigma2 implements method.HasNoise.
func (g *Gaussian) Sigma2() float64 { return g.Prior.Sigma2 }

// Support implements method.HasSupport.
func (g *Gaussian) Support() model.Support { return g.Pending.Support }

// Test implements method.HasTest.
func (g *Gaussian) Test(k, n, m int) (statistic, threshold float64) {
	if g.Tested == nil {
		return nan, nan
	}
	return g.Tested.Statistic[g.Sys.Index(k, n, m)], g.Tested.Threshold[m]
}

// Precisions implements method.HasPrecisions.
func (g *Gaussian) Precisions(m int) (nonZero, zero float64) {
	if g.Pending.Inside == nil {
		return nan, nan
	}
	return 1 / g.Pending.Inside[m], 1 / g.Pending.Outside[m]
}

// UpdatedNoise returns σ² if it is known, and else, with the variances τ of each block,
//
//	σ² ← (‖Y − Aμ‖² + σ² Σ(1 − τ/γ))/(KQM).
func (g *Gaussian) UpdatedNoise(variances func(b int, spare []float64) []float64) float64 {
	sys, under := g.Sys, g.Q.Under
	if sys.Sigma2 > 0 {
		return sys.Sigma2
	}
	spare, gamma := make([]float64, 2*sys.N), make([]float64, sys.N)
	var fitted float64
	for b := range sys.Blocks() {
		floats.DivTo(gamma, variances(b, spare), under.Gammas(sys, b, gamma))
		fitted += float64(sys.N) - floats.Sum(gamma)
	}
	return max((g.Residual()+under.Sigma2*fitted)/float64(sys.Blocks()*sys.Q), sys.LeastNoise())
}

// OwnVariances returns q's own τ of block b. It may use spare, of length 2N.
func (g *Gaussian) OwnVariances(b int, spare []float64) []float64 {
	return g.Q.Variances(g.Sys, b, spare)
}
