package coupled

import (
	"slices"

	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
)

// WithThreshold implements method.Editable.
func (em *EM) WithThreshold(theta float64) method.Iterate {
	next := *em
	next.theta = theta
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

// withPrior changes the pending prior, which is in force unless an M-step is half done.
func (em *EM) withPrior(change func(*linear.Prior)) *EM {
	next := *em
	next.Pending = em.Pending.Revised()
	change(next.Pending)
	if em.Prior == em.Pending {
		next.Prior = next.Pending
	}
	return &next
}

// StartUnder implements method.Editable.
func (em *EM) StartUnder(rules method.Rules) method.Iterate {
	if rules.FixedStart == em.fixedStart {
		return em
	}
	return newEM(em.Sys, em.family, rules).WithThreshold(em.theta)
}
