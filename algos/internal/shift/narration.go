package shift

import (
	"fmt"
	"slices"

	"rislab/algos/format"
	"rislab/algos/internal/method"
)

func (it *iterate) Sentence(step method.Step, now, before method.Figures) string {
	switch a := it.state; {
	case a.restored:
		return "The iterations have run out, so it goes back to the start with the highest ELBO."
	case a.innerRuns:
		return a.inner.Sentence(step, now, before)
	case step.Phase == method.EStep.Name:
		return method.EStepSentence(step, now, before)
	case step.Phase == shiftSearch.Name:
		copies := format.Count(len(a.model.active()), "column is a copy of the shared vector", "columns are copies of the shared vector")
		return fmt.Sprintf("Shift search: %s now. %s.", copies, method.ELBOChange(now, before))
	case now.SupportSize == 0:
		return "The prior waits: sparsity is learned once enough columns have been found."
	}
	did := "New precisions for the same support"
	if joined, left := now.Joined+before.Joined, now.Left+before.Left; joined+left > 0 {
		did = "New precisions, after " + method.SupportChange(joined, left)
	}
	return method.MStepSentence(did, "neither its support test nor its update of the variances is an ascent step", now, before)
}

func (it *iterate) Reason(step method.Step, k, n, m int) string {
	switch {
	case it.state.restored:
		return "the run went back to its best start"
	case it.state.innerRuns && step.Phase != method.EStep.Name:
		return it.state.inner.Reason(step, k, n, m)
	case step.Phase == shiftSearch.Name:
		return "the search gave its column another shift, or added or dropped the whole column"
	case step.Phase == method.Precision.Name:
		return it.TestReason(step.Rules.Keep, k, n, m)
	}
	return "the search for shifts gave up its last attempt and began again"
}

const pooledPrecision = "x has the precision Σₘ|β|²·PᵀAᴴAP/σ² + 1/γ: every column measures it"

func (it *iterate) Equations(step method.Step, k, n, m int) []method.Equation {
	a, mean := it.state, it.Mean(k, n, m)
	switch {
	case a.innerRuns && slices.Contains(a.kept, m):
		return a.best.model.equations("this column keeps the shift and scale that were found for it", mean, m)
	case a.innerRuns:
		return a.inner.Equations(step, k, n, m)
	case step.Phase == shiftSearch.Name:
		return a.model.equations("s maximises |z|²/w, with z = Σₖ(APμₖ)ᴴy and w = Σₖ‖APμₖ‖²;  β ≈ z/w", mean, m)
	case step.Phase == method.Precision.Name:
		return a.model.equations("each entry of x is tested, and γ = Σ|μ|²/Σ(1 − τ/γ) in and out of its support", mean, m)
	}
	return a.model.equations(pooledPrecision, mean, m)
}

func (*oracle) Sentence(_ method.Step, now, _ method.Figures) string {
	return method.SolveSentence(now)
}

func (o *oracle) Equations(_ method.Step, k, n, m int) []method.Equation {
	return o.model.equations(pooledPrecision, o.Mean(k, n, m), m)
}

// equations shows, under a remark, how an entry of column m with the given mean copies x.
func (p *parameters) equations(remark string, mean complex128, m int) []method.Equation {
	scale := p.scale[m]
	if scale == 0 {
		return []method.Equation{{Symbols: remark}, {Symbols: fmt.Sprintf("column %d", m+1), Numbers: "is not a copy of x"}}
	}
	return []method.Equation{
		{Symbols: remark},
		{Symbols: "s", Numbers: fmt.Sprintf("= %d on the surface's grid, for column %d", p.shift[m], m+1)},
		{Symbols: "μₙ = β·x(n − s)", Numbers: fmt.Sprintf("= %s × %s = %s", format.Polar(scale), format.Polar(mean/scale), format.Polar(mean))},
	}
}
