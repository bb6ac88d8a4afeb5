package workbench

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rislab/scenario"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/command"
	"rislab/tui/internal/screen"
)

// act runs a key's command, if it has one, and shows its notice.
func (m *Model) act(a action) {
	if a.command != "" {
		m.do(a.command)
	}
	if a.notice != "" && !m.notice.Bad {
		m.notice.Text = a.notice
	}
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

func (m *Model) showsAllUsers() bool {
	return screen.ShowsAllUsers(m.width, m.height, m.theme, m.content())
}

// followFrame keeps a cursor that nobody has placed on the entry that deserves attention.
func (m *Model) followFrame() {
	if d := &m.state.Display; !d.Placed && m.frame != nil && m.frame.For.SameRuns(m.state) {
		d.Cursor = m.frame.Attention(*d)
	}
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

// digitFor returns the key that opens an item of a list, which only the first nine have.
func digitFor(i int) string {
	if i >= 9 {
		return ""
	}
	return strconv.Itoa(i + 1)
}
