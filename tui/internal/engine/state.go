// Package engine is the workbench without a terminal. A State says what somebody
// wants to see, and an Engine computes the Frame of numbers that shows it.
package engine

import (
	"fmt"
	"slices"
	"strings"

	"rislab/algos"
	"rislab/model"
	"rislab/scenario"
)

// MaxPanes is the number of runs that can stand side by side.
const MaxPanes = 4

// DefaultAlgorithms are those that are compared unless others are named.
const DefaultAlgorithms = "sm-sbl,fm-sbl"

// State is a cheap value that changes at once, whatever is still being computed.
// Its slices are replaced, never written to, so copies are safe to share.
type State struct {
	Scenario scenario.Scenario
	Panes    []Pane
	Active   int  // the pane that commands and sentences are about
	Step     Step // may lie past the end of the runs, which then show their last
	Display  Display

	// Cycles are those of the algorithms that have turned out to have other phases than they list.
	Cycles map[string]Cycle
	// Reruns counts the times that the user has asked for all runs to be made again.
	Reruns int

	Breakpoints []Breakpoint
	// Questions are expressions whose values the frame should hold.
	Questions []string
	// Recalled are the values, as text, that some expressions had when a lesson set this state up.
	Recalled map[string]string
}

// Pane is one run.
type Pane struct {
	Algorithm string
	Fork      *Fork // nil for the algorithm's own run
}

// Entry is one entry of the channel, counted from 0.
type Entry struct{ K, N, M int }

// String counts from 1, as the paper does.
func (e Entry) String() string { return fmt.Sprintf("k=%d n=%d m=%d", e.K+1, e.N+1, e.M+1) }

// Within returns the nearest entry of a problem of the given size.
func (e Entry) Within(d model.Dims) Entry {
	return Entry{min(max(e.K, 0), d.K-1), min(max(e.N, 0), d.N-1), min(max(e.M, 0), d.M-1)}
}

// Index returns the entry's place in a support.
func (e Entry) Index(d model.Dims) int { return d.Index(e.K, e.N, e.M) }

// entryAt is the inverse of Index.
func entryAt(d model.Dims, index int) Entry {
	k, n, m := d.Entry(index)
	return Entry{k, n, m}
}

// New returns the first state for a scenario. Without algorithms it has the default ones.
func New(s scenario.Scenario, algorithms ...string) State {
	if len(algorithms) == 0 {
		algorithms = strings.Split(DefaultAlgorithms, ",")
	}
	state := State{Scenario: s, Display: Display{Range: 40}}
	for _, name := range algorithms {
		state.Panes = append(state.Panes, Pane{Algorithm: name})
	}
	return state
}

// SameRuns reports whether both states show the same runs.
func (s State) SameRuns(other State) bool {
	return s.Scenario == other.Scenario && s.Reruns == other.Reruns && slices.Equal(s.Panes, other.Panes)
}

// HoldsWork reports whether the state has data, edits, forks or breakpoints, which would take effort to get back.
func (s State) HoldsWork() bool {
	source := s.Scenario.Source()
	return source.Data != "" || source.Set != nil || len(s.Breakpoints) > 0 || slices.ContainsFunc(s.Panes, func(p Pane) bool { return p.Fork != nil })
}

// Algorithms returns the algorithms in the panes, each once.
func (s State) Algorithms() []string {
	var names []string
	for _, p := range s.Panes {
		if !slices.Contains(names, p.Algorithm) {
			names = append(names, p.Algorithm)
		}
	}
	return names
}

func (p Pane) algorithm() algos.Definition {
	a, _ := algos.Lookup(p.Algorithm)
	return a.Definition()
}

// Title returns the pane's name on the screen.
func (p Pane) Title() string {
	if p.Fork.IsOracle() {
		return fmt.Sprint("Oracle fork ", p.Fork.Number)
	}
	if p.Fork != nil {
		return fmt.Sprint("Fork ", p.Fork.Number)
	}
	return p.algorithm().Title
}

// Brief returns the title where there is little room.
func (p Pane) Brief() string {
	if p.Fork.IsOracle() {
		return fmt.Sprint("Oracle", p.Fork.Number)
	}
	if p.Fork != nil {
		return fmt.Sprint("F", p.Fork.Number)
	}
	return strings.TrimSuffix(strings.TrimSuffix(p.Title(), "-SBL"), " MMSE")
}

// forkColors are no algorithm's, so that a fork differs from its parent.
var forkColors = []uint32{0xd8d030, 0x40d0b0, 0xe08080}

// Color returns the colour of the pane's name and curves, as 0xRRGGBB.
func (p Pane) Color() uint32 {
	if p.Fork != nil {
		return forkColors[max(p.Fork.Number-1, 0)%len(forkColors)]
	}
	return p.algorithm().Color
}

// IsOracle reports whether the pane's run is told the truth.
func (p Pane) IsOracle() bool { return p.algorithm().Oracle || p.Fork.IsOracle() }

// IsRecording reports whether the pane's steps were computed outside rislab, by a program or for a data file.
func (p Pane) IsRecording() bool { return p.algorithm().External || p.Algorithm == algos.Given }

// Changes returns what the pane's fork changed, or "".
func (p Pane) Changes() string {
	if p.Fork == nil {
		return ""
	}
	return strings.Join(p.Fork.Changes, " ")
}
