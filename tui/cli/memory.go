package cli

import (
	"errors"
	"slices"
	"strings"
	"sync"

	"rislab/algos"
	"rislab/scenario"
	"rislab/tui/internal/engine"
)

// admitRun returns the algorithms to run, unless they need too much memory.
// Of --algo all, those that do not fit are left out, with the reason.
func (c *console) admitRun(s scenario.Scenario, names []string, f runFlags) ([]string, error) {
	admit := func(names ...string) error {
		w := scenario.Workload{Runs: names}
		if f.trace != "" {
			w.Runs = append(slices.Clip(names), algos.Reference) // the trace's reference
		}
		if d := s.Dims(); f.out != "" {
			w.Other = exportCopies * 16 * (int64(d.K*d.M)*int64(d.N*(len(names)+1)+d.Q) + int64(d.Q*d.N))
		}
		return c.env.Engine.Allowance.Admit(s, w)
	}
	err := admit(names...)
	if err == nil || !strings.EqualFold(f.algorithms, "all") {
		return names, err
	}
	var fitting []string
	for _, name := range names {
		if err = admit(append(fitting, name)...); err == nil {
			fitting = append(fitting, name)
		} else {
			c.note("left out: %s: %v", name, err)
		}
	}
	if fitting == nil {
		return nil, err
	}
	return fitting, nil
}

// exportCopies is how many times each complex array is in memory while --out writes it.
const exportCopies = 2

// ordinaryVisit is enough to browse a problem of the paper's size. Up to it, only
// --max-visitors bounds the total, so that a few large problems can't shut out a class.
const ordinaryVisit = 128 << 20

var errBusy = errors.New("other visitors' large problems have taken the server's memory: try again later, or lower bs, ris, users or pilots")

// memoryPool is what all visitors together may take beyond an ordinary visit each.
type memoryPool struct {
	mu   sync.Mutex
	free int64
}

// allowance returns a visitor's allowance of the given bytes. leave gives back what they hold.
func (p *memoryPool) allowance(bytes int64) (a *engine.Allowance, leave func()) {
	var held int64
	var left bool // a job that was cancelled may still ask
	a = &engine.Allowance{Bytes: bytes, Reserve: func(need int64) error {
		p.mu.Lock()
		defer p.mu.Unlock()
		wanted := max(0, need-ordinaryVisit)
		if left || wanted-held > p.free {
			return errBusy
		}
		p.free, held = p.free+held-wanted, wanted
		return nil
	}}
	return a, func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.free, held, left = p.free+held, 0, true
	}
}
