package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/model"
)

// Problem says what is to be estimated, and from what. It returns "" if Sentence has something more urgent to say.
func (f *Frame) Problem() string {
	if f.Step > 0 || f.Active().Err != nil || f.contradiction != "" {
		return ""
	}
	d := f.Dims()
	unknowns, only, zeros := d.K*d.N*d.M, "", ""
	if d.Q < d.N {
		only = "only "
	}
	if f.HasTruth() && !f.Leaks && 2*f.Instance.Truth.Support.Size() < unknowns {
		zeros = ", most of them zero,"
	}
	return fmt.Sprintf("The task is to estimate a radio channel that runs by way of a reflecting surface: %s%s from %s%s.",
		format.Count(unknowns, "unknown", "unknowns"), zeros, only, format.Count(d.K*d.Q*d.M, "noisy measurement", "noisy measurements"))
}

// Troubled reports whether a run has not ended as it should: it could not run, did not converge, or fails for a user.
func (r Run) Troubled() bool {
	if r.Err != nil {
		return true
	}
	_, lags := r.Lagging()
	return lags || r.Record().Stop != algos.Converged && r.Record().Stop != algos.Ended
}

// Conclusion says what the runs showed, once all have ended. It returns "" if Sentence has a fault or a remark to tell.
func (f *Frame) Conclusion() string {
	r := f.Active()
	if !f.AtEnd() || r.Troubled() || r.Poor() && f.hardship != "" || r.remark() != "" || r.earlierBest(1) != "" || f.contradiction != "" || f.Parting(f.For.Active) != "" {
		return ""
	}
	runs := slices.DeleteFunc(slices.Clone(f.Runs), func(r Run) bool { return r.Err != nil })
	if len(runs) == 1 {
		return f.conclusionAlone(r)
	}
	errors := f.compareErrors(runs)
	for _, other := range runs {
		if other.Troubled() {
			return errors + " " + other.trouble()
		}
	}
	if len(runs) == 2 && runs[0].HasELBO() && runs[1].HasELBO() {
		return errors + " " + compareBounds(runs[0], runs[1])
	}
	return errors
}

func (f *Frame) conclusionAlone(r Run) string {
	if !f.HasTruth() || r.algorithm().Direct {
		return ""
	}
	return fmt.Sprintf("%s ended after %s with an error of %s dB, which is %s%% of the channel's energy.",
		r.Title(), format.Count(r.Record().Iteration, "iteration", "iterations"), format.DB(r.Record().NMSE), format.Number(100*r.Record().NMSE))
}

func (r Run) trouble() string {
	if user, lags := r.Lagging(); lags {
		return fmt.Sprintf("%s fails for user %d.", r.Title(), user+1)
	}
	return fmt.Sprintf("%s did not converge (%s).", r.Title(), r.Record().Stop)
}

// likeErrors is the difference in dB below which errors are called alike.
const likeErrors = 1

func (f *Frame) compareErrors(runs []Run) string {
	if !f.HasTruth() {
		return "Without the true channel, the errors are not known."
	}
	runs = slices.SortedStableFunc(slices.Values(runs), func(a, b Run) int { return cmp.Compare(a.Record().NMSE, b.Record().NMSE) })
	best, worst := runs[0], runs[len(runs)-1]
	gap := model.DB(worst.Record().NMSE / best.Record().NMSE)
	switch {
	case !(gap >= likeErrors):
		return "The errors are alike."
	case len(runs) == 2:
		return fmt.Sprintf("%s's error is %s dB lower.", best.Title(), format.Fixed(gap, 1))
	}
	return fmt.Sprintf("%s has the lowest error, %s dB below %s's, which is the highest.", best.Title(), format.Fixed(gap, 1), worst.Title())
}

// compareBounds names the larger part of the difference, by ELBO = evidence − KL.
func compareBounds(higher, lower Run) string {
	if higher.Record().ELBO < lower.Record().ELBO {
		higher, lower = lower, higher
	}
	gap, byKL := higher.Record().ELBO-lower.Record().ELBO, lower.Record().KL-higher.Record().KL
	claim := fmt.Sprintf("%s's bound (ELBO) is %s higher", higher.Title(), format.Number(gap))
	switch {
	case math.IsNaN(gap + byKL):
		return ""
	case gap < 1:
		return "Their bounds (ELBO) are within 1 of each other."
	case byKL < gap/2:
		return claim + ", mostly because it found a prior that explains the data better."
	case lower.Factorises() && !higher.Factorises():
		return fmt.Sprintf("%s, because %s treats the unknowns as independent, and so stays short of the exact posterior.", claim, lower.Title())
	}
	return claim + ", mostly because it is nearer to its exact posterior."
}
