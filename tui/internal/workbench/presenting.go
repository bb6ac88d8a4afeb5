package workbench

import (
	"fmt"
	"strings"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/lessons"
)

// cover is what the presenter puts in the place of the runs.
type cover uint8

const (
	noCover cover = iota
	votesCover
	joinCover // on the presenter's screen alone
)

func presenterKeys() KeyGroup {
	toggle := func(m *Model, c cover) {
		if m.cover == c {
			c = noCover
		}
		m.cover = c
	}
	hasChoices := func(m *Model) bool {
		if m.reader.Lesson == nil || m.reader.Current().Choices == nil {
			m.notice.Text = "This page has no question to vote on."
			return false
		}
		return true
	}
	return KeyGroup{Title: "While presenting", active: func(m *Model) bool { return m.member.isPresenting() && !m.keysCaptured() }, Keys: []Key{
		{keys("J"), "show or hide the line that joins the class, in large type", "join line?", func(m *Model, _ int) { toggle(m, joinCover) }},
		{keys("h"), "show or hide the votes, on all screens", "", func(m *Model, _ int) {
			if hasChoices(m) {
				toggle(m, votesCover)
			}
		}},
		{keys("K"), "ask the question again, after a discussion", "", func(m *Model, _ int) {
			if hasChoices(m) {
				m.turnTo(lessons.Place{Lesson: m.reader.Lesson, Page: m.reader.Page})
				m.member.askAgain(m.reader.Place)
				m.readClass()
				m.notice.Text = "The question is open again, and everybody can vote anew."
			}
		}},
		{keys("o"), "list the students, and show a solution that one offers", "students?", func(m *Model, _ int) { m.listStudents(0) }},
		{keys("j"), "call everybody back; their own work is kept", "", func(m *Model, _ int) {
			m.member.callBack()
			m.notice.Text = "Everybody is following again."
		}},
	}}
}

const studentsTitle = "Students"

func (m *Model) listStudents(choice int) {
	entries := m.member.roster()
	if len(entries) == 0 {
		m.overlay, m.notice.Text = nil, "Nobody has joined yet. J shows the line that they type."
		return
	}
	list := menu{title: studentsTitle, choice: choice, footer: "Nobody is offering a solution.", open: func(i int) { m.showSolution(entries[i]) }}
	for _, e := range entries {
		padding := strings.Repeat(" ", max(1, longestName+8-m.theme.Width(canvas.Plain(e.label))))
		list.items = append(list.items, canvas.Line{canvas.Plain(e.label + padding), m.theme.Dim.Of(e.status)})
		if e.offer != nil {
			list.items[len(list.items)-1][1].Style, list.footer = m.theme.Good, "Enter puts an offered solution on all screens."
		}
	}
	m.showMenu(list)
}

// showSolution makes a student's offer the presenter's state, and so everybody's.
func (m *Model) showSolution(e rosterEntry) {
	if e.offer == nil || e.offer.page != idOf(m.reader.Place) {
		m.notice.Text = e.label + " has not offered a solution of this page. A student who has one presses K."
		return
	}
	m.abandon()
	m.state, m.reader.Answered, m.cover, m.player.playing = e.offer.state, false, noCover, false
	m.notice.Text = fmt.Sprintf("The solution of %s: %s. R restores the page.", e.label, m.reader.changes(m.state))
}

// classPrompt says on a lesson's page what the viewer can do in the class, or returns "" if that is nothing special.
func (m *Model) classPrompt(solved bool) string {
	s, place := m.member, m.reader.Place
	if s == nil {
		return ""
	}
	switch page := place.Current(); {
	case place.Answered || !page.HasAnswer() || page.Goal() != "" && s.following:
		if s.following {
			return "press o to try it yourself"
		}
	case s.presenting && page.Choices != nil:
		return fmt.Sprintf("%d of %d answered; h shows the votes, ] the answer", s.tally.answered, max(s.students, s.tally.answered))
	case s.presenting && page.Goal() != "" && !solved:
		return fmt.Sprintf("%d of %d solved it; o lists them", s.solvers, max(s.students, s.solvers))
	case s.presenting || !m.inPoll():
	case page.Choices != nil && !s.tally.revealed && s.chosen > 0:
		return "your vote is in; a digit changes it"
	case page.Choices != nil && !s.tally.revealed:
		return fmt.Sprintf("vote with 1 to %d", len(page.Choices))
	case solved:
		return "✓ solved! K offers it to the class"
	case page.Goal() != "" && !s.tally.revealed:
		return "not solved yet"
	case s.following || !s.tally.revealed:
		return "what do you predict?"
	}
	return ""
}
