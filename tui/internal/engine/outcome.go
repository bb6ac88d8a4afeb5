package engine

import (
	"math"
	"slices"

	"rislab/algos"
	"rislab/model"
)

// Outcome is how a run's support compares with the true one at an entry.
type Outcome uint8

// The outcomes. Where the truth is not known, every entry of the support counts as found.
const (
	Zero Outcome = iota
	Found
	FalseAlarm
	Missed
)

func (o Outcome) String() string { return [...]string{"zero", "found", "false alarm", "missed"}[o] }

// Tally counts entries by their outcome.
type Tally [Missed + 1]int

// Outcome compares the run's support, which it must have, with the truth.
func (f *Frame) Outcome(r Run, e Entry) Outcome {
	return outcome(r.State.Support(), f.Instance.Truth.Support, e.Index(f.Dims()))
}

func outcome(support, truth model.Support, i int) Outcome {
	switch {
	case support[i] && (truth == nil || truth[i]):
		return Found
	case support[i]:
		return FalseAlarm
	case truth != nil && truth[i]:
		return Missed
	}
	return Zero
}

// tally counts each user's outcomes. It returns nil until the run has chosen a
// support: before that, nothing can be said to have been missed.
func (f *Frame) tally(r Run) []Tally {
	support, d := r.State.Support(), f.Dims()
	if support == nil || r.Record().SupportSize == 0 && math.IsNaN(r.Entry(Entry{}).Threshold) && !r.Stopped() {
		return nil
	}
	tallies := make([]Tally, d.K)
	for i := range support {
		k, _, _ := d.Entry(i)
		tallies[k][outcome(support, f.Instance.Truth.Support, i)]++
	}
	return tallies
}

// Stopped reports whether the step shown is the run's last.
func (r Run) Stopped() bool { return r.Err == nil && r.Record().Stop != algos.Running }

// poorError is the NMSE in dB above which an estimate is called poor.
const poorError = -15

// Poor reports whether the run has stopped with a large error.
func (r Run) Poor() bool { return r.Stopped() && model.DB(r.Record().NMSE) > poorError }

// Lags reports whether a user's error is far above the best user's: by 10 dB if it is
// poor, and otherwise by 15 dB. Users' channels differ in power, so smaller gaps are normal.
func (r Run) Lags(user int) bool {
	if user >= len(r.ByUser) {
		return false
	}
	gap := model.DB(r.ByUser[user] / slices.Min(r.ByUser))
	return gap >= 15 || gap >= 10 && model.DB(r.ByUser[user]) > poorError
}

// Lagging returns the user with the largest error, and whether that user lags.
func (r Run) Lagging() (user int, lags bool) {
	for k, nmse := range r.ByUser {
		if nmse > r.ByUser[user] {
			user = k
		}
	}
	return user, r.Lags(user)
}
