package workbench

import (
	"cmp"
	"fmt"
	"strings"

	"rislab/tui/internal/command"
	"rislab/tui/internal/lessons"
)

// share shows the command lines that open this scenario and this page, after a word of why.
func (m *Model) share(why string) {
	m.notice.Text = why + "This opens the same scenario:\n" + m.env.Link(m.state)
	if link := m.reader.link(m.env, "lesson"); link != "" {
		m.notice.Text += "\nThis opens the same page:\n" + link
	}
	m.copyLink()
}

// Link returns the command line that leads back to where the viewer is: the class, the page or the scenario.
func (m *Model) Link() string {
	switch {
	case m.member == nil && m.reader.Lesson == lessons.Tour(): // which is seen once
		return m.env.Link(m.state)
	case m.member == nil:
		return cmp.Or(m.reader.link(m.env, "lesson"), m.env.Link(m.state))
	case m.member.presenting:
		return cmp.Or(m.reader.link(m.env, "present"), m.env.CommandLine("present"))
	}
	if code := m.member.code(); code != "" {
		return m.env.CommandLine("follow", "--code", code)
	}
	return m.env.CommandLine("follow")
}

// askToSave asks for a file's name. Somebody who has no files gets the command line instead.
func (m *Model) askToSave() {
	if m.env.Files == nil {
		m.share("Over SSH no files can be saved; rislab on your own machine can. ")
		return
	}
	const help = "The ending says what: .toml the scenario (or Enter alone), .run the run, .mat or .npz this step's arrays, .svg or .txt the screen, .gif or .cast an animation."
	m.askFor("Save as: ", help, func(path string) {
		if path = command.FileName(path); path == "" {
			path = "scenario.toml"
			for n := 2; m.env.Files.Exists(path); n++ {
				path = fmt.Sprintf("scenario-%d.toml", n)
			}
		}
		m.enter("save " + path)
	})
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
	m.askFor("Replace it? Type y: ", path+" is already there.", func(answer string) {
		if strings.HasPrefix(strings.ToLower(answer), "y") {
			m.submit(line)
		} else {
			m.notice.Text = "Nothing was saved."
		}
	})
}
