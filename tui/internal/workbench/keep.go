package workbench

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rislab/tui/internal/command"
	"rislab/tui/internal/lessons"
)

// share shows the command lines that open this scenario and this page, after a word of why.
func (m *Model) share(why string) {
	m.notice.Text = why + "This opens the same scenario:\n" + m.env.Link(m.state)
	if link := m.pageLink("lesson"); link != "" {
		m.notice.Text += "\nThis opens the same page:\n" + link
	}
	m.copyLink()
}

// pageLink returns the command line that opens the lesson's page with the given command, or "".
func (m *Model) pageLink(verb string) string {
	c := m.course
	i := slices.Index(c.all[:c.offered], c.Lesson)
	if i < 0 {
		return ""
	}
	// A name that would be read as a flag, a number or an earlier lesson gives way to the lesson's number.
	name := c.Lesson.Name
	taken := slices.ContainsFunc(c.all[:i], func(l *lessons.Lesson) bool { return strings.EqualFold(l.Name, name) })
	if _, err := strconv.Atoi(name); err == nil || taken || name == "" || name[0] == '-' {
		name = strconv.Itoa(i + 1)
	}
	return m.env.CommandLine(verb, name, "--page", strconv.Itoa(c.Page+1))
}

// Link returns the command line that leads back to where the viewer is: the class, the page or the scenario.
func (m *Model) Link() string {
	switch {
	case m.seat == nil:
		return cmp.Or(m.pageLink("lesson"), m.env.Link(m.state))
	case m.seat.presenting:
		return cmp.Or(m.pageLink("present"), m.env.CommandLine("present"))
	}
	return m.env.CommandLine("follow")
}

// askToSave asks for a file's name. Somebody who has no files gets the command line instead.
func (m *Model) askToSave() {
	if m.env.Files == nil {
		m.share("Over SSH no files can be saved; rislab on your own machine can. ")
		return
	}
	m.prompt = newPrompt("Save as: ", "", func(path string) {
		if path = command.FileName(path); path == "" {
			path = "scenario.toml"
			for n := 2; m.env.Files.Exists(path); n++ {
				path = fmt.Sprintf("scenario-%d.toml", n)
			}
		}
		m.enter("save " + path)
	})
	m.prompt.help = "The ending says what: .toml the scenario, .run the whole run, .mat or .npz this step's arrays, .svg or .txt the screen. Enter alone saves the scenario."
}

// enter runs a typed command, but asks before it replaces a file.
func (m *Model) enter(line string) {
	if !command.NamesFile(line) {
		line = narrow(line)
	}
	path, saves := command.Saves(line)
	if !saves || m.env.Files == nil || !m.env.Files.Exists(path) {
		m.submit(line)
		return
	}
	m.prompt = newPrompt("Replace it? Type y: ", "", func(answer string) {
		if strings.HasPrefix(strings.ToLower(answer), "y") {
			m.submit(line)
		} else {
			m.notice.Text = "Nothing was saved."
		}
	})
	m.prompt.help = path + " is already there."
}
