package coupled

// cCP-SBL, the centralised coupled prior algorithm that Nakul, Rajoriya and Budhiraja review among the existing
// priors. They say that it shares precisions along a row of the channel and not among users. Our reading
// is SM-SBL with its two precisions for each row n of each user k, in place of each column:
//
//	hₖₙₘ ~ CN(0, γₖₙₘ),   γₖₙₘ = 1/(uₖₙₘ·αₖₙ^NZ + (1 − uₖₙₘ)·αₖₙ^Z).

import (
	"context"
	"fmt"
	"math"
	"slices"

	"rislab/algos/format"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
)

// CCPSBL is sparse Bayesian learning under the row-wise coupled prior.
var CCPSBL = method.Definition{
	Name: "ccp-sbl", Title: "cCP-SBL", Color: 0x003388, Summary: "SM-SBL with its variances shared along rows, not columns",
	Family: method.FamilyBayesian,
	Phases: phases, Start: linear.Start(startRowEM), Memory: ccpMemory,
}

type rowEM struct{ linear.Gaussian }

func startRowEM(sys *linear.System, _ method.Input) (method.Iterate, error) {
	return &rowEM{sys.Unfitted(sys.StartPrior(false))}, nil
}

func (before *rowEM) Step(ctx context.Context, step *method.Step) (method.Iterate, error) {
	em := *before
	switch step.Phase {
	case method.EStep.Name:
		// Σ = (AᴴA/σ² + diag(γ)⁻¹)⁻¹,  μ = Σ·Aᴴy/σ²
		q, err := em.Sys.Solve(ctx, em.Prior)
		if err != nil {
			return nil, err
		}
		em.Replace(q, step)
	case supportTest.Name:
		// uₙ = 1 if Tₙ ≥ θ, with SM-SBL's T. The prior knows nothing of columns, so all have the same θ.
		thresholds := slices.Repeat([]float64{method.Threshold(step.Rules)}, em.Sys.M)
		applyTest(&em.Gaussian, &linear.Test{Statistic: em.Q.Statistic, Threshold: thresholds}, step.Rules.Keep)
	case method.Precision.Name:
		em.SetPrior(em.rowPrecisions())
	}
	return &em, nil
}

// rowPrecisions is the precision update. With e = |μ|² + τ, and sums over the M entries of one user's row,
//
//	α^NZ = (c + Σu)/(Σu·e + d),   α^Z = (c + Σ(1 − u))/(Σ(1 − u)e + d).
func (em *rowEM) rowPrecisions() *linear.Prior {
	sys, support := em.Sys, em.Pending.Support
	// A column of all users has K·N entries, and each lies in a row of its own.
	rows := sys.K * sys.N
	sums, sizes := make([][2]float64, rows), make([][2]float64, rows)
	for b := range sys.Blocks() {
		mean, first := em.Q.Mean.Row(b), b%sys.K*sys.N
		for n, tau := range em.Q.Tau[b*sys.N:][:sys.N] {
			row, u := first+n, linear.Bit(support[b*sys.N+n])
			sums[row][u] += mean.Abs2(n) + tau
			sizes[row][u]++
		}
	}
	gammas, d := make([]float64, sys.Entries()), HyperRate*sys.Unit()
	levels := sums
	for row, sum := range sums {
		levels[row] = [2]float64{(sum[0] + d) / (HyperShape + sizes[row][0]), (sum[1] + d) / (HyperShape + sizes[row][1])}
	}
	for m := range sys.M {
		for row, in := range support[m*rows:][:rows] {
			gammas[m*rows+row] = levels[row][linear.Bit(in)]
		}
	}
	return &linear.Prior{Sigma2: em.UpdatedNoise(em.OwnVariances), Support: support, PerEntry: gammas, ByRows: true}
}

func (em *rowEM) Bound(ctx context.Context) (method.Bound, error) {
	return em.BoundUnder(ctx, em.Prior)
}

// Precisions hides the starting prior's, since a column has none of its own.
func (*rowEM) Precisions(int) (nonZero, zero float64) { return math.NaN(), math.NaN() }

func (*rowEM) Recycles() {}

func (*rowEM) Sentence(step method.Step, now, before method.Figures) string {
	return sentence(step, now, before, false, false)
}

func (em *rowEM) Reason(step method.Step, k, n, m int) string {
	if step.Phase != supportTest.Name {
		return ""
	}
	return em.TestReason(step.Rules.Keep, k, n, m)
}

func (em *rowEM) Equations(step method.Step, k, n, m int) []method.Equation {
	switch step.Phase {
	case method.EStep.Name:
		return em.ExactEquations(k, n, m)
	case supportTest.Name:
		return testEquations(&em.Gaussian, step.Rules, k, n, m)
	}
	support, size := em.Support(), 0
	in := support[em.Sys.Index(k, n, m)]
	for column := range em.Sys.M {
		size += int(linear.Bit(support[em.Sys.Index(k, n, column)] == in))
	}
	name, set, gamma := "α^Z", "outside", em.PriorVariance(k, n, m)
	if in {
		name, set = "α^NZ", "in"
	}
	return []method.Equation{
		{Symbols: "eₙ = |μₙ|² + τₙ", Numbers: em.ExpectedPower(k, n, m)},
		{Symbols: name + " = (c + size)/(Σe + d)", Numbers: fmt.Sprintf("= (1 + %d)/%s = %s", size, format.Number(float64(1+size)*gamma), format.Number(1/gamma))},
		{Symbols: fmt.Sprintf("sums along row %d of user %d, over its entries %s the support", n+1, k+1, set)},
	}
}

// ccpMemory counts an exact posterior, a support and γ. The evidence fits a second posterior.
func ccpMemory(s footprint.Size) footprint.Need {
	posterior, work := linear.ExactMemory(s)
	work = max(work, s.Tasks(s.K, linear.RowMemory(s.Dims)), linear.MisfitMemory(s), 32*int64(s.K*s.N))
	return linear.WithPair(s, footprint.Need{Held: s.PerEntry(1), Iteration: posterior + s.PerEntry(10+8), Work: posterior + work}, false)
}
