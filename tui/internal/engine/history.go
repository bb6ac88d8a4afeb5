package engine

import (
	"context"
	"maps"
	"math/cmplx"

	"rislab/model"
)

// EntryState is what the inspector keeps of an entry at the end of an iteration.
type EntryState struct {
	Size      float64 // |μ|
	InSupport bool
}

// history holds the moments of all entries of one run, by its own step. Replaying
// the run once for all of them lets the cursor move without computing.
type history struct {
	pane  Pane
	steps map[int]snapshot
}

type snapshot struct {
	sizes   []float32 // by model.Dims.Index
	support model.Support
}

const (
	// historyBytes is the room for the history, at 5 bytes an entry: 100 iterations at the paper's size.
	historyBytes    = 16 << 20
	shortestHistory = 4
	longestHistory  = 100
)

// addHistory gives the frame the cursor's entry at the end of as many iterations as the history has room for.
func (e *Engine) addHistory(ctx context.Context, f *Frame) error {
	r, d := f.Active(), f.Dims()
	if r.State == nil {
		return nil
	}
	if e.history.pane != r.Pane || e.history.steps == nil {
		e.history = history{r.Pane, map[int]snapshot{}}
	}
	room, entries := historyBytes, d.K*d.N*d.M
	if e.History > 0 {
		room = min(room, e.History/MaxPanes)
	}
	length, now := min(max(room/(5*entries), shortestHistory), longestHistory), r.Record().Iteration
	cursor, used := f.For.Display.Cursor.Within(d).Index(d), map[int]bool{}
	for iteration := max(1, now-length+1); iteration <= now; iteration++ {
		own := min(r.Own, r.OwnAt(EndOf(iteration)))
		step, err := e.snapshot(ctx, r.Pane, own)
		if err != nil {
			return err
		}
		used[own] = true
		f.History = append(f.History, EntryState{float64(step.sizes[cursor]), step.support != nil && step.support[cursor]})
	}
	maps.DeleteFunc(e.history.steps, func(own int, _ snapshot) bool { return !used[own] && len(e.history.steps) > length })
	return nil
}

func (e *Engine) snapshot(ctx context.Context, pane Pane, own int) (snapshot, error) {
	if known, ok := e.history.steps[own]; ok {
		return known, nil
	}
	s, err := e.runs[pane].Peek(ctx, own)
	if err != nil {
		return snapshot{}, err
	}
	d := s.Dims()
	step := snapshot{make([]float32, d.K*d.N*d.M), s.Support()}
	for i := range step.sizes {
		step.sizes[i] = float32(cmplx.Abs(s.Mean(d.Entry(i))))
	}
	e.history.steps[own] = step
	return step, nil
}
