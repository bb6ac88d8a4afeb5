package desk

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"rislab/algos"
	"rislab/model"
)

// Polar formats a complex number as its size and its angle.
func Polar(z complex128) string {
	if z == 0 {
		return "0"
	}
	return fmt.Sprintf("%s∠%.0f°", Number(cmplx.Abs(z)), cmplx.Phase(z)*180/math.Pi)
}

// addHistory gives the frame the cursor's entry at the end of recent iterations:
// as many as can be replayed without a wait.
func (e *Engine) addHistory(ctx context.Context, f *Frame) error {
	r, d := f.Active(), f.Dims()
	if r.State == nil {
		return nil
	}
	cursor, now := f.For.View.Cursor.Within(d), r.Record().Iteration
	for iteration := max(1, now-min(max(300_000/(d.K*d.N*d.M), 4), 60)); iteration <= now; iteration++ {
		s, err := e.runs[r.Pane].Peek(ctx, min(r.Own, r.Pane.Own(EndOf(iteration))))
		if err != nil {
			return err
		}
		f.History = append(f.History, s.Entry(cursor.K, cursor.N, cursor.M))
	}
	return nil
}

// Worst returns the active run's entry with the largest error, or with the
// largest variance if the truth is not known.
func (f *Frame) Worst() (Entry, error) {
	r := f.Active()
	if f.HasTruth() {
		return f.largest(func(e Entry) float64 { return model.Power(r.Entry(e).Mean - f.Truth(e)) }), nil
	}
	if math.IsNaN(r.Entry(Entry{}).Variance) {
		return Entry{}, errors.New("without the truth or a variance, no entry can be called the worst")
	}
	return f.largest(func(e Entry) float64 { return r.Entry(e).Variance }), nil
}

// Strongest returns the cursor's user's largest entry of the truth, or else of the active run.
func (f *Frame) Strongest() Entry {
	return f.largest(func(e Entry) float64 {
		switch {
		case e.K != f.For.View.Cursor.K:
			return -1
		case f.HasTruth():
			return model.Power(f.Truth(e))
		}
		return model.Power(f.Active().Entry(e).Mean)
	})
}

// largest returns the entry of the largest size, or the first whose size is NaN.
func (f *Frame) largest(size func(Entry) float64) (best Entry) {
	d, most := f.Dims(), math.Inf(-1)
	for i := 0; i < d.K*d.N*d.M && !math.IsNaN(most); i++ {
		if s := size(EntryAt(d, i)); !(s <= most) {
			best, most = EntryAt(d, i), s
		}
	}
	return best
}

// Why explains an entry's state in the active run from its own numbers.
func (e *Engine) Why(ctx context.Context, f *Frame, at Entry) (string, error) {
	r := f.Active()
	if r.Err != nil {
		return "", r.Err
	}
	entry := r.Entry(at)
	summary := fmt.Sprintf("%s in %s: mean %s", at, r.Title(), Polar(entry.Mean))
	if !math.IsNaN(entry.Variance) {
		summary += " ± " + Number(math.Sqrt(entry.Variance))
	}
	if f.HasTruth() {
		summary += ", truth " + Polar(f.Truth(at)) + f.verdict(r, at)
	}
	lines := []string{summary + "."}
	if r.State.Support() == nil {
		return lines[0] + "\n" + r.Title() + " keeps no support. " + priorSentence(entry), nil
	}
	change, changedNow, err := e.lastChange(ctx, r, at)
	if lines = append(lines, change); !changedNow {
		lines = append(lines, standing(entry, r.State.Rules().Keep))
	}
	lines = append(lines, precisionSentence(r, at, entry))
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), "\n"), err
}

func (f *Frame) verdict(r Run, at Entry) string {
	if r.State.Support() == nil {
		return ""
	}
	return map[[2]bool]string{{true, true}: ": a hit", {true, false}: ": a false alarm", {false, true}: ": missed", {false, false}: ": rightly left out"}[[2]bool{r.Entry(at).InSupport, f.Instance.Truth.Support[at.Index(f.Dims())]}]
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
		then, keep := s.Entry(at.K, at.N, at.M), s.Rules().Keep
		t, theta := Number(then.Statistic), Number(then.Threshold)
		text = fmt.Sprintf("It %s the support at iteration %d: ", map[bool]string{true: "joined", false: "left"}[joined], record.Iteration)
		switch tested := record.Phase == algos.SupportTest || s.Alignment() != nil && record.Phase == algos.PrecisionUpdate; {
		case record.Phase == algos.ShiftSearch:
			text += "its column's shift changed, or the column came or went."
		case record.Phase == algos.Pick && joined:
			text += "it matched what was left of the data best, or won the users' vote."
		case record.Phase == algos.Pick:
			text += "the users' vote did not make it a common row."
		case tested && joined && then.Statistic >= then.Threshold:
			text += fmt.Sprintf("T = %s reached θ = %s.", t, theta)
		case tested && !joined && math.IsInf(then.Threshold, 1):
			text += "its whole column passed for noise."
		case tested && !joined && then.Statistic < keep*then.Threshold:
			text += fmt.Sprintf("T = %s fell below %s.", t, leaving(keep, then.Threshold))
		case r.Fork != nil:
			text += "a fork set it."
		default:
			text += "the algorithm began again."
		}
		return text, untestedSince(r, own), nil
	}
	if r.Entry(at).InSupport {
		return "It was given as part of the support.", false, nil
	}
	return "It has never been in the support.", false, nil
}

// untestedSince reports whether no support test has run since the given step.
func untestedSince(r Run, own int) bool {
	for _, record := range r.Records[own+1 : r.Own+1] {
		if record.Phase == algos.SupportTest {
			return false
		}
	}
	return true
}

// leaving spells the threshold for leaving the support.
func leaving(keep, theta float64) string {
	if keep == 1 {
		return "θ = " + Number(theta)
	}
	return fmt.Sprintf("%g × %s", keep, Number(theta))
}

// standing says how the entry fared in the latest test.
func standing(e algos.Entry, keep float64) string {
	switch {
	case math.IsNaN(e.Threshold):
		return ""
	case math.IsInf(e.Threshold, 1):
		return "Its column passes for noise, so none of its entries is tested."
	case e.InSupport:
		return fmt.Sprintf("It stays because T = %s is not below %s.", Number(e.Statistic), leaving(keep, e.Threshold))
	}
	return fmt.Sprintf("It stays out because T = %s is below θ = %s.", Number(e.Statistic), Number(e.Threshold))
}

func priorSentence(e algos.Entry) string {
	if !(e.PriorVariance > 0) {
		return ""
	}
	return fmt.Sprintf("Its prior variance is %s, and the data have cut that to %s.", Number(e.PriorVariance), Number(e.Variance))
}

// precisionSentence gives the column's two variances, and says so if they are the wrong way round.
func precisionSentence(r Run, at Entry, e algos.Entry) string {
	nonZero, zero := r.State.Precisions(at.M)
	if math.IsNaN(zero) || math.IsInf(e.Threshold, 1) {
		return priorSentence(e)
	}
	text := fmt.Sprintf("Column %d gives its support the variance 1/α = %s, and the rest %s.", at.M+1, Number(1/nonZero), Number(1/zero))
	switch {
	case nonZero <= zero || r.Record().Iteration == 0:
	case e.InSupport:
		text += " That is the wrong way round: being in the support crushes this entry."
	case 1/zero > model.Power(e.Mean):
		text += fmt.Sprintf(" So a supposed zero may be as large as this entry (|μ|² = %s), and it can't stand out.", Number(model.Power(e.Mean)))
	}
	return text
}

// Term is one part of the log evidence, with its change in the step shown.
type Term struct {
	Name, Meaning string
	Value, Change float64
}

// Terms breaks the log evidence into its parts.
func (r Run) Terms() []Term {
	now, before := r.Record(), r.Previous()
	return []Term{
		{"fit", "E ln p(y|h)", now.Fit, now.Fit - before.Fit},
		{"prior", "E ln p(h)", now.Prior, now.Prior - before.Prior},
		{"entropy", "−E ln q(h)", now.Entropy, now.Entropy - before.Entropy},
		{"ELBO", "their sum", now.ELBO, now.ELBO - before.ELBO},
		{"KL", "the gap", now.KL, now.KL - before.KL},
		{"evidence", "ELBO + KL", now.Evidence, now.Evidence - before.Evidence},
	}
}
