package workbench

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// turnTo shows a page, and sets the workbench up for it. It reports whether the viewer may see it.
func (m *Model) turnTo(place lessons.Place) bool {
	if m.member.withholds(place) {
		m.notice.Text = "The presenter has not shown this answer yet."
		return false
	}
	m.abandon()
	m.player.playing, m.cover = false, noCover
	m.scheduler.enqueue(m.reader.turn(place))
	return true
}

// turnPage goes on to the rest of a long page, or else to the next place or the one before.
func (m *Model) turnPage(direction int) {
	switch next, exists := m.reader.neighbour(direction); {
	case direction > 0 && !m.reader.turning && m.drawn != nil && m.drawn.Unread:
		m.reader.scroll++
		m.drawn.Unread = false
	case exists:
		m.turnTo(next)
	case direction < 0:
		m.notice.Text = "This is the first page."
	default:
		m.notice.Text = "That was the last page. L lists the lessons, and Q leaves them for the plain workbench."
	}
}

func (m *Model) askPage() {
	count := len(m.reader.Lesson.Pages)
	m.prompt = newPrompt(fmt.Sprintf("Page (1 to %d): ", count), "", func(text string) {
		if n, err := strconv.Atoi(strings.TrimSpace(narrow(text))); err == nil && n >= 1 && n <= count {
			m.turnTo(lessons.Place{Lesson: m.reader.Lesson, Page: n - 1})
		} else {
			m.showError(fmt.Errorf("this lesson has pages 1 to %d", count))
		}
	})
	for i, page := range m.reader.Lesson.Pages {
		m.prompt.help += fmt.Sprintf("%d %s  ", i+1, page.Title)
	}
}

func (m *Model) leaveLesson() {
	c := &m.reader
	m.abandon()
	c.latest = slices.Index(c.all, c.Lesson)
	c.Place, m.state.Questions, m.state.Display.Focus = lessons.Place{}, nil, ""
	switch {
	case c.setAside != nil:
		m.state, c.setAside, m.form = *c.setAside, nil, form{}
		m.notice.Text = "You are back at your own work."
	case screen.Shown(m.state.Display, false, m.frame).Picture: // it hides the estimates
		m.state.Display.Upper = engine.View{}
	}
}

func (m *Model) openLesson(i int) {
	if s := m.state; m.reader.Lesson == nil && s.HoldsWork() {
		m.reader.setAside, m.notice.Text = &s, "Your own work is set aside: Q returns to it."
	}
	m.turnTo(lessons.Place{Lesson: m.reader.all[i]})
}
