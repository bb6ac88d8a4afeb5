package engine

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/model"
)

// DefaultTolerance is the relative distance up to which two estimates count as the same.
// Two programs for one formula stay well within it.
const DefaultTolerance = 1e-6

// Comparison is where two runs first differ.
type Comparison struct {
	Parted bool
	Step   Step  // at which they part
	Entry  Entry // that differs most there
	Text   string
}

// Compare finds the first step at which the active run's estimate is further from that of another pane than
// the tolerance. Runs with as many phases are compared after each, and others at the ends of iterations.
func (e *Engine) Compare(ctx context.Context, s State, other int, tolerance float64) (Comparison, error) {
	if err := e.syncRuns(ctx, s); err != nil {
		return Comparison{}, err
	}
	panes := [2]Pane{s.Panes[s.Active], s.Panes[other]}
	runs := [2]run{e.runs[panes[0]], e.runs[panes[1]]}
	for _, r := range runs {
		if r.err != nil {
			return Comparison{}, r.err
		}
	}
	cycle, caveat := runs[0].Cycle, ""
	if cycle != runs[1].Cycle {
		cycle, caveat = 1, " Their phases differ in number, so only the ends of iterations are compared."
	}
	for count := 1; ; count++ {
		step := cycle.Shared(count)
		var states [2]*algos.State
		for i, r := range runs {
			var err error
			if states[i], err = r.Peek(ctx, r.Own(step)); err != nil {
				return Comparison{}, err
			}
		}
		place := fmt.Sprintf("iteration %d, %s", states[0].Iteration, states[0].Phase)
		if at, how := difference(states[0], states[1], tolerance); how != "" {
			before := " Until then they agree."
			if count == 1 {
				before = " That is the first step compared, so they start differently, or are different algorithms. Compare yours with one that it should match."
			}
			return Comparison{true, step, at, fmt.Sprintf("%s parts from %s at %s: %s.%s%s", panes[0].Title(), panes[1].Title(), place, how, before, caveat)}, nil
		}
		for i, state := range states {
			if state.Stop != algos.Running {
				return Comparison{Text: fmt.Sprintf("%s agrees with %s to within %g of the estimate's size, until %s stops at iteration %d.%s",
					panes[0].Title(), panes[1].Title(), tolerance, panes[i].Title(), state.Iteration, caveat)}, nil
			}
		}
	}
}

// difference says how two states differ, in their means or else in the support and
// the variances that both have, and at which entry most. It says "" if they agree.
func difference(a, b *algos.State, tolerance float64) (Entry, string) {
	d := a.Dims()
	at, gap := furthest(d, func(e Entry) (x, y complex128) { return a.Mean(e.K, e.N, e.M), b.Mean(e.K, e.N, e.M) })
	if math.IsNaN(gap) {
		return at, fmt.Sprintf("a mean is not finite at %s", at)
	} else if gap > tolerance {
		return at, fmt.Sprintf("the means differ by %s%%, most at %s (%s against %s)",
			format.Number(100*gap), at, format.Polar(a.Mean(at.K, at.N, at.M)), format.Polar(b.Mean(at.K, at.N, at.M)))
	}
	if ours, theirs := a.Support(), b.Support(); ours != nil && theirs != nil {
		var count int
		for i := range ours {
			if ours[i] != theirs[i] {
				if count++; count == 1 {
					at = entryAt(d, i)
				}
			}
		}
		if count > 0 {
			return at, fmt.Sprintf("the means agree, but the supports differ in %s, first at %s", format.Count(count, "entry", "entries"), at)
		}
	}
	variance := func(s *algos.State, e Entry) float64 { return s.Entry(e.K, e.N, e.M).Variance }
	at, gap = furthest(d, func(e Entry) (x, y complex128) { return complex(variance(a, e), 0), complex(variance(b, e), 0) })
	if gap > tolerance { // it is NaN if either has none
		return at, fmt.Sprintf("the means agree, but the variances differ by %s%%, most at %s (%s against %s)",
			format.Number(100*gap), at, format.Number(variance(a, at)), format.Number(variance(b, at)))
	}
	return at, ""
}

// furthest returns the entry at which two arrays differ most, and their distance relative to
// the larger. That is NaN, with its entry, if a value is not finite.
func furthest(d model.Dims, values func(Entry) (x, y complex128)) (at Entry, distance float64) {
	var most, sum, first, second float64
	for i := range d.K * d.N * d.M {
		x, y := values(entryAt(d, i))
		if cmplx.IsNaN(x-y) || cmplx.IsInf(x-y) {
			return entryAt(d, i), math.NaN()
		}
		gap := model.Power(x - y)
		if sum, first, second = sum+gap, first+model.Power(x), second+model.Power(y); gap > most {
			at, most = entryAt(d, i), gap
		}
	}
	if sum == 0 {
		return at, 0
	}
	return at, math.Sqrt(sum / max(first, second))
}
