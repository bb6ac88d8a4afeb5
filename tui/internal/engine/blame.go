package engine

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"rislab/model"
)

// mostBlamed is the number of parts that one line of Blame names, unless only one more is left.
const mostBlamed = 3

// part sums |μ − h|² and |h|² over some entries.
type part struct {
	name         string
	miss, energy float64
}

// Blame says where the active run's error lies: in which kind of entry, which users and which columns.
func (f *Frame) Blame() (string, error) {
	if !f.HasTruth() {
		return "", errors.New("the error needs the true channel H; the first map shows where the residual lies")
	}
	r := f.Active()
	if !isFinite(r.Record().NMSE) {
		return r.stepBack(), nil
	}
	if r.Record().NMSE == 0 {
		return r.Title() + " has no error.", nil
	}
	lines := []string{fmt.Sprintf("%s has an error of %.2f dB. This is where it lies, with each part's own NMSE in brackets.", r.Title(), model.DB(r.Record().NMSE))}
	if r.State.Support() != nil {
		lines = append(lines, "By kind of entry: "+f.shares(f.kind, false))
	}
	lines = append(lines,
		"By user: "+f.shares(func(e Entry) string { return fmt.Sprint("user ", e.K+1) }, true),
		"By column: "+f.shares(func(e Entry) string { return fmt.Sprint("column ", e.M+1) }, true),
		strings.TrimSpace(r.earlierBest(0.1)+" "+f.hardshipAndRemedy()))
	return strings.TrimSpace(strings.Join(lines, "\n")), nil
}

// kind names the outcome of the support test for an entry.
func (f *Frame) kind(e Entry) string {
	if o := f.Outcome(f.Active(), e); o != Zero || !f.Leaks {
		return [...]string{Zero: "true zeros", Found: "entries found", FalseAlarm: "false alarms", Missed: "entries missed"}[o]
	}
	return "leaks between the bins"
}

// Blamed returns the entry that Blame points to: the worst one, in the column
// that holds most of the error of the user who holds most of it. The truth must be known.
func (f *Frame) Blamed() Entry {
	d, r := f.Dims(), f.Active()
	miss := func(e Entry) float64 { return model.Power(r.Mean(e) - f.Truth(e)) }
	byUser, byColumn := make([]float64, d.K), make([]float64, d.K*d.M)
	for i := range d.K * d.N * d.M {
		e := entryAt(d, i)
		byUser[e.K] += miss(e)
		byColumn[e.K*d.M+e.M] += miss(e)
	}
	largest := func(sums []float64) int { return max(0, slices.Index(sums, slices.Max(sums))) }
	user := largest(byUser)
	column := largest(byColumn[user*d.M:][:d.M])
	return f.largest(func(e Entry) float64 {
		if e.K != user || e.M != column {
			return -1
		}
		return miss(e)
	})
}

// shares groups the entries by name, and lists the groups that hold most of the error.
func (f *Frame) shares(name func(Entry) string, withNMSE bool) string {
	d, r := f.Dims(), f.Active()
	var total float64
	byName := map[string]part{}
	for i := range d.K * d.N * d.M {
		e := entryAt(d, i)
		group, miss := name(e), model.Power(r.Mean(e)-f.Truth(e))
		byName[group] = part{group, byName[group].miss + miss, byName[group].energy + model.Power(f.Truth(e))}
		total += miss
	}
	parts := slices.SortedFunc(maps.Values(byName), func(a, b part) int { return cmp.Or(cmp.Compare(b.miss, a.miss), cmp.Compare(a.name, b.name)) })
	var words []string
	named, rest := parts, []part(nil)
	if len(parts) > mostBlamed+1 {
		named, rest = parts[:mostBlamed], parts[mostBlamed:]
	}
	for _, p := range named {
		word := fmt.Sprintf("%.0f%% in %s", 100*p.miss/total, p.name)
		if withNMSE && p.energy > 0 {
			word += fmt.Sprintf(" (%.1f dB)", model.DB(p.miss/p.energy))
		} else if withNMSE {
			word += " (empty)"
		}
		words = append(words, word)
	}
	if rest != nil {
		var miss float64
		for _, p := range rest {
			miss += p.miss
		}
		words = append(words, fmt.Sprintf("%.0f%% in %d others", 100*miss/total, len(rest)))
	}
	return strings.Join(words, ", ") + "."
}
