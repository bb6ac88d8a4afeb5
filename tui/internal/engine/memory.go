package engine

import (
	"errors"
	"fmt"
	"runtime"
	"slices"

	"rislab/algos"
	"rislab/scenario"
)

// Allowance is the memory of an SSH visitor, who computes on one core.
type Allowance struct {
	Bytes int64
	// Reserve is told what the visitor needs from now on, and refuses if others have taken that.
	Reserve func(need int64) error
}

// Admit refuses a workload that is beyond the allowance, or for a nil Allowance
// beyond the limit of this process. It sets the workload's cores itself.
func (a *Allowance) Admit(s scenario.Scenario, w scenario.Workload) error {
	if w.Cores = a.cores(); a == nil {
		return s.CheckMemory(w)
	}
	need := s.MemoryFor(w)
	switch {
	case need <= a.Bytes:
		return a.Reserve(need)
	case len(w.Browsed) > 1 || len(w.Browsed) == 1 && w.Browsed[0].Forks != nil:
		return a.refuse(need, "show fewer panes, ")
	case len(w.Browsed) == 0 && len(w.Runs) > 1:
		return a.refuse(need, "run fewer algorithms at once, ")
	}
	return a.refuse(need, "")
}

// Explain replaces a refusal for the memory of this process, whose advice only
// the operator could follow, by the visitor's own. Any other error stays as it is.
func (a *Allowance) Explain(err error) error {
	if refusal, ok := errors.AsType[*scenario.Error](err); ok && refusal.Memory > 0 && a != nil {
		return a.refuse(refusal.Memory, "")
	}
	return err
}

func (a *Allowance) refuse(need int64, firstAdvice string) error {
	return &scenario.Error{Message: fmt.Sprintf(
		"this needs about %d MB of memory, and the server's --max-problem-mb allows %d: %slower bs, ris, users or pilots, or install rislab on your own machine",
		(need+1<<20-1)>>20, a.Bytes>>20, firstAdvice)}
}

func (a *Allowance) cores() int {
	if a != nil {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}

// Admit refuses a state whose panes need more memory than the engine may take.
// Any goroutine may call it.
func (e *Engine) Admit(s State) error { return e.Allowance.Admit(s.Scenario, e.workload(s)) }

// admitOnce is Admit for the runs that the engine is about to hold, unless it holds them already.
func (e *Engine) admitOnce(s State) error {
	if s.SameRuns(e.admitted) {
		return nil
	}
	err := e.Admit(s)
	if err == nil {
		e.admitted = s
	}
	return err
}

// SweepCores returns as many of the cores as there is memory for, if each needs
// the given bytes beside the state's panes. Any goroutine may call it.
func (e *Engine) SweepCores(s State, each int64, cores int) (int, error) {
	w, limit := e.workload(s), scenario.MemoryLimit()
	if w.Cores = e.Allowance.cores(); e.Allowance != nil {
		limit = e.Allowance.Bytes
	}
	panes := s.Scenario.MemoryFor(w)
	if panes+each > limit {
		return 0, fmt.Errorf("this sweep needs about %d MB of memory, and the panes leave %d MB: close a pane with F, or lower bs, ris, users or pilots",
			(each+1<<20-1)>>20, max(0, limit-panes)>>20)
	}
	cores = int(min(int64(cores), (limit-panes)/each))
	if e.Allowance != nil {
		return cores, e.Allowance.Reserve(panes + int64(cores)*each)
	}
	return cores, nil
}

// workload returns all that the engine may come to hold for the state, whatever the view.
func (e *Engine) workload(s State) scenario.Workload {
	// The distance panel runs SM-SBL as its reference.
	w := scenario.Workload{Runs: []string{algos.Reference}, Other: e.historyMemory(s.Scenario)}
	for _, name := range s.Algorithms() {
		browsed := scenario.Browsed{Algorithm: name, History: e.checkpointBytes(s.Scenario)}
		// A fork is made from its ancestors' runs, which are held meanwhile even if no pane shows them.
		var counted []*Fork
		for _, pane := range s.Panes {
			for f := pane.Fork; pane.Algorithm == name && f != nil && !slices.Contains(counted, f); f = f.Parent {
				ruled, _ := f.Scenario(s.Scenario) // an invalid fork keeps the earlier rules, and its error is reported when it runs
				counted, browsed.Forks = append(counted, f), append(browsed.Forks, ruled.Rules().MaxIterations)
			}
		}
		w.Browsed = append(w.Browsed, browsed)
	}
	return w
}

// checkpointBytes returns the room for one run's states. Longer runs get more
// checkpoints, so that a jump replays only a few dozen iterations.
func (e *Engine) checkpointBytes(s scenario.Scenario) int {
	return e.withinHistory(min(16+s.Rules().MaxIterations/32, 48) << 20)
}

// historyMemory returns the most that the inspector's history holds.
func (e *Engine) historyMemory(s scenario.Scenario) int64 {
	d := s.Dims()
	each := 5 * int64(d.K*d.M) * int64(d.N)
	return each * min(max(int64(e.withinHistory(historyBytes))/each, shortestHistory), longestHistory)
}

func (e *Engine) withinHistory(bytes int) int {
	if e.History > 0 {
		return min(bytes, e.History/MaxPanes)
	}
	return bytes
}
