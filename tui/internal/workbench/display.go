package workbench

import (
	"fmt"
	"slices"
	"strings"

	"rislab/scenario"
	"rislab/tui/internal/command"
	"rislab/tui/internal/screen"
)

// act runs a key's command, if it has one, and shows its notice.
func (m *Model) act(a action) {
	if a.command != "" {
		m.submit(a.command)
	}
	if a.notice != "" && !m.notice.Bad {
		m.notice.Text = a.notice
	}
}

// listViews offers every view, and says what those need that have nothing to show.
func (m *Model) listViews() {
	all := screen.Views()
	l := &list{open: func(i int) { m.showView(all[i]) }}
	l.Title, l.Footer = "Views", "v and c go through the most used."
	for i, v := range all {
		if l.Items = append(l.Items, itemUnlessLacking(numbered(i, v.Name), v.Help, v.Lacks(m.frame))); v.View == screen.Shown(m.state.Display, false, m.frame).View {
			l.Chosen = i
		}
	}
	m.modes.push(l)
}

func (m *Model) showView(v screen.View) {
	m.act(action{"view " + v.Name, fmt.Sprintf("%s: %s.", v.Name, v.Help)})
}

// followFrame keeps a cursor that nobody has placed on the entry that deserves attention.
func (m *Model) followFrame() {
	if d := &m.state.Display; !d.Placed && m.frame != nil && m.frame.For.SameRuns(m.state) {
		d.Cursor = m.frame.Attention(*d)
	}
}

func (m *Model) nextPreset(back int) {
	name := m.state.Scenario.Source().Preset
	for range scenario.Presets() {
		name = cycle(command.PresetNames(), name, back)
		if _, err := m.env.Run(m.ctx, m.state, "preset "+name); err == nil { // a server may not allow all
			break
		}
	}
	m.usePreset(name)
}

// usePreset changes the preset, and says how to get back what was edited.
func (m *Model) usePreset(name string) {
	before := m.state.Scenario.Source()
	if before.Data != "" {
		m.notice.Text = "A preset would take the place of your data. If you mean that, type :preset and its name."
		return
	}
	if m.submit("preset " + name); m.notice.Bad {
		return
	}
	m.notice.Text = name + ": " + scenario.Presets()[slices.Index(command.PresetNames(), name)].Summary + "."
	if before.Set != nil {
		m.history = append(m.history, "preset "+before.Preset+" "+strings.Join(before.Set, " "))
		m.notice.Text += " To get your edits back, press :, ↑ and enter."
	}
}
