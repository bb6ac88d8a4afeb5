package coupled

import (
	"fmt"
	"math"
	"math/cmplx"

	"rislab/algos/format"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// Sentence implements method.Narrates.
func (em *EM) Sentence(step method.Step, now, before method.Figures) string {
	if em.told {
		return "The support and the precisions are now the true ones, and the next E-step fits q to them."
	}
	return sentence(step, now, before, step.Rules.LowerBoundPrecision, em.usesCavityVariance(step.Rules))
}

// sentence describes a phase of EM with a support test, given how the precisions are updated.
func sentence(step method.Step, now, before method.Figures, lowerBound, cavityVariance bool) string {
	joined, left := now.Joined+before.Joined, now.Left+before.Left // in both halves of the M-step
	did := "New precisions"
	switch {
	case step.Phase == method.EStep.Name:
		return method.EStepSentence(step, now, before)
	case step.Phase == supportTest.Name:
		did = fmt.Sprintf("Support test: %s, which makes %d", method.SupportChange(now.Joined, now.Left), now.SupportSize)
	case joined+left > 0:
		did += ", after " + method.SupportChange(joined, left)
	case step.EndsIteration:
		did += " for the same support"
	}
	if !step.EndsIteration {
		return did + ". The ELBO stands still until the M-step ends and the prior changes."
	}
	why := "the update also weighs the precisions' own prior"
	switch {
	case lowerBound:
		why = "the lower-bound precision does not maximise it"
	case joined+left > 0:
		why = "the support test is not an ascent step"
	case cavityVariance:
		why = "the update uses the cavity variance, not q's own"
	}
	return method.MStepSentence(did, why, now, before)
}

func (em *EM) usesCavityVariance(rules method.Rules) bool {
	return em.Q.Family == linear.Factorised && !rules.MeanFieldVariance
}

// Reason implements method.Explains.
func (em *EM) Reason(step method.Step, k, n, m int) string {
	if step.Phase != supportTest.Name || em.told {
		return ""
	}
	return em.TestReason(step.Rules.Keep, k, n, m)
}

// Equations implements method.Narrates.
func (em *EM) Equations(step method.Step, k, n, m int) []method.Equation {
	if em.told && step.Phase != method.EStep.Name {
		return []method.Equation{{Symbols: "u and α were set from the true channel, in place of this M-step's"}}
	}
	switch step.Phase {
	case method.EStep.Name:
		return em.family.eStepEquations(em, step.Rules, k, n, m)
	case supportTest.Name:
		if em.cycles.testedExactly(m) {
			step.Rules.ExactTest = true
			return append(testEquations(&em.Gaussian, step.Rules, k, n, m), method.Equation{Symbols: "T is exact in this column, because the cavity statistic made it cycle"})
		}
		equations := testEquations(&em.Gaussian, step.Rules, k, n, m)
		if em.cycles.holds(em.Sys.Index(k, n, m)) {
			return []method.Equation{equations[0], {
				Symbols: fmt.Sprintf("uₙ is held, whatever T is, because the entry has joined or left %d times:", heldChanges),
				Numbers: fmt.Sprint("uₙ = ", linear.Bit(em.Support()[em.Sys.Index(k, n, m)])),
			}}
		}
		return equations
	}
	return em.precisionEquations(step.Rules, k, n, m)
}

func (structured) eStepEquations(em *EM, _ method.Rules, k, n, m int) []method.Equation {
	return em.ExactEquations(k, n, m)
}

func (factorised) eStepEquations(em *EM, rules method.Rules, k, n, m int) []method.Equation {
	if rules.LipschitzMean {
		return em.FactorisedEquations("μ ← (λμ + Aᴴ(y − Aμ))/(λ + σ²/γ):", k, n, m)
	}
	return em.FactorisedEquations("μ solves (AᴴA/σ² + 1/γ)·μ = Aᴴy/σ²:", k, n, m)
}

func (sequential) eStepEquations(em *EM, rules method.Rules, k, n, m int) []method.Equation {
	equations := em.FactorisedEquations("μₙ ← Aₙᴴ(y − the other entries' part)/(aₙ + σ²/γₙ):", k, n, m)
	switch {
	case sweepsOnce(rules):
	case rules.SAVESweeps > 0:
		equations = append(equations, method.Equation{Symbols: fmt.Sprintf("the sweep over n = 1 … N is made %d times", rules.SAVESweeps)})
	default:
		equations = append(equations, method.Equation{Symbols: "the sweep over n = 1 … N is repeated until the mean is solved"})
	}
	return equations
}

func testEquations(g *linear.Gaussian, rules method.Rules, k, n, m int) []method.Equation {
	t, theta := g.Test(k, n, m)
	statistic := method.Equation{Symbols: "Tₙ = |Rₙ|²/(Sₙ(1 − γₙSₙ))", Numbers: "= " + format.Number(t)}
	r, s := g.Projections(k, n, m)
	switch kept := g.Variance(k, n, m) / g.PriorVariance(k, n, m); {
	case g.Q.Family == linear.Factorised && !rules.ExactTest:
		statistic.Symbols = "Tₙ = |Aₙᴴ(y − Aμ)/σ² + sₙμₙ|²/sₙ"
	case math.Abs(model.Power(r)/(s*kept)-t) < 1e-3*t: // q's own R and S are the test's, unless the prior has changed since
		statistic.Numbers = fmt.Sprintf("= %s/(%s × %s) %s", format.Squared(cmplx.Abs(r)), format.Number(s), format.Number(kept), statistic.Numbers)
	}
	verdict := fmt.Sprintf("%s against %s, so uₙ = %d", format.Number(t), format.Number(theta), linear.Bit(g.Support()[g.Sys.Index(k, n, m)]))
	remark := fmt.Sprintf("a zero entry passes θ with probability ε = %g; a member leaves if T < %g·θ", rules.FalseAlarm, rules.Keep)
	if math.IsInf(theta, 1) {
		remark = "θ = ∞, because this column has no more energy than noise"
	}
	return []method.Equation{statistic, {Symbols: "uₙ = 1 if Tₙ ≥ θ:", Numbers: verdict}, {Symbols: remark}}
}

func (em *EM) precisionEquations(rules method.Rules, k, n, m int) []method.Equation {
	d := em.Sys.Dims
	nonZero, zero := em.Precisions(m)
	size := em.Support()[d.Index(0, 0, m):d.Index(0, 0, m+1)].Size()
	update := func(name string, size int, alpha float64) method.Equation {
		if rules.LowerBoundPrecision {
			return method.Equation{Symbols: name + " = c/(Σe + d)", Numbers: fmt.Sprintf("= 1/%s = %s", format.Number(1/alpha), format.Number(alpha))}
		}
		return method.Equation{Symbols: name + " = (c + size)/(Σe + d)", Numbers: fmt.Sprintf("= (1 + %d)/%s = %s", size, format.Number(float64(1+size)/alpha), format.Number(alpha))}
	}
	power := method.Equation{Symbols: "eₙ = |μₙ|² + τₙ", Numbers: em.ExpectedPower(k, n, m)}
	if em.usesCavityVariance(rules) {
		power = method.Equation{Symbols: "eₙ = |μₙ|² + γₙ/(1 + γₙsₙ), the cavity variance in place of τₙ"}
	}
	return []method.Equation{power, update("α^NZ", size, nonZero), update("α^Z ", d.K*d.N-size, zero),
		{Symbols: fmt.Sprintf("sums over column %d of all users: its support (NZ), and the rest (Z)", m+1)}}
}
