package engine

import (
	"context"
	"fmt"
)

// progress is how far a run that is being waited for has got.
type progress struct {
	pane      Pane
	iteration int
}

// Progress says which run is being waited for and how far it has got, or is "".
func (e *Engine) Progress() string {
	if p := e.reached.Load(); p != nil {
		return fmt.Sprintf("%s is at iteration %d.", p.pane.Title(), p.iteration)
	}
	return ""
}

// reach is Timeline.Reach, and reports its progress.
func (e *Engine) reach(ctx context.Context, pane Pane, step int) (int, error) {
	defer e.reached.Store(nil)
	r := e.runs[pane]
	for records := r.Records(); len(records) <= step && !r.Ended(); records = r.Records() {
		if len(records) > 0 {
			e.reached.Store(&progress{pane, records[len(records)-1].Iteration})
		}
		if _, err := r.Reach(ctx, len(records)); err != nil {
			return 0, err
		}
	}
	return r.Reach(ctx, step)
}
