package algos

import (
	"context"
	"fmt"
	"slices"
)

// fallBack hands all but the kept columns to SM-SBL, from the next iteration on.
func (v shiftSBL) fallBack(s *State, a *attempt, kept []int) {
	a.inner, a.kept = &State{Phase: Start, Delta: nan, sys: v.system, rules: s.rules}, kept
	v.fallback.start(a.inner)
	switch {
	case s.Stop != Running:
		s.Note = "the shift structure does not hold, and no iterations are left to fall back on SM-SBL"
	case kept == nil:
		s.Note = "no shift structure was found, so it falls back on SM-SBL for all columns"
	default:
		s.Note = fmt.Sprintf("it falls back on SM-SBL for the %d of %d columns that are not shifted copies of the rest", v.M-len(kept), v.M)
	}
}

// advanceFallback steps SM-SBL, and lays the columns that were kept over its own.
func (v shiftSBL) advanceFallback(ctx context.Context, s *State) error {
	a, inner := *s.shared, *s.shared.inner
	inner.Iteration, inner.Phase, inner.cycle, inner.done, inner.rules, inner.unsettled = s.Iteration, s.Phase, s.cycle, s.done, s.rules, s.unsettled
	inner.Stop = Running
	if err := v.fallback.advance(ctx, &inner); err != nil {
		return err
	}
	a.inner, s.shared = &inner, &a
	s.Stop, s.Delta = inner.Stop, inner.Delta
	if a.kept == nil {
		s.q, s.prior, s.pending, s.test = inner.q, inner.prior, inner.pending, inner.test
		return nil
	}
	// The posterior and the test are copied only in the phases that change them.
	if s.Phase == EStep {
		s.q = &posterior{family: derived, mean: inner.q.mean.Clone(), tau: slices.Clone(inner.q.tau)}
		v.writeChannel(s.q, a.best.q, a.best.model, a.kept)
	}
	s.setPrior(&prior{sigma2: inner.prior.sigma2, support: slices.Clone(inner.pending.support), perEntry: inner.prior.allGammas(v.system)})
	v.writePrior(s.prior, a.best.model, a.kept)
	if inner.test == nil || a.best.test == nil {
		s.test = inner.test
	} else if s.Phase == SupportTest {
		s.test = inner.test.overlaid(a.best.test, a.kept)
	}
	return nil
}

// overlaid returns a copy of the test in which some columns are those of another.
func (t *test) overlaid(other *test, columns []int) *test {
	both, size := &test{slices.Clone(t.statistic), slices.Clone(t.threshold)}, len(t.statistic)/len(t.threshold)
	for _, m := range columns {
		copy(both.statistic[m*size:][:size], other.statistic[m*size:])
		both.threshold[m] = other.threshold[m]
	}
	return both
}
