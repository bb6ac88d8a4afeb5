package engine

import (
	"strings"
	"testing"

	"rislab/scenario"
)

func TestTheEngineCountsHiddenForksAndSweepWorkers(t *testing.T) {
	paper, err := scenario.Preset("paper")
	if err != nil {
		t.Fatal(err)
	}
	var reserved int64
	e := &Engine{History: 32 << 20, Allowance: &Allowance{Bytes: 1 << 30, Reserve: func(need int64) error {
		reserved = need
		return nil
	}}}
	need := func(panes ...Pane) int64 {
		if err := e.Admit(State{Scenario: paper, Panes: panes}); err != nil {
			t.Fatal(err)
		}
		return reserved
	}
	parent := Pane{"sm-sbl", &Fork{Number: 1}}
	child := Pane{"sm-sbl", &Fork{Number: 2, Parent: parent.Fork}}
	if one, hidden, shown := need(parent), need(child), need(parent.Parent(), parent, child); one >= hidden || hidden != shown {
		t.Errorf("one fork needs %d, a fork of it %d, and all three panes %d", one, hidden, shown)
	}

	s := New(paper)
	panes := need(s.Panes...)
	e.Allowance.Bytes = panes + 250
	if cores, err := e.SweepCores(s, 100, 8); cores != 2 || err != nil || reserved != panes+200 {
		t.Errorf("%d cores, %v, and %d bytes reserved for them", cores, err, reserved-panes)
	}
	if _, err := e.SweepCores(s, 251, 8); err == nil {
		t.Error("a sweep with no room for one worker is admitted")
	}
	s.Panes = append(s.Panes, parent)
	if _, err := e.Frame(t.Context(), s, 0); err == nil || !strings.Contains(err.Error(), "show fewer panes") {
		t.Errorf("a state that no command has admitted is computed: %v", err)
	}
}
