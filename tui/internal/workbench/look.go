package workbench

import (
	"fmt"
	"slices"
	"strings"

	"rislab/algos"
	"rislab/scenario"
	"rislab/tui/internal/command"
	"rislab/tui/internal/desk"
)

// pick moves to the next choice of a view or a panel, and says for a moment what it shows.
func (m *Model) pick(verb string, choices []desk.Choice, current string, back int) {
	names := command.Names(choices)
	name := cycle(names, current, back)
	m.do(verb + " " + name)
	if name == "column" || name == "scene" || name == "ellipses" {
		m.findSomething()
	}
	i := slices.Index(names, name)
	m.notice.Text = fmt.Sprintf("%s (%s %d of %d): %s.", name, verb, i+1, len(names), choices[i].Help)
}

// toggle runs the command that turns something on, or the one that turns it off.
func (m *Model) toggle(isOn bool, on, off string) {
	if isOn {
		m.do(off)
	} else {
		m.do(on)
	}
}

// moveCursor moves up, down, left or right. When users are stacked, rows run on into the next user.
func (m *Model) moveCursor(direction, by int) {
	d, e := m.state.Scenario.Dims(), m.state.View.Cursor
	if direction%2 == 0 {
		by = -by
	}
	switch {
	case direction >= 2:
		e.M += by
	case m.state.View.Stacked:
		row := min(max(e.K*d.N+e.N+by, 0), d.K*d.N-1)
		e.K, e.N = row/d.N, row%d.N
	default:
		e.N += by
	}
	e = e.Within(d)
	m.do(fmt.Sprintf("cursor %d %d %d", e.K+1, e.N+1, e.M+1))
}

func (m *Model) nextUser() {
	switch view := m.state.View; {
	case view.Stacked:
		m.do("user 1")
	case view.Cursor.K+1 == m.state.Scenario.Dims().K:
		m.do("user all")
	default:
		m.do(fmt.Sprint("user ", view.Cursor.K+2))
	}
}

// zoom goes in or out, but no further in than four entries a side.
func (m *Model) zoom(by int) {
	d, deepest := m.state.Scenario.Dims(), 0
	if m.state.View.Stacked {
		d.N *= d.K
	}
	for max(d.N, d.M)>>deepest > 4 && deepest < command.MaxZoom {
		deepest++
	}
	m.findSomething()
	m.do(fmt.Sprint("zoom ", min(max(m.state.View.Zoom+by, 0), deepest)))
}

// findSomething moves a cursor that was never moved to the strongest entry, so
// that a view of its surroundings is not empty.
func (m *Model) findSomething() {
	if m.state.View.Cursor == (desk.Entry{}) {
		m.submit("peak")
	}
}

// addPane shows the first algorithm that is not yet shown, in a new pane.
func (m *Model) addPane() {
	if len(m.state.Panes) == desk.MaxPanes {
		m.notice.Text = "There is no room for another pane. F closes the active one."
		return
	}
	names := slices.DeleteFunc(command.AlgorithmNames(), func(name string) bool { return slices.Contains(m.state.Algorithms(), name) })
	pane := len(m.state.Panes) + 1
	m.do(fmt.Sprint("pane ", pane, " ", names[0]))
	m.notice.Text = fmt.Sprintf("Pane %d runs %s. Press a for another algorithm there, or F to close it.", pane, desk.Pane{Algorithm: names[0]}.Title())
}

// nextAlgorithm puts the next algorithm that is not yet shown into the active pane.
func (m *Model) nextAlgorithm(back int) {
	name := m.state.Panes[m.state.Active].Algorithm
	for name = cycle(command.AlgorithmNames(), name, back); slices.Contains(m.state.Algorithms(), name) || name == algos.Given && !m.state.Scenario.HasEstimate(); {
		name = cycle(command.AlgorithmNames(), name, back)
	}
	m.do(fmt.Sprint("pane ", m.state.Active+1, " ", name))
	a, _ := algos.Lookup(name)
	m.notice.Text = fmt.Sprintf("%s: %s. Tab makes the next pane the active one.", a.Title, a.Summary)
}

// nextPreset changes the preset, and says how to get back what was edited.
func (m *Model) nextPreset(back int) {
	before := m.state.Scenario.Source()
	if before.Data != "" {
		m.notice.Text = "A preset would take the place of your data. If you mean that, type :preset and its name."
		return
	}
	name := before.Preset
	for range scenario.Presets() {
		name = cycle(command.PresetNames(), name, back)
		if _, err := m.env.Run(m.ctx, m.state, "preset "+name); err == nil { // a server may not allow all
			break
		}
	}
	if m.do("preset " + name); m.notice.Bad {
		return
	}
	m.notice.Text = name + ": " + scenario.Presets()[slices.Index(command.PresetNames(), name)].Summary + "."
	if before.Set != nil {
		m.history = append(m.history, "preset "+before.Preset+" "+strings.Join(before.Set, " "))
		m.notice.Text += " To get your edits back, press :, ↑ and enter."
	}
}
