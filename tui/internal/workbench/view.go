package workbench

import (
	"strings"

	tea "charm.land/bubbletea/v2"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// picture is a screen that has been drawn, and the text that shows it on the viewer's device.
type picture struct {
	canvas *canvas.Canvas
	text   string
}

// View implements tea.Model.
func (m *Model) View() tea.View {
	view := tea.View{AltScreen: true, MouseMode: tea.MouseModeCellMotion}
	if m.tty.mouseFree {
		view.MouseMode = tea.MouseModeNone
	}
	var err error
	func() {
		defer catch(&err)
		draw := m.draw
		if f, isFollowing := m.modes.at(classLevel).(*following); isFollowing {
			draw = func() picture { return f.draw(m) }
		}
		drawn := draw()
		m.drawn, view.Content = drawn.canvas, drawn.text
	}()
	if err != nil {
		view.Content = canvas.ToASCII(canvas.Printable(err.Error())) + "\nThis view can't be drawn. Press v or c for another, or q to quit."
	}
	return view
}

func (m *Model) draw() picture {
	drawn := screen.Draw(m.width, m.height, m.theme, m.content())
	return picture{drawn, drawn.For(m.tty.Device).ANSI()}
}

// content lets each mode add its part, from the bottom of the stack.
func (m *Model) content() screen.Content {
	content := screen.Content{Status: m.status(), Notice: m.shownNotice(), Hints: m.hints()}
	for _, mode := range m.modes {
		mode.show(m, &content)
	}
	return content
}

// shownNotice is a reminder, or else the notice with the report of a job that is taking long.
func (m *Model) shownNotice() screen.Notice {
	if m.reminder != "" {
		return screen.Notice{Text: m.reminder}
	}
	notice := m.notice
	if j := m.scheduler.job; j != nil && j.report != "" && !m.member.isFollowing() && !m.player.playing {
		notice.Text = strings.TrimPrefix(notice.Text+"\n"+j.report, "\n")
		if m.canUndo() {
			notice.Text += " Esc undoes the change."
		}
	}
	return notice
}

// status says how the viewer stands in a class, or else whether they are waiting.
func (m *Model) status() string {
	switch {
	case m.member != nil:
		return m.member.status()
	case m.scheduler.slow && !m.player.playing:
		return "computing"
	}
	return ""
}

// screenshot returns a function that draws a frame as this window would at a size.
func (m *Model) screenshot(width, height int) func(*engine.Frame) *canvas.Canvas {
	theme, content := m.theme, m.content()
	content.Status, content.Notice, content.Prompt, content.Overlay, content.Help = "", screen.Notice{}, nil, nil, nil
	place := m.reader.Place
	return func(f *engine.Frame) *canvas.Canvas {
		if content.Page != nil { // its numbers follow the run
			content.Page.Text = lessons.Typeset(place.Markdown(f), theme)
		}
		content.State, content.Frame = f.For, f
		return screen.Draw(width, height, theme, content)
	}
}
