package coupled

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// WithThreshold implements method.Editable.
func (em *EM) WithThreshold(theta float64) method.Iterate {
	next := *em
	next.theta, next.cycles = theta, em.cycles.released()
	return &next
}

// WithPrecision implements method.Editable.
func (em *EM) WithPrecision(m int, nonZero bool, alpha float64) method.Iterate {
	return em.withPrior(func(p *linear.Prior) {
		gammas := &p.Outside
		if nonZero {
			gammas = &p.Inside
		}
		*gammas = slices.Clone(*gammas)
		(*gammas)[m] = 1 / alpha
	})
}

// WithSupport implements method.Editable.
func (em *EM) WithSupport(index int, in bool) method.Iterate {
	return em.withPrior(func(p *linear.Prior) {
		p.Support = slices.Clone(p.Support)
		p.Support[index] = in
	})
}

// WithTruth implements method.Editable. Each variance is the mean true power of its set of
// entries, but no less than the precision update gives a set of zeros.
func (em *EM) WithTruth(truth []*mat.CDense) method.Iterate {
	sys, p := em.Sys, em.Pending.Revised()
	p.Support, p.Inside, p.Outside = model.TrueSupport(truth), make([]float64, sys.M), make([]float64, sys.M)
	for m := range sys.M {
		var power, size [2]float64
		for i := sys.Index(0, 0, m); i < sys.Index(0, 0, m+1); i++ {
			k, n, _ := sys.Entry(i)
			set := linear.Bit(p.Support[i])
			power[set] += model.Power(truth[k].At(n, m))
			size[set]++
		}
		gamma := func(set int) float64 {
			return max(power[set]/max(size[set], 1), HyperRate*sys.Unit()/(HyperShape+size[set]))
		}
		p.Outside[m], p.Inside[m] = gamma(0), gamma(1)
	}
	next := *em
	next.Pending, next.told, next.cycles = p, true, em.cycles.released()
	return &next
}

// stepFromTruth keeps the prior that WithTruth set until an E-step puts it in force. The
// rest of an M-step would replace it by one made from q, which was fitted to the old support.
func (em *EM) stepFromTruth(ctx context.Context, step *method.Step) (method.Iterate, error) {
	if step.Phase != method.EStep.Name {
		return em, nil
	}
	next := *em
	next.Prior, next.told = em.Pending, false
	return next.Step(ctx, step)
}

// withPrior changes the pending prior, which is in force unless an M-step is half done.
func (em *EM) withPrior(change func(*linear.Prior)) *EM {
	next := *em
	next.Pending, next.cycles = em.Pending.Revised(), em.cycles.released()
	change(next.Pending)
	if em.Prior == em.Pending {
		next.Prior = next.Pending
	}
	return &next
}

// StartUnder implements method.Editable.
func (em *EM) StartUnder(rules method.Rules) method.Iterate {
	if rules.FixedStart == em.fixedStart && em.Sys.NothingToFind(rules) == em.atZero {
		return em
	}
	if em.told {
		next := *em
		next.fixedStart = rules.FixedStart
		return &next
	}
	return newEM(em.Sys, em.family, rules).WithThreshold(em.theta)
}
