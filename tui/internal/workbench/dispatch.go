package workbench

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	tea "charm.land/bubbletea/v2"
	"golang.org/x/text/width"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/screen"
)

// keysCaptured reports whether a line or an overlay takes all keys.
func (m *Model) keysCaptured() bool { return m.typing() != nil || m.overlay != nil }

// awaitsValue reports whether a number that is typed or pasted goes to the selected parameter.
func (m *Model) awaitsValue() bool {
	return m.form.editing && !m.keysCaptured() && !m.member.isFollowing() && m.sweep == nil
}

func (m *Model) activeGroups() []KeyGroup {
	groups := slices.DeleteFunc(Keys(), func(g KeyGroup) bool {
		return g.active == nil && m.keysCaptured() || g.active != nil && !g.active(m)
	})
	if i := slices.IndexFunc(groups, func(g KeyGroup) bool { return g.exclusive }); i >= 0 {
		only := groups[i]
		return append(slices.DeleteFunc(groups, func(g KeyGroup) bool { return !g.always }), only)
	}
	return groups
}

// fullWidth are the keys that an East Asian input method turns into something with no narrow twin.
var fullWidth = strings.NewReplacer("【", "[", "】", "]", "《", "<", "》", ">", "。", ".")

// narrow returns what was meant by text that came through such an input method.
func narrow(text string) string { return width.Fold.String(fullWidth.Replace(text)) }

// press handles a key. msg is nil if the mouse pressed it.
func (m *Model) press(name string, msg tea.Msg) {
	if m.pressTerminalKey(name) {
		return
	}
	m.notice, m.reminder, m.form.problem = screen.Notice{}, "", ""
	if m.typing() == nil {
		name = narrow(strings.ReplaceAll(name, "\u3000", "space"))
	}
	if name == "ctrl+c" {
		m.send(tea.Quit)
		return
	}
	if m.startsValue(name) {
		m.typeField(name)
		return
	}
	for _, group := range m.activeGroups() {
		for _, key := range group.Keys {
			if which := slices.Index(key.Keys, name); which >= 0 {
				key.act(m, which)
				return
			}
		}
	}
	switch {
	case m.typing() != nil:
		m.edit(msg)
	case strings.ContainsFunc(name, func(r rune) bool { return r > unicode.MaxASCII }):
		m.notice.Text = "The keys are Latin letters: switch your keyboard or input method to English. ? lists them."
	case m.member.isFollowing():
		m.notice.Text = "You are following the presenter. Press o to try things on your own."
	case (name == "]" || name == "[") && m.reader.Lesson == nil:
		m.notice.Text = "] and [ turn the pages of a lesson. L lists the lessons."
	case m.sweep != nil && m.overlay == nil:
		m.notice.Text = "Press esc to close the sweep first."
	case name == "h" || name == "f1":
		m.notice.Text = "? lists the keys."
	}
}

func (m *Model) mouse(msg tea.MouseMsg) {
	at := msg.Mouse()
	if _, released := msg.(tea.MouseReleaseMsg); released || m.drawn == nil {
		return
	}
	var action canvas.Action
	switch at.Button {
	case tea.MouseWheelUp:
		action = m.drawn.Wheel(at.X, at.Y, 1)
	case tea.MouseWheelDown:
		action = m.drawn.Wheel(at.X, at.Y, -1)
	case tea.MouseLeft:
		action = m.drawn.Click(at.X, at.Y)
	}
	// Dragging moves the cursor or scrubs through time, and presses no keys.
	if _, dragged := msg.(tea.MouseMotionMsg); dragged && action.Command == "" || action == (canvas.Action{}) {
		return
	}
	if m.member.isFollowing() {
		m.press(action.Key, nil)
		return
	}
	m.prompt, m.form.typing, m.notice = nil, nil, screen.Notice{}
	if action.Choice > 0 {
		m.choose(action.Choice - 1)
	}
	if action.Pane > 0 {
		m.submit(fmt.Sprint("pane ", action.Pane))
	}
	if action.Field != "" {
		m.form.focus(action.Field)
		m.form.top = action.Top
	}
	if action.Key != "" {
		m.press(action.Key, nil)
	}
	if action.Command != "" {
		m.do(action.Command)
	}
}
