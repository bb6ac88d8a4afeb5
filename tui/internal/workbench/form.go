package workbench

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"rislab/scenario"
	"rislab/tui/internal/command"
	"rislab/tui/internal/screen"
)

// form is the editing of parameters. It keeps its selection while it is not in the stack.
type form struct{ selected, top int }

func (*form) level() level           { return formLevel }
func (*form) keys(*Model) []KeyGroup { return []KeyGroup{formKeys()} }

func (f *form) show(_ *Model, content *screen.Content) {
	content.Form = screen.Form{Editing: true, Selected: f.selected, Top: f.top}
}

func (f *form) intercept(m *Model, name string) bool {
	starts := f.startsValue(m.state.Scenario, name)
	if starts {
		f.startTyping(m, name)
	}
	return starts
}

func formKeys() KeyGroup {
	return KeyGroup{"While editing the scenario", []Key{
		bind("up down", "choose a parameter", func(m *Model, down int) { m.form.move(m.state.Scenario, 2*down-1) }).offered(always, "choose"),
		bind("left right", "turn its value, down or up", func(m *Model, up int) {
			m.setField(m.form.parameter(m.state.Scenario).Next(m.state.Scenario, 2*up-1))
		}).offered(always, "change"),
		does("enter", "type a value, or just start typing it", func(m *Model) { m.form.startTyping(m, "") }).offered(inHelp, ""),
		does("esc", "stop editing, or undo a change that is slow to compute", (*Model).leaveForm).offered(ifRoom, "done"),
	}}
}

func (f *form) parameter(s scenario.Scenario) scenario.Parameter {
	return screen.Form{Selected: f.selected}.Field(s)
}

func (f *form) move(s scenario.Scenario, by int) {
	count := len(screen.Fields(s))
	f.selected, f.top = (f.selected+by+count)%count, 0
}

func (m *Model) toggleForm() { m.setEditing(!m.modes.has(formLevel)) }

func (m *Model) setEditing(on bool) {
	if m.modes.pop(formLevel); on {
		m.modes.push(&m.form)
	}
}

// editField starts editing the parameter with the given key, or stops if there is none.
func (m *Model) editField(key string) {
	i := slices.IndexFunc(screen.Fields(m.state.Scenario), func(p scenario.Parameter) bool { return p.Key == key })
	m.form = form{selected: max(i, 0)}
	m.setEditing(i >= 0)
}

// startsValue reports whether a key begins a value of the selected parameter: a number, or one of the words that it takes.
func (f *form) startsValue(s scenario.Scenario, key string) bool {
	if len(key) != 1 {
		return false
	}
	if strings.Contains("0123456789.-", key) {
		return true
	}
	p := f.parameter(s)
	return slices.ContainsFunc(strings.Fields(p.Range(s)), func(word string) bool {
		if !strings.HasPrefix(word, key) {
			return false
		}
		_, err := s.With(p.Key + "=" + strings.TrimSuffix(word, ","))
		return err == nil
	})
}

// valuePrompt is a value being typed in its place in the form.
type valuePrompt struct{ *prompt }

func (v valuePrompt) show(_ *Model, content *screen.Content) { content.Form.Typing = v.content() }

func (*form) startTyping(m *Model, text string) {
	m.modes.push(valuePrompt{newPrompt("", text, func(value string) {
		if strings.TrimSpace(value) != "" {
			m.setField(narrow(value))
		}
	})})
}

// setField sets the selected parameter, or says why not.
func (m *Model) setField(value string) {
	key := m.form.parameter(m.state.Scenario).Key
	line := "set " + key + "=" + value
	_, err := m.env.Run(m.ctx, m.state, line)
	if mistake, ok := errors.AsType[*command.Error](err); ok {
		problem := mistake.Err.Error()
		if other, ok := errors.AsType[*scenario.Error](err); ok && other.Key != "" && other.Key != key {
			problem = fmt.Sprintf("change %s first. With %s = %s, %s", other.Key, key, value, other.Message)
		}
		m.notice = screen.Notice{Text: "Refused: " + problem, Bad: true}
		return
	}
	m.abandon()
	m.submit(line)
}
