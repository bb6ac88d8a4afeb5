package engine

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/algos/timeline"
	"rislab/model"
	"rislab/scenario"
)

// sentence says what the step shown just did, from its own numbers.
func (r Run) sentence() string {
	if r.Err != nil {
		return r.errorSentence()
	}
	now := r.Record()
	switch now.Stop {
	case algos.NumericalFailure:
		return fmt.Sprintf("Numerical failure in iteration %d: %s.", now.Iteration, now.Note)
	case algos.Failed:
		return fmt.Sprintf("Failed in iteration %d: %s.", now.Iteration, strings.TrimSuffix(now.Note, "."))
	case algos.Stalled:
		return fmt.Sprintf("Stalled at iteration %d: the mean moves by only Δ = %s of its size, but is still far from solving its equations.", now.Iteration, format.Number(now.Delta))
	case algos.Diverged:
		return fmt.Sprintf("Diverged in iteration %d: %s.", now.Iteration, now.Note)
	case algos.IterationLimit:
		return fmt.Sprintf("Stopped at the iteration limit, %d, with the mean still moving by Δ = %s of its size.%s", r.State.Rules().MaxIterations, format.Number(now.Delta), r.remark())
	case algos.Converged:
		if !r.algorithm().Direct {
			return fmt.Sprintf("Converged in %s, with Δ = %s.%s", format.Count(now.Iteration, "iteration", "iterations"), format.Number(now.Delta), r.remark())
		}
	}
	return r.State.Sentence(now.Figures(), r.previous().Figures()) + r.remark()
}

func (r Run) remark() string {
	if now := r.Record(); now.Stop != algos.Running && now.SupportSize == 0 && r.State.Support() != nil {
		return " But the support is empty: it has found no path at all."
	}
	if note := r.Record().Note; note != "" {
		return " " + capitalised(note) + "."
	}
	return ""
}

func capitalised(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}

// earlierBest says so if the error was once lower than it is now, by at least that many dB.
func (r Run) earlierBest(least float64) string {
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
	case f.OffersRemedy():
		return fmt.Sprintf("Ended at iteration %d. %s", r.Record().Iteration, f.hardshipAndRemedy())
	case r.Record().Stop == algos.Converged && r.remark() == "":
		why := r.earlierBest(1)
		if r.Poor() && !r.FindsPaths() {
			why = cmp.Or(f.hardship, why)
		}
		if user, lags := r.Lagging(); lags {
			why = fmt.Sprintf("But it fails for user %d, whose error is %s dB. %s", user+1, format.DB(r.ByUser[user]), why)
		}
		return strings.TrimSpace(r.sentence() + " " + why)
	}
	return r.sentence()
}

// hasUntriedRemedy reports whether an algorithm that no pane has may suit the channel better.
func (f *Frame) hasUntriedRemedy() bool {
	return f.Remedy != "" && !slices.Contains(f.For.Algorithms(), scenario.PathSBL)
}

// hardshipAndRemedy says why no sparse estimator can do well here, and offers one that may, if no pane has it.
func (f *Frame) hardshipAndRemedy() string {
	if !f.hasUntriedRemedy() {
		return f.hardship
	}
	return f.hardship + " " + f.Remedy
}

// OffersRemedy reports whether the active run has ended badly for a reason that another algorithm may cure, as Sentence then says.
func (f *Frame) OffersRemedy() bool {
	r := f.Active()
	return r.Err == nil && f.contradiction == "" && f.hasUntriedRemedy() && r.Fork == nil && r.Poor() && r.Record().Note == "" &&
		(r.Record().Stop == algos.Converged || r.Record().Stop == algos.IterationLimit)
}
