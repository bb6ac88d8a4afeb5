package engine

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"rislab/algos/format"
	"rislab/model"
)

const (
	mostUsersTold = 3
	mostRowsNamed = 8
	// exactFit is the share of the measurements' power below which a residual is only rounding.
	exactFit = 1e-20
)

// WhyColumn tells how the active run has fared in column m, and returns the entry to look at next.
func (f *Frame) WhyColumn(m int) (string, Entry) {
	r, at := f.Active(), f.worstIn(m)
	if r.Record().Stop.IsFailure() {
		return r.stepBack(), at
	}
	lines := []string{f.columnSummary(m)}
	switch {
	case r.State.Support() == nil:
		lines = append(lines, r.Title()+" keeps no support.")
	case r.Tallies == nil:
		lines = append(lines, "No support has been chosen yet.")
	default:
		lines = slices.Concat(lines, f.columnUsers(m), []string{f.columnHistory(m)})
		if math.IsInf(r.Entry(at).Threshold, 1) {
			lines = append(lines, untested)
		} else if _, zero := r.State.Precisions(m); !math.IsNaN(zero) {
			lines = append(lines, precisionSentence(r, at, r.Entry(at)))
		}
	}
	if f.HasTruth() && r.Own > 0 && f.Truth(at) != r.Mean(at) {
		lines = append(lines, strings.TrimSpace(fmt.Sprintf("Its worst entry is %s%s, off by %s. %s", at, strings.Replace(f.verdict(r, at), ":", ",", 1), format.Number(f.miss(r, at)), f.competitors(r, at))))
	}
	return joinLines(lines), at
}

// worstIn returns the column's entry with the largest error or, without the truth, with the largest mean.
func (f *Frame) worstIn(m int) Entry {
	r := f.Active()
	return f.largest(func(e Entry) float64 {
		switch {
		case e.M != m:
			return -1
		case f.HasTruth():
			return f.miss(r, e)
		}
		return cmplx.Abs(r.Mean(e))
	})
}

func (f *Frame) columnSummary(m int) string {
	r, p, d := f.Active(), f.Instance.Problem, f.Dims()
	text := fmt.Sprintf("Column %d in %s", m+1, r.Title())
	if misses := endingOf(f.Instance, r.State).misses; floats.Sum(misses) > 0 {
		miss := floats.Sum(misses[m*d.K:][:d.K])
		text += fmt.Sprintf(" holds %.0f%% of the error", 100*miss/floats.Sum(misses))
		if power := columnPowers(f.Instance.Truth.H)[m]; power > 1e-24*f.Peak {
			text += fmt.Sprintf(", and its own NMSE is %s dB", format.DB(miss/float64(d.K*d.N)/power))
		} else {
			text += ", and is empty in the true channel"
		}
		text += ". It"
	}
	measured, left := columnPowers(p.Y)[m], columnPowers(p.Residual(r.State.Estimate()))[m]
	switch noise := cmp.Or(p.Sigma2, r.State.Sigma2()); {
	case measured == 0:
		return text + " has only zeros for measurements."
	case left < exactFit*measured:
		return text + " is fitted exactly, with whatever noise its measurements hold."
	case noise > 0:
		return text + fmt.Sprintf(" was measured %s the noise, and what the estimate leaves unexplained is %s the noise.", relative(model.DB(measured/noise)), relative(model.DB(left/noise)))
	}
	return text + fmt.Sprintf(" has %s dB of its measurements unexplained.", format.DB(left/measured))
}

// rowsByOutcome lists the rows of one user's column, counted from 1.
func (f *Frame) rowsByOutcome(k, m int) (rows [Missed + 1][]int) {
	for n := range f.Dims().N {
		o := f.Outcome(f.Active(), Entry{k, n, m})
		rows[o] = append(rows[o], n+1)
	}
	return rows
}

// columnUsers has a line for each of the users with the most mistakes in the column or, without the truth, the most entries.
func (f *Frame) columnUsers(m int) (lines []string) {
	type user struct {
		line   string
		weight int
	}
	var told []user
	for k := range f.Dims().K {
		rows := f.rowsByOutcome(k, m)
		found, missed, alarms := len(rows[Found]), len(rows[Missed]), len(rows[FalseAlarm])
		if !f.HasTruth() && found > 0 {
			told = append(told, user{fmt.Sprintf("User %d has %s in the support.", k+1, namedRows(rows[Found])), found})
		}
		if missed+alarms == 0 {
			continue
		}
		var clauses []string
		if found+missed > 0 {
			clauses = append(clauses, fmt.Sprintf("finds %d of %s", found, format.Count(found+missed, "true entry", "true entries")))
		}
		if missed > 0 {
			clauses = append(clauses, "misses "+namedRows(rows[Missed]))
		}
		if alarms > 0 {
			clauses = append(clauses, fmt.Sprintf("has %s (%s)", format.Count(alarms, "false alarm", "false alarms"), namedRows(rows[FalseAlarm])))
		}
		told = append(told, user{fmt.Sprintf("For user %d it %s.", k+1, listed(clauses)), missed + alarms})
	}
	slices.SortStableFunc(told, func(a, b user) int { return cmp.Compare(b.weight, a.weight) })
	for _, u := range told[:min(len(told), mostUsersTold)] {
		lines = append(lines, u.line)
	}
	switch more := len(told) - len(lines); {
	case more > 0:
		lines = append(lines, fmt.Sprintf("This leaves out %s with as many or fewer.", format.Count(more, "user", "users")))
	case told == nil && f.HasTruth():
		lines = []string{"Its support is right for every user."}
	}
	return lines
}

// columnHistory says when the column's support changed, and since when the present false alarms have been in it.
func (f *Frame) columnHistory(m int) string {
	r, d := f.Active(), f.Dims()
	var changes, first, last int
	joinedAt := map[int]int{}
	for _, record := range r.Records[:r.Own+1] {
		for j, i := range slices.Concat(record.Joined, record.Left) {
			if entryAt(d, i).M != m {
				continue
			}
			if changes++; changes == 1 {
				first = record.Iteration
			}
			if last = record.Iteration; j < len(record.Joined) {
				joinedAt[i] = last
			}
		}
	}
	if changes == 0 {
		return "No entry has ever joined or left its support."
	}
	text := fmt.Sprintf("Its support had %s %s", format.Count(changes, "change", "changes"), between(first, last))
	var alarms []int
	for i, iteration := range joinedAt {
		if f.Outcome(r, entryAt(d, i)) == FalseAlarm {
			alarms = append(alarms, iteration)
		}
	}
	if len(alarms) == 1 {
		text += ", and its false alarm joined " + between(alarms[0], alarms[0])
	} else if alarms != nil {
		text += ", and its false alarms joined " + between(slices.Min(alarms), slices.Max(alarms))
	}
	return text + "."
}

func between(first, last int) string {
	if first == last {
		return fmt.Sprint("in iteration ", first)
	}
	return fmt.Sprintf("in iterations %d to %d", first, last)
}

// namedRows returns "row 3" or "rows 3, 5 and 7".
func namedRows(rows []int) string {
	if len(rows) == 1 {
		return fmt.Sprint("row ", rows[0])
	}
	var words []string
	for _, n := range rows {
		words = append(words, strconv.Itoa(n))
	}
	if more := len(rows) - mostRowsNamed; more > 1 {
		words = append(words[:mostRowsNamed], fmt.Sprint(more, " more"))
	}
	return "rows " + listed(words)
}

// listed returns "a, b and c".
func listed(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}
