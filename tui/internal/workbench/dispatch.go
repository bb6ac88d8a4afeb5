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

// fullWidth are the keys that an East Asian input method turns into something with no narrow twin.
var fullWidth = strings.NewReplacer("【", "[", "】", "]", "《", "<", "》", ">", "。", ".")

// narrow returns what was meant by text that came through such an input method.
func narrow(text string) string { return width.Fold.String(fullWidth.Replace(text)) }

// press handles a key. msg is nil if the mouse pressed it.
func (m *Model) press(name string, msg tea.Msg) {
	if m.pressIn(name, terminalKeys()) {
		return
	}
	m.notice, m.reminder = screen.Notice{}, ""
	typing := m.modes.has(promptLevel)
	if !typing {
		name = narrow(strings.ReplaceAll(name, "\u3000", "space"))
	}
	if name == "ctrl+c" {
		m.send(tea.Quit)
		return
	}
	if !typing && strings.ContainsFunc(name, func(r rune) bool { return r > unicode.MaxASCII }) {
		m.modes.pop(tourLevel)
		m.notice.Text = "The keys are Latin letters: switch your keyboard or input method to English. ? lists them."
		return
	}
	for _, mode := range m.modes.listening() {
		if first, ok := mode.(interceptor); ok && first.intercept(m, name) {
			return
		}
		if m.pressIn(name, mode.keys(m)...) {
			return
		}
		if last, ok := mode.(modal); ok {
			last.unbound(m, name, msg)
		}
	}
}

// pressIn acts on a key if one of the groups has it, and reports whether one does.
func (m *Model) pressIn(name string, groups ...KeyGroup) bool {
	for _, group := range groups {
		for _, key := range group.Keys {
			if which := slices.Index(key.Keys, name); which >= 0 {
				key.act(m, which)
				return true
			}
		}
	}
	return false
}

// paste gives pasted text to the line that is being typed, or starts a value of the selected parameter with it.
func (m *Model) paste(msg tea.PasteMsg) {
	if f, editing := m.modes.listening()[0].(*form); editing {
		f.startTyping(m, "")
	}
	if p, typing := m.modes.at(promptLevel).(modal); typing {
		p.unbound(m, "", msg)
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
	m.modes.pop(promptLevel, tourLevel)
	m.notice = screen.Notice{}
	if l, choosing := m.modes.at(overlayLevel).(*list); choosing && action.Choice > 0 {
		l.choose(m, action.Choice-1)
	}
	if action.Pane > 0 {
		m.submit(fmt.Sprint("pane ", action.Pane))
	}
	if action.Field != "" {
		m.editField(action.Field)
		m.form.top = action.Top
	}
	if action.Key != "" {
		m.press(action.Key, nil)
	}
	if action.Command != "" {
		m.submit(action.Command)
	}
}
