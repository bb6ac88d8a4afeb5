package path

import (
	"fmt"

	"rislab/algos/format"
	"rislab/algos/internal/method"
)

func paths(n int) string { return format.Count(n, "path", "paths") }

// percent formats a share.
func percent(share float64) string { return format.Number(100*share) + "%" }

// Sentence implements method.Narrates.
func (it *iterate) Sentence(step method.Step, now, before method.Figures) string {
	if h := it.handover; h != nil && h.begun {
		if step.Phase != comparePhase.Name {
			return "SM-SBL takes a step of its own. The paths' estimate is still the one shown."
		}
		if h.heldOut != nil {
			return fmt.Sprintf("Of pilots that were held out, the paths miss %s and SM-SBL %s, so the paths' estimate stays.", percent(h.heldOut.paths), percent(h.heldOut.smSBL))
		}
		if h.elbo > h.score {
			return "SM-SBL is still far from its result, so the paths' estimate stays."
		}
		return fmt.Sprintf("SM-SBL scores %s below the paths, so their estimate stays.", format.Nats(h.score-h.elbo))
	}
	did := it.present.sentence(step.Phase)
	switch {
	case it.shown != it.present:
		return fmt.Sprintf("Start %d: %s An earlier start scores higher, and is the one shown.", it.count, did)
	case step.Phase == usersPhase.Name && step.Iteration == 1:
		return fmt.Sprintf("%s The ELBO is %s.", did, format.Nats(now.ELBO))
	case step.Phase == searchPhase.Name && it.present.joined == 0:
		return did
	case step.EndsIteration && it.over && it.count > 1:
		return fmt.Sprintf("Of %d starts, the one with the highest score is kept. %s.", it.count, method.ELBOChange(now, before))
	}
	return fmt.Sprintf("%s %s.", did, method.ELBOChange(now, before))
}

func (s *em) sentence(phase string) string {
	switch phase {
	case usersPhase.Name:
		total := 0
		for _, user := range s.users {
			total += len(user.paths)
		}
		if s.copies.removed > 0 {
			return fmt.Sprintf("The base station lost %s that repeated stronger ones, and the users' links were fitted again.", paths(s.copies.removed))
		}
		return fmt.Sprintf("The users' links were fitted to the base station's, with %s in all.", paths(total))
	case pathsPhase.Name:
		switch {
		case s.dropped > 0:
			return fmt.Sprintf("The base station lost %s that the evidence does not support, which leaves %d.", paths(s.dropped), len(s.bs.paths))
		case len(s.bs.paths) == 0:
			return "The base station's link has no paths, and its scatter was fitted to the users' links."
		}
		return fmt.Sprintf("The base station's %s moved to fit the users' links.", paths(len(s.bs.paths)))
	case searchPhase.Name:
		if s.joined == 0 {
			return "The search found no new path in what is left of the data."
		}
		return fmt.Sprintf("The search added %s at the base station, which makes %d.", paths(s.joined), len(s.bs.paths))
	}
	return fmt.Sprintf("Scatter is %s of the base station's link, and the noise is taken as %s of the data.", percent(s.bs.scatterShare()), percent(s.sigma2))
}

// Equations implements method.Narrates.
func (it *iterate) Equations(step method.Step, k, n, m int) []method.Equation {
	mean := method.Equation{Symbols: "μₙ, of U_Nᵀ·diag(xₖ)·F·U_M", Numbers: "= " + format.Polar(it.Mean(k, n, m))}
	if h := it.handover; h != nil && h.begun {
		return []method.Equation{h.comparison(), mean}
	}
	s := it.present
	var equations []method.Equation
	switch user := s.users[k]; step.Phase {
	case usersPhase.Name:
		equations = []method.Equation{
			{Symbols: "xₖ has the precision (ΦᴴΦ) ∘ conj(E[FFᴴ])/σ² from the data"},
			{Symbols: "xₖ = Σⱼ cⱼ·a(νⱼ) + d", Numbers: fmt.Sprintf("with %s and %s scatter, for user %d", paths(len(user.paths)), percent(user.scatterShare()), k+1)},
		}
	case pathsPhase.Name:
		equations = []method.Equation{
			{Symbols: "Gauss–Newton steps on every ω and φ, with the gains α solved for"},
			{Symbols: "F = Σₗ αₗ·a(ωₗ)·b(φₗ)ᵀ + D", Numbers: fmt.Sprintf("with %s, each worth over %s nats", paths(len(s.bs.paths)), format.Number(keep*s.bsBar()*s.certainty))},
		}
	case searchPhase.Name:
		equations = []method.Equation{
			{Symbols: "every pair of directions is scored against the residual r"},
			{Symbols: "|aᴴ·r·conj(b)|²/(M·aᴴWa)", Numbers: fmt.Sprintf("must pass %s: %d joined", format.Number(s.bsBar()*s.certainty), s.joined)},
		}
	default:
		equations = []method.Equation{
			{Symbols: "ρ, the variance of D,", Numbers: fmt.Sprintf("is %s of F's power", percent(s.bs.scatterShare()))},
			{Symbols: "σ² ← E‖Z − Φ·diag(x)·F‖²/KQM", Numbers: fmt.Sprintf("or a bound on it: %s", format.Number(s.sigma2*s.dataUnit*s.dataUnit))},
		}
	}
	return append(equations, mean)
}

func (h *handover) comparison() method.Equation {
	if p := h.heldOut; p != nil {
		return method.Equation{Symbols: "‖y − Aμ‖²/‖y‖² on pilots held out", Numbers: fmt.Sprintf("was %s for SM-SBL, against %s for the paths", percent(p.smSBL), percent(p.paths))}
	}
	return method.Equation{Symbols: "ELBO − cost of the support", Numbers: fmt.Sprintf("was %s for SM-SBL, against %s for the paths", format.Nats(h.elbo), format.Nats(h.score))}
}

// Sentence implements method.Narrates.
func (it *handedOver) Sentence(step method.Step, now, before method.Figures) string {
	if step.Phase == comparePhase.Name {
		if it.handover.heldOut != nil {
			return "The paths do not predict held-out pilots well enough, so SM-SBL's estimate is the one shown."
		}
		return "SM-SBL accounts for the data better than the paths did, so its estimate is the one shown."
	}
	return it.handover.em.Sentence(it.handover.inner(step), now, before)
}

// Equations implements method.Narrates.
func (it *handedOver) Equations(step method.Step, k, n, m int) []method.Equation {
	if step.Phase == comparePhase.Name {
		return []method.Equation{it.handover.comparison(), {Symbols: "μₙ", Numbers: "= " + format.Polar(it.Mean(k, n, m))}}
	}
	return it.handover.em.Equations(it.handover.inner(step), k, n, m)
}

// Reason implements method.Explains.
func (it *handedOver) Reason(step method.Step, k, n, m int) string {
	if step.Phase == comparePhase.Name {
		return "SM-SBL took over, with the support that it had found"
	}
	return it.handover.em.Reason(it.handover.inner(step), k, n, m)
}

// Sentence implements method.Narrates.
func (*oracle) Sentence(_ method.Step, now, _ method.Figures) string {
	return method.SolveSentence(now)
}

// Equations implements method.Narrates.
func (o *oracle) Equations(_ method.Step, k, n, m int) []method.Equation {
	return []method.Equation{
		{Symbols: "J holds the channel's derivatives by every true gain and direction"},
		{Symbols: "μₙ, of h + J·(AJ)⁺·(y − A·h)", Numbers: "= " + format.Polar(o.Mean(k, n, m))},
	}
}
