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

// askFor opens a prompt, with a line of help above it.
func (m *Model) askFor(label, help string, submit func(string)) {
	p := newPrompt(label, "", submit)
	p.help = help
	m.modes.push(p)
}

func (*prompt) level() level { return promptLevel }

func (p *prompt) keys(*Model) []KeyGroup {
	return []KeyGroup{{Keys: []Key{acceptKey(func() { p.submit(p.input.Value()) }), cancelKey()}}}
}

func (p *prompt) unbound(_ *Model, _ string, msg tea.Msg) { p.input, _ = p.input.Update(msg) }

func (p *prompt) show(_ *Model, content *screen.Content) { content.Prompt = p.content() }

func (p *prompt) content() *screen.Prompt {
	return &screen.Prompt{Label: p.label, Text: p.input.Value(), Cursor: p.input.Position(), Help: p.help}
}

func (p *prompt) replace(text string) {
	p.input.SetValue(text)
	p.input.CursorEnd()
}

func acceptKey(accept func()) Key {
	return does("enter", "accept the line, or take the match that is marked", func(m *Model) {
		m.modes.pop(promptLevel)
		accept()
	}).offered(always, "accept")
}

func cancelKey() Key {
	return does("esc", "cancel", func(m *Model) { m.modes.pop(promptLevel) }).offered(always, "cancel")
}

// promptKeys are the command line's, of which other prompts have the first two.
func promptKeys() KeyGroup { return new(commandLine).keys(nil)[0] }
