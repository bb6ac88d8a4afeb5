package workbench

import (
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"rislab/tui/internal/command"
	"rislab/tui/internal/screen"
)

// prompt is a line being typed. The text input edits it, and the screen draws it.
type prompt struct {
	label, help string
	input       textinput.Model
	submit      func(string)

	isCommand bool
	recalled  int // its place in the history
}

func newPrompt(label, text string, submit func(string)) *prompt {
	input := textinput.New()
	input.CharLimit = 1000
	// The clipboard is that of the machine, which need not be the user's.
	input.KeyMap.Paste.SetEnabled(false)
	input.SetVirtualCursor(false)
	input.SetValue(text)
	input.Focus()
	return &prompt{label: label, input: input, submit: submit}
}

func (p *prompt) content() *screen.Prompt {
	if p == nil {
		return nil
	}
	help := p.help
	if p.isCommand {
		_, help = command.Complete(p.input.Value())
	}
	return &screen.Prompt{Label: p.label, Text: p.input.Value(), Cursor: p.input.Position(), Help: help}
}

// typing returns the line that has the keyboard, or nil.
func (m *Model) typing() *prompt {
	if m.prompt != nil {
		return m.prompt
	}
	return m.form.typing
}

// edit passes a key or a paste to the line being typed.
func (m *Model) edit(msg tea.Msg) {
	if p := m.typing(); p != nil {
		p.input, _ = p.input.Update(msg)
	}
}

func (m *Model) closePrompt() { m.prompt, m.form.typing = nil, nil }

func (m *Model) acceptPrompt() {
	p := m.typing()
	m.closePrompt()
	p.submit(p.input.Value())
}

// askCommand opens the command line with the start of a command.
func (m *Model) askCommand(text string) {
	m.prompt = newPrompt(":", text, func(line string) {
		if strings.TrimSpace(line) != "" {
			m.history = append(m.history[max(0, len(m.history)-longestHistory):], line)
			m.player.playing, m.echo.text = false, ""
			m.enter(line)
		}
	})
	m.prompt.isCommand, m.prompt.recalled = true, len(m.history)
}

const longestHistory = 200

func (p *prompt) replace(text string) {
	p.input.SetValue(text)
	p.input.CursorEnd()
}

func (p *prompt) complete() {
	if p.isCommand {
		line, _ := command.Complete(p.input.Value())
		p.replace(line)
	}
}

// recall moves through the history, whose end is an empty line.
func (p *prompt) recall(history []string, by int) {
	if p.isCommand {
		p.recalled = min(max(p.recalled+by, 0), len(history))
		p.replace(append(history, "")[p.recalled])
	}
}
