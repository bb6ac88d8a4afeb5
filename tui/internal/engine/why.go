package engine

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/model"
)

// Why explains an entry's state in the active run from its own numbers.
func (e *Engine) Why(ctx context.Context, f *Frame, at Entry) (string, error) {
	r := f.Active()
	if r.Err != nil {
		return "", r.Err
	}
	entry := r.Entry(at)
	summary := fmt.Sprintf("%s in %s: mean %s", at, r.Title(), format.Polar(entry.Mean))
	if !math.IsNaN(entry.Variance) {
		summary += " ± " + format.Number(math.Sqrt(entry.Variance))
	}
	if f.HasTruth() {
		summary += ", truth " + format.Polar(f.Truth(at)) + f.verdict(r, at)
	}
	lines := []string{summary + "."}
	if surprise := f.surprise(r, at); surprise != "" {
		lines = append(lines, surprise)
	}
	if r.State.Support() == nil {
		return strings.Join(append(lines, r.Title()+" keeps no support. "+priorSentence(r, entry)), "\n"), nil
	}
	change, changedNow, err := e.lastChange(ctx, r, at)
	if lines = append(lines, change); !changedNow {
		lines = append(lines, standing(entry, r.State.Rules().Keep))
	}
	lines = append(lines, precisionSentence(r, at, entry))
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), "\n"), err
}

// surprise says so if an entry's error is far beyond its own ±, and names the row
// that the pilots confuse with it most. A complex Gaussian passes 3 deviations once in 8,000.
func (f *Frame) surprise(r Run, at Entry) string {
	if !f.HasTruth() || r.Own == 0 {
		return ""
	}
	miss := func(e Entry) float64 { return cmplx.Abs(r.Mean(e) - f.Truth(e)) }
	deviations := miss(at) / math.Sqrt(r.Entry(at).Variance)
	if !(deviations > 3) || math.IsInf(deviations, 1) {
		return ""
	}
	text := fmt.Sprintf("It is off by %s, which is %s times that ±: q is surer than it should be.", format.Number(miss(at)), format.Number(deviations))
	if pair, err := r.State.Pair(at.K, at.N, -1, at.M); err == nil && pair.Correlation() >= 0.2 {
		text += fmt.Sprintf(" The pilots confuse it most with row %d (correlation %.2f), which is off by %s.",
			pair.Rows[1]+1, pair.Correlation(), format.Number(miss(Entry{at.K, pair.Rows[1], at.M})))
	}
	return text
}

func (f *Frame) verdict(r Run, at Entry) string {
	if r.State.Support() == nil {
		return ""
	}
	switch found, exists := r.Entry(at).InSupport, f.Instance.Truth.Support[at.Index(f.Dims())]; {
	case found && exists:
		return ": a hit"
	case found:
		return ": a false alarm"
	case exists:
		return ": missed"
	}
	return ": rightly left out"
}

// Move says what an entry did when it came to be in the support, or out of it.
func Move(in bool) string {
	if in {
		return "joined the support"
	}
	return "left the support"
}

// lastChange says when and why the entry last joined or left the support, and
// whether that was in the latest test.
func (e *Engine) lastChange(ctx context.Context, r Run, at Entry) (text string, latest bool, err error) {
	i := at.Index(r.State.Dims())
	for own, record := range slices.Backward(r.Records[:r.Own+1]) {
		joined := slices.Contains(record.Joined, i)
		if !joined && !slices.Contains(record.Left, i) {
			continue
		}
		s, err := e.runs[r.Pane].Peek(ctx, own)
		if err != nil {
			return "", false, err
		}
		text = fmt.Sprintf("It %s at iteration %d", Move(joined), record.Iteration)
		if reason := s.Reason(at.K, at.N, at.M); reason != "" {
			text += ": " + reason
		} else if r.Fork != nil {
			text += ": a fork set it"
		}
		return text + ".", s.Entry(at.K, at.N, at.M).Statistic == r.Entry(at).Statistic, nil
	}
	if r.Entry(at).InSupport {
		return "It was given as part of the support.", false, nil
	}
	return "It has never been in the support.", false, nil
}

// leaving gives the threshold for leaving the support.
func leaving(keep, theta float64) string {
	if keep == 1 {
		return "θ = " + format.Number(theta)
	}
	return fmt.Sprintf("%g × %s", keep, format.Number(theta))
}

// standing says how the entry fared in the latest test.
func standing(e algos.Entry, keep float64) string {
	switch {
	case math.IsNaN(e.Threshold):
		return ""
	case math.IsInf(e.Threshold, 1):
		return "Its column passes for noise, so none of its entries is tested."
	case e.InSupport:
		return fmt.Sprintf("It stays because T = %s is not below %s.", format.Number(e.Statistic), leaving(keep, e.Threshold))
	}
	return fmt.Sprintf("It stays out because T = %s is below θ = %s.", format.Number(e.Statistic), format.Number(e.Threshold))
}

func priorSentence(r Run, e algos.Entry) string {
	if !(e.PriorVariance > 0) {
		return ""
	}
	if r.Stale() || e.Variance >= e.PriorVariance {
		return fmt.Sprintf("Its prior variance is now %s.", format.Number(e.PriorVariance))
	}
	return fmt.Sprintf("Its prior variance is %s, and the data have cut that to %s.", format.Number(e.PriorVariance), format.Number(e.Variance))
}

// precisionSentence gives the column's two variances, and says so if they are the wrong way round.
func precisionSentence(r Run, at Entry, e algos.Entry) string {
	nonZero, zero := r.State.Precisions(at.M)
	if math.IsNaN(zero) || math.IsInf(e.Threshold, 1) {
		return priorSentence(r, e)
	}
	text := fmt.Sprintf("Column %d gives its support the variance 1/α = %s, and the rest %s.", at.M+1, format.Number(1/nonZero), format.Number(1/zero))
	switch {
	case nonZero <= zero || r.Record().Iteration == 0:
	case e.InSupport:
		text += " That is the wrong way round: being in the support crushes this entry."
	case 1/zero > model.Power(e.Mean):
		text += fmt.Sprintf(" So a supposed zero may be as large as this entry (|μ|² = %s), and it can't stand out.", format.Number(model.Power(e.Mean)))
	}
	return text
}
