package shift

import (
	"context"
	"fmt"
	"slices"

	"rislab/algos/internal/coupled"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
)

// fallBack hands all but the kept columns to SM-SBL, from the next iteration on.
func (v shiftSBL) fallBack(step *method.Step, a *shiftState, kept []int) {
	a.inner, a.kept = coupled.StartSMSBL(v.System, step.Rules), kept
	switch {
	case step.Stop != method.Running:
		step.Note = "the shift structure does not hold, and no iterations are left to fall back on SM-SBL"
	case kept == nil:
		step.Note = "no shift structure was found, so it falls back on SM-SBL for all columns"
	default:
		step.Note = fmt.Sprintf("it falls back on SM-SBL for the %d of %d columns that are not shifted copies of the rest", v.M-len(kept), v.M)
	}
}

// stepFallback steps SM-SBL, and lays the columns that were kept over its own.
func (v shiftSBL) stepFallback(ctx context.Context, it *iterate, step *method.Step, a *shiftState) error {
	next, err := a.inner.Step(ctx, step)
	if err != nil {
		return err
	}
	inner := next.(*coupled.EM)
	// Once SM-SBL is near its result, that stands: its ELBO is of another model, and may never pass that of the shifts.
	if step.Stop == method.IterationLimit && step.Delta() > coupled.UnderWay {
		bound, err := inner.Bound(ctx)
		if err != nil {
			return err
		}
		if bound.ELBO < a.best.elbo {
			v.restoreBest(it, a)
			step.Note = "the shift structure does not hold, but SM-SBL had too few iterations left, so this is the best start's estimate"
			return nil
		}
	}
	if a.inner, a.innerRuns = inner, true; a.kept == nil {
		it.Gaussian = inner.Gaussian
		return nil
	}
	// The posterior and the test are copied only in the phases that change them.
	if step.Phase == method.EStep.Name {
		it.Q = &linear.Posterior{Family: linear.Derived, Mean: inner.Q.Mean.Clone(), Tau: slices.Clone(inner.Q.Tau)}
		v.writeChannel(it.Q, a.best.q, a.best.model, a.kept)
	}
	it.SetPrior(&linear.Prior{Sigma2: inner.Prior.Sigma2, Support: slices.Clone(inner.Pending.Support), PerEntry: inner.Prior.AllGammas(v.System)})
	v.writePrior(it.Prior, a.best.model, a.kept)
	if inner.Tested == nil || a.best.test == nil {
		it.Tested = inner.Tested
	} else if step.Phase != method.EStep.Name && step.Phase != method.Precision.Name {
		it.Tested = overlaid(inner.Tested, a.best.test, a.kept)
	}
	return nil
}

// overlaid returns a copy of a test in which some columns are those of another.
func overlaid(t, other *linear.Test, columns []int) *linear.Test {
	both, size := &linear.Test{Statistic: slices.Clone(t.Statistic), Threshold: slices.Clone(t.Threshold)}, len(t.Statistic)/len(t.Threshold)
	for _, m := range columns {
		copy(both.Statistic[m*size:][:size], other.Statistic[m*size:])
		both.Threshold[m] = other.Threshold[m]
	}
	return both
}
