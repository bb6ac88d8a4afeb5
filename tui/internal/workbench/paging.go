package workbench

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// lessonMode shows a lesson's page above its figure.
type lessonMode struct{}

func (lessonMode) level() level           { return lessonLevel }
func (lessonMode) keys(*Model) []KeyGroup { return []KeyGroup{lessonKeys()} }

func (lessonMode) show(m *Model, content *screen.Content) {
	page := m.reader.page(m.frame, m.state, m.theme, m.chosen())
	if m.member.isFollowing() { // the keys that the receipts name are the presenter's
		page.Receipt = ""
	}
	if page.Receipt != oracleReceipt {
		page.Receipt = cmp.Or(m.classReceipt(page.Done), page.Receipt)
	}
	content.Page = page
}

func lessonKeys() KeyGroup {
	return KeyGroup{"In a lesson", []Key{
		does("] pgdown", "read on: show the answer, or go to the next page", func(m *Model) { m.turnPage(+1) }).offered(always, "next"),
		does("[ pgup", "go to the page before", func(m *Model) { m.turnPage(-1) }).offered(ifRoom, "previous"),
		does("R", "restore the page, after playing with it", func(m *Model) { m.turnTo(lessons.Place{Lesson: m.reader.Lesson, Page: m.reader.Page}) }).offered(inHelp, ""),
		does("g", "go to a page by its number", (*Model).askPage),
		scrollKey(),
		does("Q", "leave the lessons; any work that was set aside comes back", (*Model).leaveLesson).offered(ifRoom, "main screen"),
	}}
}

func scrollKey() Key {
	return does("m", "show more of a page that is too long for the window", func(m *Model) { m.reader.scroll++ })
}

// setPlace puts the modes in force that a place in the lessons has. Outside them, its Lesson is nil.
func (m *Model) setPlace(place lessons.Place) {
	m.reader.Place = place
	if m.modes.pop(lessonLevel, questionLevel); place.Lesson == nil {
		m.modes.pop(tourLevel)
		return
	}
	if m.modes.push(lessonMode{}); !place.Answered && place.Current().Choices != nil {
		m.modes.push(question{})
	}
}

// startAt opens a lesson at a place, from which it turns its own pages if it is made to.
func (m *Model) startAt(place lessons.Place) {
	if m.turnTo(place) && place.Timing().Stay > 0 {
		m.modes.push(new(tour))
	}
}

// turnTo shows a page, and sets the workbench up for it. It reports whether the viewer may see it.
func (m *Model) turnTo(place lessons.Place) bool {
	if m.member.withholds(place) {
		m.notice.Text = "The presenter has not shown this answer yet."
		return false
	}
	m.abandon()
	m.player.playing = false
	m.modes.pop(coverLevel)
	m.setPlace(place)
	m.scheduler.enqueue(m.reader.turn(place))
	return true
}

// turnPage goes on to the rest of a long page, or else to the next place or the one before.
func (m *Model) turnPage(direction int) {
	switch next, exists := m.reader.neighbour(direction); {
	case direction > 0 && !m.reader.turning && m.drawn != nil && m.drawn.Unread:
		m.reader.scroll++
		m.drawn = nil // until the next screen is drawn
	case exists:
		m.turnTo(next)
	case direction < 0:
		m.notice.Text = "This is the first page."
	default:
		m.leaveLesson()
	}
}

func (m *Model) askPage() {
	count := len(m.reader.Lesson.Pages)
	var titles string
	for i, page := range m.reader.Lesson.Pages {
		titles += fmt.Sprintf("%d %s  ", i+1, page.Title)
	}
	m.askFor(fmt.Sprintf("Page (1 to %d): ", count), titles, func(text string) {
		if n, err := strconv.Atoi(strings.TrimSpace(narrow(text))); err == nil && n >= 1 && n <= count {
			m.turnTo(lessons.Place{Lesson: m.reader.Lesson, Page: n - 1})
		} else {
			m.showError(fmt.Errorf("this lesson has pages 1 to %d", count))
		}
	})
}

// leaveLesson returns to the work that was set aside, or else shows the page's runs in the plain workbench.
func (m *Model) leaveLesson() {
	c := &m.reader
	m.abandon()
	c.latest = c.Lesson
	m.setPlace(lessons.Place{})
	m.editField("")
	m.state.Questions, m.state.Display = nil, engine.New(m.state.Scenario).Display
	if c.setAside != nil {
		m.state, c.setAside = *c.setAside, nil
		if m.state.HoldsWork() {
			m.notice.Text = "You are back at your own work."
		}
	}
}

func (m *Model) openLesson(lesson *lessons.Lesson) {
	if s := m.state; m.reader.Lesson == nil {
		if m.reader.setAside = &s; s.HoldsWork() {
			m.notice.Text = "Your own work is set aside: Q returns to it."
		}
	}
	m.startAt(lessons.Place{Lesson: lesson})
}

// listLessons offers the lessons, with the one that is open, or was last, chosen.
func (m *Model) listLessons() {
	all := m.reader.listed()
	l := &list{open: func(i int) { m.openLesson(all[i]) }}
	l.Title, l.Footer = "Lessons", "In a lesson, ] goes on and [ goes back."
	l.Chosen = max(0, slices.Index(all, cmp.Or(m.reader.Lesson, m.reader.latest)))
	for i, lesson := range all {
		number := fmt.Sprintf("%2d", i+1)
		if lesson == lessons.Tour() {
			number = "  "
		}
		l.Items = append(l.Items, screen.Item{Name: number, Detail: lesson.Title})
	}
	m.modes.push(l)
}
