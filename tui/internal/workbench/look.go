package workbench

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rislab/algos"
	"rislab/scenario"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/command"
	"rislab/tui/internal/desk"
	"rislab/tui/internal/screen"
)

// nextView moves to the next view that has something to show, above or below, or to the one before.
func (m *Model) nextView(lower bool, back int) {
	current := screen.Shown(m.state.Display, lower, m.frame)
	offered := slices.DeleteFunc(slices.Clone(screen.Views()), func(v screen.View) bool {
		return v.Lower != lower || !v.Cycled || v.Lacks(m.frame) != ""
	})
	i := 0 // from a view outside the cycle, either key leads to its start
	if at := slices.IndexFunc(offered, func(v screen.View) bool { return v.View == current.View }); at >= 0 {
		i = (at + len(offered) + 1 - 2*back) % len(offered)
	}
	m.do("view " + offered[i].Name)
	m.notice.Text = fmt.Sprintf("%s (view %d of %d): %s. M lists all.", offered[i].Name, i+1, len(offered), offered[i].Help)
}

// listViews offers every view, and says what those need that have nothing to show.
func (m *Model) listViews() {
	all := screen.Views()
	list := menu{title: "Views", footer: "Choose with ↑ ↓ and enter. v and c cycle through the most used.", open: func(i int) {
		m.do("view " + all[i].Name)
		m.notice.Text = fmt.Sprintf("%s: %s.", all[i].Name, all[i].Help)
	}}
	for i, v := range all {
		name := fmt.Sprintf("%-3s%-11s", digitFor(i), v.Name)
		item := canvas.Line{canvas.Style{Bold: true}.Of(name), canvas.Plain(v.Help)}
		if lack := v.Lacks(m.frame); lack != "" {
			item = canvas.Line{m.theme.Dim.Of(name), m.theme.Dim.Of("(needs " + lack + ")")}
		}
		if list.items = append(list.items, item); v.View == screen.Shown(m.state.Display, false, m.frame).View {
			list.choice = i
		}
	}
	m.showMenu(list)
}

// toggleInspector shows the inspector, or goes back to the default view under the maps.
func (m *Model) toggleInspector() {
	const inspector = "inspector"
	m.toggle(m.state.Display.Lower.Name == inspector, "view "+inspector, "view "+screen.Shown(desk.Display{}, true, m.frame).Name)
}

// digitFor returns the key that opens an item of a list, which only the first nine have.
func digitFor(i int) string {
	if i >= 9 {
		return ""
	}
	return strconv.Itoa(i + 1)
}

func (m *Model) toggleAxis() {
	m.toggle(m.state.Display.Linear, "axis linear", "axis log")
	if m.notice.Text = "The ELBO's axis is stretched near its top, and the KL's is logarithmic."; m.state.Display.Linear {
		m.notice.Text = "The ELBO and the KL have linear axes. y changes back."
	}
}

// nextSpan goes round the three choices of the steps that curves show.
func (m *Model) nextSpan() {
	next := [...]struct{ word, meaning string }{
		desk.AutoSpan: {"all", "the whole run"},
		desk.WholeRun: {"near", "every phase of the iterations near the step shown"},
		desk.NearStep: {"auto", "the whole run at its start and end, and every phase while you step"},
	}[m.state.Display.Span]
	m.do("span " + next.word)
	m.notice.Text = "The curves show " + next.meaning + "."
}

func (m *Model) showsAllUsers() bool {
	return screen.ShowsAllUsers(m.width, m.height, m.theme, m.content())
}

// followFrame keeps a cursor that nobody has placed on the entry that deserves attention.
func (m *Model) followFrame() {
	if d := &m.state.Display; !d.Placed && m.frame != nil && m.frame.For.SameRuns(m.state) {
		d.Cursor = m.frame.Attention(*d)
	}
}

// toggle runs the command that turns something on, or the one that turns it off.
func (m *Model) toggle(isOn bool, on, off string) {
	if isOn {
		m.do(off)
	} else {
		m.do(on)
	}
}

// moveCursor moves up, down, left or right. When all users are shown, rows run on into the next user.
func (m *Model) moveCursor(direction, by int) {
	d, e := m.state.Scenario.Dims(), m.state.Display.Cursor
	if direction%2 == 0 {
		by = -by
	}
	switch {
	case direction >= 2:
		e.M += by
	case m.showsAllUsers():
		row := min(max(e.K*d.N+e.N+by, 0), d.K*d.N-1)
		e.K, e.N = row/d.N, row%d.N
	default:
		e.N += by
	}
	e = e.Within(d)
	m.do(fmt.Sprintf("cursor %d %d %d", e.K+1, e.N+1, e.M+1))
}

func (m *Model) nextUser() {
	switch user := m.state.Display.Cursor.K + 1; {
	case m.showsAllUsers():
		m.do("user 1")
	case user == m.state.Scenario.Dims().K:
		m.do("user all")
	default:
		m.do(fmt.Sprint("user ", user+1))
	}
}

// zoom goes in or out, but no further in than four entries a side.
func (m *Model) zoom(by int) {
	d, deepest := m.state.Scenario.Dims(), 0
	if m.state.Display.Users == desk.AllUsers {
		d.N *= d.K
	}
	for max(d.N, d.M)>>deepest > 4 && deepest < command.MaxZoom {
		deepest++
	}
	m.do(fmt.Sprint("zoom ", min(max(m.state.Display.Zoom+by, 0), deepest)))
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
