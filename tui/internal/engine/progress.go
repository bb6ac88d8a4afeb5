package engine

import (
	"context"
	"fmt"
)

// progress is how far a run that is being waited for has got.
type progress struct {
	run       string
	iteration int
	share     float64 // of all the panes' way to the wanted step
}

// Progress says which run is being waited for and how far it has got, or is "".
func (e *Engine) Progress() string {
	text, _ := e.ProgressShare()
	return text
}

// ProgressShare is Progress, with the share of their steps that all the panes have taken.
func (e *Engine) ProgressShare() (text string, share float64) {
	if p := e.reached.Load(); p != nil {
		return fmt.Sprintf("%s is at iteration %d.", p.run, p.iteration), p.share
	}
	return "", 0
}

// reach is Timeline.Reach, and reports its progress towards the state.
func (e *Engine) reach(ctx context.Context, s State, pane Pane, step int) (int, error) {
	defer e.reached.Store(nil)
	r := e.runs[pane]
	for records := r.Records(); len(records) <= step && !r.Ended(); records = r.Records() {
		if len(records) > 0 {
			e.reached.Store(&progress{pane.Title(), records[len(records)-1].Iteration, e.share(s)})
		}
		if _, err := r.Reach(ctx, len(records)); err != nil {
			return 0, err
		}
	}
	return r.Reach(ctx, step)
}

// share averages, over the panes, the share of the steps up to the state's that each has taken.
func (e *Engine) share(s State) float64 {
	var sum float64
	for _, pane := range s.Panes {
		wanted := max(s.cycle(pane).Own(s.Step), 1)
		sum += float64(e.taken(s, pane, wanted)) / float64(wanted)
	}
	return sum / float64(len(s.Panes))
}

// taken returns how many of the wanted steps a pane no longer has to compute. A fork inherits its parent's.
func (e *Engine) taken(s State, pane Pane, wanted int) int {
	switch r, started := e.runs[pane]; {
	case started && (r.err != nil || r.Ended()):
		return wanted
	case started:
		return min(len(r.Records())-1, wanted)
	case pane.Fork != nil:
		return e.taken(s, pane.Parent(), min(s.cycle(pane).Own(pane.Fork.Step), wanted))
	}
	return 0
}
