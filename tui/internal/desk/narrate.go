package desk

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rislab/algos"
	"rislab/algos/timeline"
	"rislab/model"
	"rislab/tui/internal/spell"
)

// sentence says what the step shown just did, from its own numbers.
func (r Run) sentence() string {
	if r.Err != nil {
		return r.Err.Error()
	}
	now := r.Record()
	switch now.Stop {
	case algos.NumericalFailure:
		return fmt.Sprintf("Numerical failure in iteration %d: %s.", now.Iteration, now.Note)
	case algos.Stalled:
		return fmt.Sprintf("Stalled at iteration %d: the mean moves by only Δ = %s, but is still far from solving its equations.", now.Iteration, spell.Number(now.Delta))
	case algos.IterationLimit:
		return fmt.Sprintf("Stopped at the iteration limit, %d, with the mean still moving by Δ = %s.%s", r.State.Rules().MaxIterations, spell.Number(now.Delta), r.remark())
	case algos.Converged:
		if now.Phase != algos.Pick && now.Phase != algos.Solve {
			return fmt.Sprintf("Converged in %s, with Δ = %s.%s", spell.Count(now.Iteration, "iteration", "iterations"), spell.Number(now.Delta), r.remark())
		}
	}
	return r.phaseSentence() + r.remark()
}

func (r Run) remark() string {
	if now := r.Record(); now.Stop != algos.Running && now.SupportSize == 0 && r.State.Support() != nil {
		return " But the support is empty: it has found no path at all."
	}
	if note := r.Record().Note; note != "" {
		return " " + strings.ToUpper(note[:1]) + note[1:] + "."
	}
	return ""
}

func (r Run) phaseSentence() string {
	now, before := r.Record(), r.previous()
	switch now.Phase {
	case algos.Start:
		return "Nothing is estimated yet: every mean is 0."
	case algos.EStep:
		gap := "and the KL gap to the exact posterior is " + spell.Nats(now.KL)
		if now.KL == 0 {
			gap = "which closes the KL gap"
		}
		if now.Iteration == 1 {
			return fmt.Sprintf("The first E-step fitted q to the starting prior. The ELBO is %s, and the KL gap to the exact posterior %s.", spell.Nats(now.ELBO), spell.Nats(now.KL))
		}
		return fmt.Sprintf("The E-step moved the mean by %s%%. %s, %s.", spell.Number(100*now.Delta), r.elboChange(), gap)
	case algos.ShiftSearch:
		copies := 0
		for _, scale := range r.State.Alignment().Scale {
			if scale != 0 {
				copies++
			}
		}
		return fmt.Sprintf("Shift search: %s now. %s.", spell.Count(copies, "column is a copy of the shared vector", "columns are copies of the shared vector"), r.elboChange())
	case algos.Pick:
		return fmt.Sprintf("%s; the %d in the support leave %.1f dB of the data unexplained.", flips(len(now.Joined), len(now.Left)), now.SupportSize, model.DB(now.Residual))
	case algos.Solve:
		return fmt.Sprintf("Solved in one step, which leaves %.1f dB of the data unexplained.", model.DB(now.Residual))
	}
	return r.mStepSentence(len(now.Joined)+len(before.Joined), len(now.Left)+len(before.Left))
}

// mStepSentence describes one half of an M-step, given the changes of support in both.
func (r Run) mStepSentence(joined, left int) string {
	now, text := r.Record(), "New precisions"
	switch {
	case r.previous().Phase == algos.ShiftSearch && r.Record().SupportSize == 0:
		return "The prior waits: sparsity is learned once enough columns have been found."
	case now.Phase == algos.SupportTest:
		text = fmt.Sprintf("Support test: %s, which makes %d", flips(len(now.Joined), len(now.Left)), now.SupportSize)
	case joined+left > 0:
		text += ", after " + flips(joined, left)
	case r.State.EndsIteration() && r.State.Support() != nil:
		text += " for the same support"
	}
	if !r.State.EndsIteration() {
		return text + ". The ELBO stands still until the M-step ends and the prior changes."
	}
	text += ". " + r.elboChange()
	switch rules := r.State.Rules(); {
	case now.ELBO >= r.previous().ELBO:
		return text + ", and the new prior leaves a KL gap of " + spell.Nats(now.KL) + "."
	case r.previous().Phase == algos.ShiftSearch:
		return text + ": neither its support test nor its update of the variances is an ascent step."
	case rules.LowerBoundPrecision:
		return text + ": the lower-bound precision does not maximise it."
	case joined+left > 0:
		return text + ": the support test is not an ascent step."
	case !rules.MeanFieldVariance && r.previous().KL != 0:
		return text + ": the update uses the cavity variance, not q's own."
	}
	return text + ": the update also weighs the precisions' own prior."
}

func (r Run) elboChange() string {
	change := r.Record().ELBO - r.previous().ELBO
	if change < 0 {
		return "The ELBO fell by " + spell.Nats(-change)
	}
	return "The ELBO rose by " + spell.Nats(change)
}

func flips(joined, left int) string {
	return fmt.Sprintf("%s joined and %d left", spell.Count(joined, "entry", "entries"), left)
}

// relapse says so if the error was once lower than it is now, by at least that many dB.
func (r Run) relapse(least float64) string {
	best := slices.MinFunc(r.Records[:r.Own+1], func(a, b timeline.Record) int { return cmp.Compare(a.NMSE, b.NMSE) })
	if loss := model.DB(r.Record().NMSE / best.NMSE); loss >= least && best.Iteration > 0 {
		return fmt.Sprintf("Its error was %.1f dB lower at iteration %d.", loss, best.Iteration)
	}
	return ""
}

// Sentence says what the active run's step did. It adds where a fork parts from its
// parent, or what is wrong with the data, or why a run that has converged is poor or was once better.
func (f *Frame) Sentence() string {
	r := f.Active()
	switch parting := f.Parting(f.For.Active); {
	case r.Err != nil:
	case parting != "":
		return r.sentence() + " It " + parting + "."
	case f.contradiction != "" && (r.Own == 0 || r.Record().Stop != algos.Running):
		return f.contradiction
	case r.Record().Stop == algos.Converged && r.remark() == "":
		why := r.relapse(1)
		if r.Poor() {
			why = cmp.Or(f.hardship, why)
		}
		if user, lags := r.Lagging(); lags {
			why = fmt.Sprintf("But it fails for user %d, whose error is %s dB. %s", user+1, spell.DB(r.ByUser[user]), why)
		}
		return strings.TrimSpace(r.sentence() + " " + why)
	}
	return r.sentence()
}
