package workbench

import (
	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"rislab/tui/internal/screen"
)

// prompt is a line being typed. The text input edits it, and the screen draws it.
type prompt struct {
	label, help string
	input       textinput.Model
	submit      func(string)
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
	return &screen.Prompt{Label: p.label, Text: p.input.Value(), Cursor: p.input.Position(), Help: p.help}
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

// askToSave asks for a file's name. Somebody who has no files gets the command line instead.
func (m *Model) askToSave() {
	if m.env.Files == nil {
		m.do("save")
		return
	}
	m.prompt = newPrompt("Save as: ", "", func(path string) {
		if path == "" {
			path = m.env.Files.Fresh("scenario", ".toml")
		}
		m.submit("save " + path)
	})
	m.prompt.help = "Type a file's name. Enter alone saves the scenario under a new name; esc cancels."
}
