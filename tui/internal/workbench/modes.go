package workbench

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"rislab/tui/internal/screen"
)

// mode is something that the viewer is in the middle of. It owns some keys, and a part of the screen.
type mode interface {
	level() level
	keys(m *Model) []KeyGroup
	// show adds its part to what the modes under it have put on the screen.
	show(m *Model, content *screen.Content)
}

// modal is a mode that keeps every key from the modes under it.
type modal interface {
	mode
	// unbound is given a key that is not among its own. msg is nil if the mouse pressed it.
	unbound(m *Model, name string, msg tea.Msg)
}

// interceptor is a mode that looks at a key before its table does, and reports whether it has used it up.
type interceptor interface {
	intercept(m *Model, name string) bool
}

// level is a mode's place in the stack, which has at most one mode of each.
type level int

const (
	workbenchLevel level = iota
	lessonLevel
	classLevel
	formLevel
	questionLevel
	coverLevel
	sweepLevel
	overlayLevel
	promptLevel
	tourLevel
)

// stack is the modes in force, from the bottom. A key goes to the highest mode that knows it.
type stack []mode

// push adds a mode, in the place of any other at its level.
func (s *stack) push(added mode) {
	s.pop(added.level())
	*s = append(*s, added)
	slices.SortFunc(*s, func(a, b mode) int { return int(a.level() - b.level()) })
}

func (s *stack) pop(levels ...level) {
	*s = slices.DeleteFunc(slices.Clone(*s), func(m mode) bool { return slices.Contains(levels, m.level()) })
}

// at returns the mode at a level, or nil.
func (s stack) at(l level) mode {
	if i := slices.IndexFunc(s, func(m mode) bool { return m.level() == l }); i >= 0 {
		return s[i]
	}
	return nil
}

func (s stack) has(l level) bool { return s.at(l) != nil }

// listening returns the modes that a key can reach, from the top.
func (s stack) listening() (modes []mode) {
	for _, m := range slices.Backward(s) {
		modes = append(modes, m)
		if _, isModal := m.(modal); isModal {
			break
		}
	}
	return modes
}

// workbenchMode is always at the bottom.
type workbenchMode struct{}

func (workbenchMode) level() level           { return workbenchLevel }
func (workbenchMode) keys(*Model) []KeyGroup { return workbenchKeys() }

func (workbenchMode) show(m *Model, content *screen.Content) {
	content.State, content.Frame = m.state, m.frame
}

func (workbenchMode) unbound(m *Model, name string, _ tea.Msg) {
	switch name {
	case "]", "[":
		m.notice.Text = "] and [ turn the pages of a lesson. L lists the lessons."
	case "h", "f1":
		m.notice.Text = "? lists the keys."
	}
}
