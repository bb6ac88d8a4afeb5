package engine

import (
	"cmp"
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
	if !isFinite(model.Power(entry.Mean)) {
		return fmt.Sprintf("%s in %s has no finite estimate. %s", at, r.Title(), r.stepBack()), nil
	}
	summary := fmt.Sprintf("%s in %s: estimate %s", at, r.Title(), format.Polar(entry.Mean))
	if !math.IsNaN(entry.Variance) {
		summary += " ± " + format.Number(math.Sqrt(entry.Variance))
	}
	if f.HasTruth() {
		summary += ", truth " + format.Polar(f.Truth(at)) + f.verdict(r, at)
	}
	lines := []string{summary + ".", f.surprise(r, at), f.competitors(r, at)}
	if r.State.Support() == nil {
		return joinLines(append(lines, strings.TrimSpace(r.Title()+" keeps no support. "+priorSentence(r, entry)))), nil
	}
	change, changedNow, err := e.lastChange(ctx, r, at)
	if lines = append(lines, change); !changedNow {
		lines = append(lines, standing(entry, r.State.Rules().Keep))
	}
	return joinLines(append(lines, precisionSentence(r, at, entry))), err
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// stepBack is the answer to a question about the numbers of a step that has failed.
func (r Run) stepBack() string { return r.sentence() + " Step back, and ask again." }

func joinLines(lines []string) string {
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), "\n")
}

// miss returns the size of an entry's error. The truth must be known.
func (f *Frame) miss(r Run, e Entry) float64 { return cmplx.Abs(r.Mean(e) - f.Truth(e)) }

// surprise says so if an entry's error is far beyond its own ±. A complex Gaussian passes 3 deviations once in 8,000.
func (f *Frame) surprise(r Run, at Entry) string {
	if !f.HasTruth() || r.Own == 0 {
		return ""
	}
	deviations := f.miss(r, at) / math.Sqrt(r.Entry(at).Variance)
	if !(deviations > 3) || math.IsInf(deviations, 1) {
		return ""
	}
	return fmt.Sprintf("The estimate is wrong by %s, which is %s of its own standard deviations. Chance seldom gives more than 3, so it is far too sure of itself.",
		format.Number(f.miss(r, at)), format.Number(deviations))
}

const (
	mostCompetitors = 3
	// leastCorrelation is the weakest that is worth naming: knowing the one entry would remove 4% of the other's variance.
	leastCorrelation = 0.2
)

// rivals returns the rows whose correlation with the entry is worth naming, the strongest first.
func rivals(correlations []float64, own int) (rows []int) {
	for n, c := range correlations {
		if n != own && c >= leastCorrelation {
			rows = append(rows, n)
		}
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(correlations[b], correlations[a]) })
	return rows
}

// competitors names the rows of the entry's block that can explain the same part of the measurements.
func (f *Frame) competitors(r Run, at Entry) string {
	correlations, err := r.State.Correlations(at.K, at.N, at.M, 0)
	if r.Own == 0 || r.Record().Stop.IsFailure() {
		return ""
	} else if err != nil {
		return f.lookalikes(r, at)
	}
	opening, rows := "It competes", rivals(correlations, at.N)
	if rows == nil && !r.Entry(at).InSupport { // the prior holds it at zero, which hides its rivals
		var largest float64
		for n := range f.Dims().N {
			largest = max(largest, r.Entry(Entry{at.K, n, at.M}).PriorVariance)
		}
		correlations, _ = r.State.Correlations(at.K, at.N, at.M, largest) // it has just worked
		opening, rows = "If the prior let it grow, it would compete", rivals(correlations, at.N)
	}
	if rows == nil {
		return fmt.Sprintf("No other row competes with it: every posterior correlation is under %g.", leastCorrelation)
	}
	return opening + " for the same measurements with " + f.namedRivals(r, at, rows, correlations, "posterior correlation") + "."
}

// lookalikes stands in for competitors where there is no posterior covariance. It takes |aₙᴴaⱼ|/(‖aₙ‖‖aⱼ‖) of
// the pilots' columns, for the rows in the support or else within 20 dB of the block's strongest.
func (f *Frame) lookalikes(r Run, at Entry) string {
	d, a := f.Dims(), f.Instance.Problem.A
	inner := func(n, j int) (sum complex128) {
		for q := range d.Q {
			sum += cmplx.Conj(a.At(q, n)) * a.At(q, j)
		}
		return sum
	}
	var strongest float64
	for n := range d.N {
		strongest = max(strongest, model.Power(r.Mean(Entry{at.K, n, at.M})))
	}
	correlations := make([]float64, d.N)
	for n := range d.N {
		if e := r.Entry(Entry{at.K, n, at.M}); e.InSupport || r.State.Support() == nil && model.Power(e.Mean) > strongest/100 {
			correlations[n] = cmplx.Abs(inner(at.N, n)) / math.Sqrt(real(inner(n, n))*real(inner(at.N, at.N)))
		}
	}
	rows := rivals(correlations, at.N)
	if rows == nil {
		return ""
	}
	return "Of the rows in use, the pilots make it look most like " + f.namedRivals(r, at, rows, correlations, "correlation") + "."
}

// namedRivals returns "row 16 (posterior correlation 0.93, a false alarm, off by 3.62), row 7 (0.92, a hit) and …".
func (f *Frame) namedRivals(r Run, at Entry, rows []int, correlations []float64, measure string) string {
	var named []string
	for i, n := range rows[:min(len(rows), mostCompetitors)] {
		other := Entry{at.K, n, at.M}
		facts := format.Fixed(correlations[n], 2)
		if i == 0 {
			facts = measure + " " + facts
		}
		if f.HasTruth() {
			facts += strings.Replace(f.verdict(r, other), ":", ",", 1)
		} else if r.Entry(other).InSupport {
			facts += ", in the support"
		}
		if i == 0 && f.HasTruth() {
			facts += ", off by " + format.Number(f.miss(r, other))
		}
		named = append(named, fmt.Sprintf("row %d (%s)", n+1, facts))
	}
	if more := len(rows) - len(named); more > 0 {
		named = append(named, fmt.Sprint(more, " more"))
	}
	return listed(named)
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

const untested = "The column holds no more energy than noise would, so none of its entries is tested."

// standing says how the entry fared in the latest test.
func standing(e algos.Entry, keep float64) string {
	const against = "times what noise and the other entries would put there"
	t, theta := format.Number(e.Statistic), format.Number(e.Threshold)
	switch {
	case math.IsNaN(e.Threshold):
		return ""
	case math.IsInf(e.Threshold, 1) && !e.InSupport:
		return untested
	case e.InSupport && e.Statistic < keep*e.Threshold, !e.InSupport && e.Statistic >= e.Threshold:
		return "" // something other than the test has put it where it is
	case !e.InSupport:
		return fmt.Sprintf("It stays out: its power is only %s %s, and joining takes %s.", t, against, theta)
	case keep == 1:
		return fmt.Sprintf("It stays in: its power is %s %s, and staying takes %s.", t, against, theta)
	}
	return fmt.Sprintf("It stays in: its power is %s %s, and staying takes %s (%g × %s).", t, against, format.Number(keep*e.Threshold), keep, theta)
}

func priorSentence(r Run, e algos.Entry) string {
	if !(e.PriorVariance > 0) {
		return ""
	}
	if r.Stale() || e.Variance >= e.PriorVariance {
		return fmt.Sprintf("The prior now expects it to have a power of %s.", format.Number(e.PriorVariance))
	}
	return fmt.Sprintf("Its variance is %s under the prior, and the measurements have cut that to %s.", format.Number(e.PriorVariance), format.Number(e.Variance))
}

// precisionSentence gives the column's two variances, and says so if they are the wrong way round.
func precisionSentence(r Run, at Entry, e algos.Entry) string {
	nonZero, zero := r.State.Precisions(at.M)
	if math.IsNaN(zero) || math.IsInf(e.Threshold, 1) {
		return priorSentence(r, e)
	}
	text := fmt.Sprintf("In column %d the prior expects a power of %s in the support, and %s outside it.", at.M+1, format.Number(1/nonZero), format.Number(1/zero))
	switch {
	case nonZero <= zero || r.Record().Iteration == 0:
	case e.InSupport:
		text += " That is the wrong way round, so being in the support forces this entry to zero."
	case 1/zero > model.Power(e.Mean):
		text += fmt.Sprintf(" So a supposed zero may be as strong as this entry, whose power is %s, and it can't stand out.", format.Number(model.Power(e.Mean)))
	}
	return text
}
