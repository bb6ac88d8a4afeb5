package workbench

import (
	"fmt"
	"strings"

	"rislab/tui/internal/class"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// presenting leads a class.
type presenting struct{}

func (presenting) level() level                 { return classLevel }
func (presenting) keys(*Model) []KeyGroup       { return []KeyGroup{presenterKeys()} }
func (presenting) show(*Model, *screen.Content) {}

// resumedNotice is not shown to followers.
var resumedNotice = screen.Notice{Text: "The class had gone on to here. L lists the lessons."}

// lead makes the viewer the presenter. One who returns goes to where the class is, or was when its last server stopped.
func (m *Model) lead(returning bool) {
	m.modes.push(presenting{})
	named := m.reader.Lesson
	if named != nil {
		m.member.opened = named.Name
	}
	mark, shown := m.member.class.whereItIs()
	place, found := placeOf(mark, m.reader.listed())
	if shown != nil {
		place, found = shown.place, true
	}
	if !returning || !found || named != nil && named != place.Lesson && named.Name != mark.Opened {
		return
	}
	m.member.opened = mark.Opened
	m.abandon()
	m.modes.pop(tourLevel)
	if shown == nil {
		m.turnTo(place)
	} else {
		m.adopt(shown)
		m.takeForm(shown)
	}
	if named != nil && named != place.Lesson {
		m.notice = resumedNotice
	}
}

// troubleText tells the presenter whether the class's files can be written.
func troubleText(t class.Trouble) string {
	switch {
	case t.Results != "":
		return "The server " + t.Results + ". It holds the votes, and adds them once it can."
	case t.Saved != "":
		return "The server " + t.Saved + ". After a restart, students would have to join anew."
	}
	return "The class is being saved again, and no vote was lost."
}

// cover is what the presenter puts in the place of the runs.
type cover uint8

const (
	votesCover cover = iota
	joinCover        // on the presenter's screen alone
)

func (cover) level() level           { return coverLevel }
func (cover) keys(*Model) []KeyGroup { return nil }

func (c cover) show(m *Model, content *screen.Content) {
	if c == joinCover {
		unfolded := m.env
		unfolded.Width = 0
		content.Join = strings.Replace(unfolded.CommandLine("follow"), " -- ", " ", 1)
	} else if content.Page != nil {
		content.Votes = votesOf(m.reader.Place, m.member.tally, 0)
	}
}

func (m *Model) toggleCover(c cover) {
	wasShown := m.modes.at(coverLevel) == c
	if m.modes.pop(coverLevel); !wasShown {
		m.modes.push(c)
	}
}

// atQuestion makes an action that needs a page with choices.
func atQuestion(act func(*Model)) func(*Model) {
	return func(m *Model) {
		if m.reader.Lesson == nil || m.reader.Current().Choices == nil {
			m.notice.Text = "This page has no question to vote on."
			return
		}
		act(m)
	}
}

func presenterKeys() KeyGroup {
	return KeyGroup{"While presenting", []Key{
		does("J", "show how to join: the line that students type, in large type", func(m *Model) { m.toggleCover(joinCover) }).offered(ifRoom, "join line"),
		does("h", "show or hide the votes, on all screens", atQuestion(func(m *Model) { m.toggleCover(votesCover) })).offered(inHelp, ""),
		does("K", "ask the question again, after a discussion", atQuestion(func(m *Model) {
			m.turnTo(lessons.Place{Lesson: m.reader.Lesson, Page: m.reader.Page})
			m.member.askAgain(m.reader.Place)
			m.readClass()
			m.notice.Text = "The question is open again, and everybody can vote anew."
		})).offered(inHelp, ""),
		does("o", "list the students, and show a solution that one offers", func(m *Model) { m.listStudents(0) }).offered(ifRoom, "students"),
		does("j", "call everybody back; their own work is kept", func(m *Model) {
			m.member.callBack()
			m.notice.Text = "Everybody is following again."
		}).offered(inHelp, ""),
	}}
}

const studentsTitle = "Students"

func (e rosterEntry) status() string {
	status := "following"
	if e.apart {
		status = "on their own"
	}
	if e.Answered {
		status += ", has answered"
	}
	if e.Solved {
		status += ", has solved it"
	}
	if e.Offer != nil {
		status += ", offers it"
	}
	return status
}

func (m *Model) listStudents(choice int) {
	entries := m.member.roster()
	if len(entries) == 0 {
		m.closeOverlay()
		m.notice.Text = "Nobody has joined yet. J shows the line that they type."
		return
	}
	l := &list{open: func(i int) { m.showSolution(entries[i]) }}
	l.Title, l.Footer, l.Chosen = studentsTitle, "Nobody is offering a solution.", min(choice, len(entries)-1)
	for _, e := range entries {
		if l.Items = append(l.Items, screen.Item{Name: e.Label, Detail: e.status()}); e.Offer != nil {
			l.Footer = "Enter puts an offered solution on all screens."
		}
	}
	m.modes.push(l)
}

// showSolution makes a student's offer the presenter's state, and so everybody's.
func (m *Model) showSolution(e rosterEntry) {
	if e.Offer == nil || e.page != pageOf(m.reader.Place) {
		m.notice.Text = e.Label + " has not offered a solution of this page. A student who has one presses K."
		return
	}
	m.abandon()
	m.modes.pop(coverLevel)
	m.setPlace(lessons.Place{Lesson: m.reader.Lesson, Page: m.reader.Page})
	m.state, m.shownOffer, m.player.playing = *e.Offer, e.Offer, false
	m.notice.Text = fmt.Sprintf("The solution of %s: %s. R restores the page.", e.Label, m.reader.changes(m.state))
}

// classReceipt says on a lesson's page what the viewer can do in the class, or returns "" if that is nothing special.
func (m *Model) classReceipt(solved bool) string {
	s, place := m.member, m.reader.Place
	if s == nil || place.Lesson == nil {
		return ""
	}
	switch page := place.Current(); {
	case place.Answered || !page.HasAnswer() || page.Goal() != "" && s.following:
		if s.following && page.Goal() != "" && !place.Answered {
			return "Press o to try it yourself."
		}
	case s.presenting && page.Choices != nil:
		return fmt.Sprintf("%d of %d answered; h shows the votes, ] the answer.", s.tally.Answered, max(s.students, s.tally.Answered))
	case s.presenting && page.Goal() != "" && !solved:
		return fmt.Sprintf("%d of %d solved it; o lists them.", s.tally.Solvers, max(s.students, s.tally.Solvers))
	case s.presenting || !m.inPoll():
	case page.Choices != nil && !s.revealed && s.chosen > 0:
		return "Your vote is in; a digit changes it."
	case page.Choices != nil && !s.revealed:
		return fmt.Sprintf("Vote with 1 to %d.", len(page.Choices))
	case solved && m.origin.borrowed:
		return borrowedReceipt
	case solved:
		return "✓ Solved! K offers it to the class."
	case page.Goal() != "" && !s.revealed:
		return "Not solved yet."
	case s.following || !s.revealed:
		return "What do you predict?"
	}
	return ""
}
