package engine

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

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

// Strongest returns a user's largest entry of the truth, or else of the active run.
func (f *Frame) Strongest(user int) Entry {
	if user >= len(f.strongest) {
		return Entry{K: user}
	}
	return f.strongest[user]
}

// strongest returns each user's largest entry.
func strongest(h []*mat.CDense) []Entry {
	all := make([]Entry, len(h))
	for k, x := range h {
		rows, cols := x.Dims()
		all[k].K = k
		for n := range rows {
			for m := range cols {
				if model.Power(x.At(n, m)) > model.Power(x.At(all[k].N, all[k].M)) {
					all[k].N, all[k].M = n, m
				}
			}
		}
	}
	return all
}

// Attention returns where a cursor belongs that nobody has placed: on the strongest entry of
// the user who was chosen, or else of the worst user if the run has stopped and that user lags, or else of the first.
func (f *Frame) Attention(d Display) Entry {
	r := f.Active()
	switch user, lags := r.Lagging(); {
	case d.Users == OneUser:
		return f.Strongest(d.Cursor.K)
	case lags && r.Stopped():
		return f.Strongest(user)
	}
	return f.Strongest(0)
}

// largest returns the entry of the largest size, or the first whose size is NaN.
func (f *Frame) largest(size func(Entry) float64) (best Entry) {
	d, most := f.Dims(), math.Inf(-1)
	for i := 0; i < d.K*d.N*d.M && !math.IsNaN(most); i++ {
		if s := size(entryAt(d, i)); !(s <= most) {
			best, most = entryAt(d, i), s
		}
	}
	return best
}

// Term is one part of the log evidence, with its change in the step shown.
type Term struct {
	Name, Meaning string
	Value, Change float64
}

// Terms breaks the log evidence into those of its parts that the algorithm knows.
func (r Run) Terms() []Term {
	now, before := r.Record(), r.previous()
	return slices.DeleteFunc([]Term{
		{"fit", "E ln p(y|h)", now.Fit, now.Fit - before.Fit},
		{"prior", "E ln p(h)", now.Prior, now.Prior - before.Prior},
		{"entropy", "−E ln q(h)", now.Entropy, now.Entropy - before.Entropy},
		{"ELBO", "their sum", now.ELBO, now.ELBO - before.ELBO},
		{"KL", "the gap", now.KL, now.KL - before.KL},
		{"evidence", "ELBO + KL", now.Evidence, now.Evidence - before.Evidence},
	}, func(t Term) bool { return math.IsNaN(t.Value) })
}
