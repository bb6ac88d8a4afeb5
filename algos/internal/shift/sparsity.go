package shift

import (
	"math"
	"slices"

	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// updatePrior brings in sparsity once the columns found hold as many equations as
// x has unknowns, or no more are being found. Sooner, it would harden a blur.
func (v shiftSBL) updatePrior(it *iterate, step *method.Step, a *shiftState) {
	active := a.q.under.active()
	if len(active) == 0 || len(a.model.active()) == 0 || len(active)*v.Q < v.N && a.steady == 0 && a.model.support.Size() == 0 && a.age < longestStart/3 {
		return
	}
	next, statistics, theta := v.updateSparsity(a.q, a.model, step.Rules.Keep, method.Threshold(step.Rules))
	a.model, it.Tested = next, &linear.Test{Statistic: make([]float64, v.Entries()), Threshold: slices.Repeat([]float64{math.Inf(1)}, v.M)}
	v.each(next, next.active(), func(m, b, row, i int) { it.Tested.Statistic[b*v.N+row], it.Tested.Threshold[m] = statistics[i], theta })
	it.SetPrior(v.channelPrior(next))
}

// updateSparsity tests each entry of x, and sets the two variances. It returns
// the statistics Tₙ = |μₙ|²/(τₙ(1 − τₙ/γₙ)) too, and the threshold.
func (s *shifter) updateSparsity(q *sharedPosterior, p *parameters, keep, least float64) (*parameters, []float64, float64) {
	next, statistics, precisions := p.clone(), make([]float64, len(q.tau)), 0.0
	fitted := func(i int) float64 { return max(1-q.tau[i]/q.under.gamma(i), 1e-12) }
	power := func(i int) float64 { return q.mean.Row(i / s.N).Abs2(i % s.N) }
	for i, tau := range q.tau {
		statistics[i] = power(i) / (tau * fitted(i))
		precisions += fitted(i) / tau
	}
	// With precision S from the data and a share ρ of the entries non-zero, an
	// entry is more likely in than out once T passes about ln((1 + γS)(1 − ρ)/ρ).
	precision, size := precisions/float64(len(q.tau)), float64(p.support.Size())
	theta := least
	if size > 0 {
		theta = max(least, math.Log((1+p.inside*precision)*(float64(len(q.tau))-size+1)/size))
	}
	next.support = make(model.Support, len(q.tau))
	var powers, counts [2]float64
	for i, t := range statistics {
		next.support[i] = t >= theta || p.support[i] && t >= keep*theta
		powers[linear.Bit(next.support[i])] += power(i)
		counts[linear.Bit(next.support[i])] += fitted(i)
	}
	// MacKay's fixed point γ = Σ|μ|²/Σ(1 − τ/γ) gets to zero far sooner than EM does.
	// The floor keeps 1 − τ/γ, and so T, clear of rounding.
	// The ceiling is an entry that alone would make all the data.
	var strongest float64
	for _, beta := range p.scale {
		strongest = max(strongest, model.Power(beta))
	}
	ceiling := s.Unit() * float64(s.Entries()) / strongest
	next.outside = min(max(powers[0]/max(counts[0], 1e-300), 1e-4/precision), ceiling)
	next.inside = min(max(powers[1]/max(counts[1], 1e-300), next.outside), ceiling)
	return next, statistics, theta
}
