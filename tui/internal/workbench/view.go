package workbench

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// View implements tea.Model.
func (m *Model) View() tea.View {
	view := tea.View{AltScreen: true, MouseMode: tea.MouseModeCellMotion}
	if m.tty.mouseFree {
		view.MouseMode = tea.MouseModeNone
	}
	var err error
	func() {
		defer catch(&err)
		m.drawn = screen.Draw(m.width, m.height, m.theme, m.content())
		view.Content = m.drawn.For(m.tty.Device).ANSI()
	}()
	if err != nil {
		view.Content = canvas.ToASCII(canvas.Printable(err.Error())) + "\nThis view can't be drawn. Press v or c for another, or q to quit."
	}
	return view
}

func (m *Model) content() screen.Content {
	unfolded := m.env
	unfolded.Width = 0
	notice := m.notice
	if j := m.scheduler.job; j != nil && j.report != "" && !m.member.isFollowing() && !m.player.playing {
		notice.Text = strings.TrimPrefix(notice.Text+"\n"+j.report, "\n")
		if m.canUndo() {
			notice.Text += " Esc undoes the change."
		}
	}
	if m.reminder != "" {
		notice = screen.Notice{Text: m.reminder}
	}
	content := screen.Content{
		State: m.state, Frame: m.frame, Status: m.status(), Echo: m.echo.text, Link: unfolded.Link(m.state),
		Notice: notice, Form: m.form.content(), Prompt: m.prompt.content(), Hints: m.hints(), Overlay: m.overlay, Page: m.reader.page(m.frame, m.state, m.theme, m.chosen()), Sweep: m.sweep,
	}
	if page := content.Page; page != nil && page.Prompt != oraclePrompt {
		page.Prompt = cmp.Or(m.classPrompt(page.Done), page.Prompt)
	}
	switch {
	case m.cover == joinCover:
		content.Join = strings.Replace(unfolded.CommandLine("follow"), " -- ", " ", 1)
	case m.cover == votesCover && content.Page != nil && m.member.presenting:
		content.Votes = votesOf(m.reader.Place, m.member.tally, 0)
	case m.cover == votesCover && content.Page != nil:
		content.Votes = votesOf(m.reader.Place, m.shownVotes, m.chosen())
	}
	return content
}

func (m *Model) status() string {
	switch {
	case m.member.isFollowing():
		return m.member.status()
	case m.member != nil:
		return m.member.status() + ", " + m.pace()
	}
	return m.pace()
}

func (m *Model) pace() string {
	switch {
	case m.sweep != nil && m.sweep.Done < m.sweep.Plan.Trials*len(m.sweep.Plan.Points):
		return "sweeping"
	case m.player.playing:
		return fmt.Sprintf("playing %g/s", speeds[m.player.speed])
	case m.scheduler.slow:
		return "computing"
	case m.frame != nil && m.frame.AtEnd():
		return "finished"
	}
	return "paused"
}

// echo shows for a moment the command that a key ran.
type echo struct {
	text string
	end  echoEnd
}

type echoEnd int

func (m *Model) showEcho(line string) {
	m.echo = echo{line, m.echo.end + 1}
	m.later(time.Second, m.echo.end)
}

// screenshot returns a function that draws a frame as this window would.
func (m *Model) screenshot() func(*engine.Frame) *canvas.Canvas {
	width, height, theme, content := m.width, m.height, m.theme, m.content()
	content.Status, content.Echo, content.Notice, content.Prompt, content.Overlay = "", "", screen.Notice{}, nil, nil
	place := m.reader.Place
	return func(f *engine.Frame) *canvas.Canvas {
		if content.Page != nil { // its numbers follow the run
			content.Page.Text = lessons.Typeset(place.Markdown(f), theme)
		}
		content.State, content.Frame = f.For, f
		return screen.Draw(width, height, theme, content)
	}
}
