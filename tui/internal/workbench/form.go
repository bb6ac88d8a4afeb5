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

// form is the editing of parameters.
type form struct {
	editing  bool
	selected int
	top      int
	typing   *prompt
	problem  string
}

func (f *form) content() screen.Form {
	return screen.Form{Editing: f.editing, Selected: f.selected, Top: f.top, Typing: f.typing.content(), Problem: f.problem}
}

func (f *form) parameter() scenario.Parameter { return screen.Fields()[f.selected] }

// focus starts editing the parameter with the given key, or stops if there is none.
func (f *form) focus(key string) {
	i := slices.IndexFunc(screen.Fields(), func(p scenario.Parameter) bool { return p.Key == key })
	*f = form{editing: i >= 0, selected: max(i, 0)}
}

func (f *form) move(by int) {
	count := len(screen.Fields())
	f.selected, f.top = (f.selected+by+count)%count, 0
}

func (m *Model) turnField(direction int) {
	m.setField(m.form.parameter().Next(m.state.Scenario, direction))
}

// startsValue reports whether a key begins a value of the selected parameter: a number, or one of the words that it takes.
func (m *Model) startsValue(key string) bool {
	if !m.awaitsValue() || m.asking() || len(key) != 1 {
		return false
	}
	if strings.Contains("0123456789.-", key) {
		return true
	}
	p, s := m.form.parameter(), m.state.Scenario
	return slices.ContainsFunc(strings.Fields(p.Range(s)), func(word string) bool {
		if !strings.HasPrefix(word, key) {
			return false
		}
		_, err := s.With(p.Key + "=" + strings.TrimSuffix(word, ","))
		return err == nil
	})
}

// typeField starts typing a value for the selected parameter.
func (m *Model) typeField(text string) {
	m.form.typing = newPrompt("", text, func(value string) {
		if strings.TrimSpace(value) != "" {
			m.setField(narrow(value))
		}
	})
}

// setField sets the selected parameter, or shows beside it why not.
func (m *Model) setField(value string) {
	line := "set " + m.form.parameter().Key + "=" + value
	_, err := m.env.Run(m.ctx, m.state, line)
	if mistake, ok := errors.AsType[*command.Error](err); ok {
		m.form.problem = mistake.Err.Error()
		if other, ok := errors.AsType[*scenario.Error](err); ok && other.Key != "" && other.Key != m.form.parameter().Key {
			m.form.problem = fmt.Sprintf("Change %s first. With %s = %s, %s", other.Key, m.form.parameter().Key, value, other.Message)
		}
		return
	}
	m.abandon()
	m.do(line)
}
