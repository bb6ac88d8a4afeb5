package desk

import (
	"context"
	"maps"
	"math/cmplx"

	"rislab/model"
)

// Moment is what the inspector keeps of an entry at the end of an iteration.
type Moment struct {
	Size      float64 // |μ|
	InSupport bool
}

// trail holds the moments of all entries of one run, by its own step. Replaying
// the run once for all of them lets the cursor move without computing.
type trail struct {
	pane  Pane
	steps map[int]footprint
}

type footprint struct {
	sizes   []float32 // by model.Dims.Index
	support model.Support
}

const (
	// trailBytes is the room for a trail, at 5 bytes an entry: 100 iterations at the paper's size.
	trailBytes    = 16 << 20
	shortestTrail = 4
	longestTrail  = 100
)

// addHistory gives the frame the cursor's entry at the end of as many iterations as a trail has room for.
func (e *Engine) addHistory(ctx context.Context, f *Frame) error {
	r, d := f.Active(), f.Dims()
	if r.State == nil {
		return nil
	}
	if e.trail.pane != r.Pane || e.trail.steps == nil {
		e.trail = trail{r.Pane, map[int]footprint{}}
	}
	room, entries := trailBytes, d.K*d.N*d.M
	if e.History > 0 {
		room = min(room, e.History/MaxPanes)
	}
	length, now := min(max(room/(5*entries), shortestTrail), longestTrail), r.Record().Iteration
	cursor, used := f.For.Display.Cursor.Within(d).Index(d), map[int]bool{}
	for iteration := max(1, now-length+1); iteration <= now; iteration++ {
		own := min(r.Own, r.Pane.Own(EndOf(iteration)))
		step, err := e.footprint(ctx, r.Pane, own)
		if err != nil {
			return err
		}
		used[own] = true
		f.History = append(f.History, Moment{float64(step.sizes[cursor]), step.support != nil && step.support[cursor]})
	}
	maps.DeleteFunc(e.trail.steps, func(own int, _ footprint) bool { return !used[own] && len(e.trail.steps) > length })
	return nil
}

func (e *Engine) footprint(ctx context.Context, pane Pane, own int) (footprint, error) {
	if known, ok := e.trail.steps[own]; ok {
		return known, nil
	}
	s, err := e.runs[pane].Peek(ctx, own)
	if err != nil {
		return footprint{}, err
	}
	d := s.Dims()
	step := footprint{make([]float32, d.K*d.N*d.M), s.Support()}
	for i := range step.sizes {
		step.sizes[i] = float32(cmplx.Abs(s.Mean(d.Entry(i))))
	}
	e.trail.steps[own] = step
	return step, nil
}
