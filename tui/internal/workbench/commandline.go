package workbench

import (
	"strings"

	tea "charm.land/bubbletea/v2"

	"rislab/tui/internal/command"
	"rislab/tui/internal/screen"
)

const longestHistory = 200

// commandLine is the prompt after ":". It takes a command, and searches by anything else.
type commandLine struct {
	*prompt
	everything []findable
	matches    []findable
	chosen     int
	recalled   int // its place in the history
}

// askCommand opens the command line with the start of a command.
func (m *Model) askCommand(text string) {
	m.modes.push(&commandLine{prompt: newPrompt(":", text, nil), everything: m.findables(), recalled: len(m.history)})
}

func (c *commandLine) keys(m *Model) []KeyGroup {
	return []KeyGroup{{"While typing", []Key{
		acceptKey(func() { c.accept(m) }),
		cancelKey(),
		does("tab", "complete a command", func(*Model) { c.complete() }),
		bind("up down", "choose among the matches, or else recall earlier commands", func(m *Model, down int) { c.move(m.history, 2*down-1) }),
	}}}
}

func (c *commandLine) unbound(m *Model, name string, msg tea.Msg) {
	before := c.input.Value()
	if c.prompt.unbound(m, name, msg); c.input.Value() != before {
		c.search()
	}
}

// search finds what the line matches, unless it is a command with its arguments.
func (c *commandLine) search() {
	line := strings.TrimLeft(narrow(c.input.Value()), " ")
	if c.matches, c.chosen = nil, 0; !command.Known(line) || !strings.Contains(line, " ") {
		c.matches = search(c.everything, line)
	}
}

func (c *commandLine) show(_ *Model, content *screen.Content) {
	p := c.content()
	for _, match := range c.matches {
		p.Matches, p.Chosen = append(p.Matches, match.Match), c.chosen
	}
	if _, p.Help = command.Complete(p.Text); strings.TrimSpace(p.Text) == "" {
		p.Help = "Type a few letters to find a command, view, parameter, algorithm, lesson or key."
	}
	if p.Matches != nil {
		p.Help = ""
	}
	content.Prompt = p
}

func (c *commandLine) accept(m *Model) {
	line := c.input.Value()
	if c.matches != nil && (c.chosen > 0 || !command.Known(line)) {
		c.matches[c.chosen].take()
	} else if strings.TrimSpace(line) != "" {
		m.runTyped(line)
	}
}

// runTyped runs a command that the viewer has typed, and remembers it.
func (m *Model) runTyped(line string) {
	m.history = append(m.history[max(0, len(m.history)-longestHistory):], line)
	m.player.playing = false
	m.enter(line)
}

func (c *commandLine) complete() {
	line, _ := command.Complete(c.input.Value())
	if c.matches != nil && c.matches[c.chosen].Kind == commandKind {
		line = c.matches[c.chosen].Name + " "
	}
	c.replace(line)
	c.search()
}

// move goes through the matches, or through the history, whose end is an empty line.
func (c *commandLine) move(history []string, by int) {
	if c.matches != nil {
		c.chosen = (c.chosen + by + len(c.matches)) % len(c.matches)
		return
	}
	c.recalled = min(max(c.recalled+by, 0), len(history))
	c.replace(append(history, "")[c.recalled])
}
