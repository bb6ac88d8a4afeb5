// Package desk is the workbench without a terminal. A State says what somebody
// wants to see, and an Engine computes the Frame of numbers that shows it.
package desk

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
	View     View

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

// View is how the runs are looked at.
type View struct {
	Map, Panel string // names from Maps and Panels
	Cursor     Entry
	Stacked    bool // all users, not only the cursor's
	Zoom       int
	Range      int    // dB between the ends of the colour scale
	Lower      bool   // where only one fits, show the panel and not the maps
	Partner    int    // the row, from 1, that the ellipses pair with the cursor's; 0 for the most correlated
	Focus      string // a part of the screen that is pointed at: one of Parts, or a parameter's key
	Near       bool   // curves show only the steps around the one shown
}

// Choice is a name that a user can pick, and what it gives.
type Choice struct{ Name, Help string }

// Maps are what the upper half of the screen can show.
var Maps = []Choice{
	{"magnitude", "the size of each entry, in dB below the largest"},
	{"support", "which entries were found, missed or invented"},
	{"error", "the distance of each estimate from the truth"},
	{"statistic", "each entry's test statistic T over its threshold θ, from −20 to 20 dB"},
	{"precision", "the prior variance γ = 1/α that the precisions give each entry"},
	{"column", "the cursor's column as stems, against the truth"},
	{"difference", "how far each fork is from its parent, and each other pane from the first"},
	{"aligned", "each column slid back by the shift that Shift-SBL found for it"},
	{"scene", "the base station, surface and users, with the cursor's path lit"},
	{"ellipses", "the posterior of two entries, exact against factorised"},
}

// Panels are what the lower half of the screen can show.
var Panels = []Choice{
	{"bounds", "ELBO, and KL to the exact posterior"},
	{"errors", "NMSE and NSER, or the residual where the truth is unknown"},
	{"distance", "KL to SM-SBL's final posterior, and the change Δ of the mean"},
	{"evidence", "the log evidence as a bar, split into ELBO and KL"},
	{"equation", "the equation of this phase, with the cursor's numbers in it"},
	{"inspector", "all about the entry under the cursor, and the terms of the ELBO"},
}

// Parts are what a lesson can point at, besides a parameter.
var Parts = []string{"none", "truth", "pane1", "pane2", "pane3", "pane4", "picture", "panel", "left", "right"}

// New returns the first state for a scenario. Without algorithms it has the default ones.
func New(s scenario.Scenario, algorithms ...string) State {
	if len(algorithms) == 0 {
		algorithms = strings.Split(DefaultAlgorithms, ",")
	}
	state := State{Scenario: s, View: View{Map: Maps[0].Name, Panel: Panels[0].Name, Range: 40}}
	for _, name := range algorithms {
		state.Panes = append(state.Panes, Pane{Algorithm: name})
	}
	return state
}

// SameRuns reports whether both states show the same runs.
func (s State) SameRuns(other State) bool {
	return s.Scenario == other.Scenario && slices.Equal(s.Panes, other.Panes)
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

func (p Pane) algorithm() algos.Algorithm {
	a, _ := algos.Lookup(p.Algorithm)
	return a
}

// Title returns the pane's name on the screen.
func (p Pane) Title() string {
	if p.Fork != nil {
		return fmt.Sprint("Fork ", p.Fork.Number)
	}
	return p.algorithm().Title
}

// Brief returns the title where there is little room.
func (p Pane) Brief() string {
	if p.Fork != nil {
		return fmt.Sprint("F", p.Fork.Number)
	}
	return strings.TrimSuffix(strings.TrimSuffix(p.Title(), "-SBL"), " MMSE")
}

// Changes returns what the pane's fork changed, or "".
func (p Pane) Changes() string {
	if p.Fork == nil {
		return ""
	}
	return strings.Join(p.Fork.Changes, " ")
}
