package engine

import (
	"context"
	"time"
)

// FrameSoon is Frame for a viewer who is waiting. It takes the runs toward the state's step together, an iteration at a time.
// If they have not got there when the patience has run out, it returns an interim frame of the iteration that they have reached.
func (e *Engine) FrameSoon(ctx context.Context, s State, patience, ahead time.Duration) (*Frame, error) {
	deadline, partway := time.Now().Add(patience), s
	for iteration := 1; EndOf(iteration) < s.Step; iteration++ {
		partway.Step = EndOf(iteration)
		if !e.holds(partway) {
			if _, err := e.Resolve(ctx, partway); err != nil {
				return nil, err
			}
			if !e.holds(s) && !time.Now().Before(deadline) {
				f, err := e.Frame(ctx, partway, 0)
				if f != nil {
					f.Interim = true
				}
				return f, err
			}
		}
		if e.holds(s) {
			break
		}
	}
	if _, err := e.Resolve(ctx, s); err != nil {
		return nil, err
	}
	return e.Frame(ctx, s, min(ahead, time.Until(deadline)))
}

// holds reports whether the engine has the state's runs, each as far as the state's step or to its end.
func (e *Engine) holds(s State) bool {
	if e.Instance == nil || e.Instance.Scenario != s.Scenario || e.reruns != s.Reruns {
		return false
	}
	for _, pane := range s.Panes {
		if r, started := e.runs[pane]; !started || r.err == nil && !r.Ended() && len(r.Records()) <= r.Own(s.Step) {
			return false
		}
	}
	return true
}
