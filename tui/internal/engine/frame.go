package engine

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/algos/timeline"
	"rislab/model"
)

// Frame is every number that the screen needs. It never changes, so any number
// of viewers can draw it.
type Frame struct {
	problemFacts
	For      State // what was asked for
	Runs     []Run // one for each pane
	Step     Step  // the step shown
	Last     Step  // the last step computed so far
	Complete bool  // whether every run has reached its stop
	Interim  bool  // whether it shows a step on the way to a later one that was asked for

	Marks   []bool       // by record of the active run: whether a breakpoint holds
	History []EntryState // the cursor's entry in recent iterations, if the view needs it

	Pair    *algos.Pair       // the cursor's entry and its partner, if the view needs them and they exist
	Answers map[string]Answer // by question

	// If the truth is not known: Y − Aμ of the active run, and the largest power in Y.
	Residual []*mat.CDense
	DataPeak float64
}

// Run is one pane's part of a frame.
type Run struct {
	Pane
	Cycle
	Err         error // why the algorithm can't run; then the rest is empty
	State       *algos.State
	Own         int // the index of State's record
	Records     []timeline.Record
	ByUser      []float64 // each user's NMSE in State, if the truth is known
	Tallies     []Tally   // by user, once there is a support
	Divergences []float64 // KL to SM-SBL by record, if the view needs it
}

// Record returns the record of the step shown.
func (r Run) Record() timeline.Record { return r.Records[r.Own] }

// OwnAt returns the index of the record at a step, which the run may not have reached.
func (r Run) OwnAt(s Step) int { return r.Cycle.Own(s) }

// previous returns the record before that, or the same one at the start.
func (r Run) previous() timeline.Record { return r.Records[max(r.Own-1, 0)] }

// Entry returns what the run knows of an entry.
func (r Run) Entry(e Entry) algos.Entry { return r.State.Entry(e.K, e.N, e.M) }

// Factorises reports whether the run's q treats the entries as independent, or will once it is fitted.
func (r Run) Factorises() bool { return r.algorithm().Factorises }

// OneStep reports whether the whole run is a single step, such as a closed form.
func (r Run) OneStep() bool {
	return r.algorithm().Direct && len(r.Records) == 2 && r.Records[1].Stop != algos.Running
}

// HasELBO reports whether the run is variational.
func (r Run) HasELBO() bool {
	return r.Err == nil && !math.IsNaN(r.Records[min(1, len(r.Records)-1)].ELBO)
}

// Stale reports whether the prior has changed since q was fitted.
func (r Run) Stale() bool {
	return r.Own > 0 && r.HasELBO() && r.State.EndsIteration()
}

// Mean returns the run's estimate of an entry.
func (r Run) Mean(e Entry) complex128 { return r.State.Mean(e.K, e.N, e.M) }

// Dims returns the sizes of the problem.
func (f *Frame) Dims() model.Dims { return f.Instance.Problem.Dims() }

// HasTruth reports whether the true channel is known.
func (f *Frame) HasTruth() bool { return f.Instance.Truth.H != nil }

// Truth returns an entry of the true channel, which must be known. What
// is only the rounding error of the transform is returned as 0.
func (f *Frame) Truth(e Entry) complex128 {
	if h := f.Instance.Truth.H[e.K].At(e.N, e.M); model.Power(h) >= 1e-24*f.Peak {
		return h
	}
	return 0
}

// Active returns the run that commands and sentences are about.
func (f *Frame) Active() Run { return f.Runs[f.For.Active] }

// AtEnd reports whether no step follows the one shown.
func (f *Frame) AtEnd() bool { return f.Complete && f.Step == f.Last }

// Serves reports whether the frame has all that the state needs.
func (f *Frame) Serves(s State) bool {
	return f != nil && f.For.SameRuns(s) && f.For.Step == s.Step && f.For.Active == s.Active && f.For.extras() == s.extras() &&
		slices.Equal(f.For.Breakpoints, s.Breakpoints) && slices.Equal(f.For.Questions, s.Questions) && maps.Equal(f.For.Recalled, s.Recalled)
}

// extras are the parts of a display that take computing.
type extras struct {
	needs   Needs
	partner int
	cursor  Entry
}

func (s State) extras() extras {
	x := extras{needs: s.Display.Upper.Needs | s.Display.Lower.Needs}
	if x.needs&(NeedsHistory|NeedsPair) != 0 {
		x.cursor, x.partner = s.Display.Cursor, s.Display.Partner
	}
	return x
}
