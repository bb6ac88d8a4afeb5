package workbench

import (
	"slices"

	"rislab/tui/internal/class"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
)

// vote gives the student's choice, from 1, on the page that they see.
func (s *member) vote(place lessons.Place, choice int) class.Refusal {
	records, page := &s.class.records, pageOf(place)
	refusal := records.Vote(s.student.Number, page, choice, place.Current().Choices[choice-1].Right)
	s.chosen, _ = records.Standing(s.student.Number, page)
	s.class.tellPresenter()
	return refusal
}

// withholds reports whether a place is an answer that the presenter has yet to come to.
func (s *member) withholds(place lessons.Place) bool {
	if !s.isStudent() || !place.Answered || place.Lesson != s.place.Lesson || place.Page < s.place.Page {
		return false
	}
	_, revealed := s.class.records.Standing(s.student.Number, pageOf(place))
	return !revealed
}

// noteSolved tells the class that the student has met a page's goal by some changes.
func (s *member) noteSolved(place lessons.Place, changes string) {
	s.class.records.Solve(s.student.Number, pageOf(place), changes)
	s.class.tellPresenter()
}

// offerSolution lets the presenter show the student's state to all.
func (s *member) offerSolution(place lessons.Place, state engine.State) {
	s.class.records.Offer(s.student.Number, pageOf(place), state)
	s.class.tellPresenter()
}

// rememberTheme keeps a student's choice of colours for their next connection.
func (s *member) rememberTheme(choice class.Theme) {
	if s.isStudent() {
		s.class.records.RememberTheme(s.student.Number, choice)
	}
}

// asPresenter acts only if the member leads the class.
func (s *member) asPresenter(act func()) {
	c := s.class
	c.leading.Lock()
	defer c.leading.Unlock()
	c.mu.Lock()
	leads := c.presenter == s
	c.mu.Unlock()
	if leads {
		act()
	}
}

// publish gives the followers the presenter's screen, if it has changed.
func (s *member) publish(p *presentation) {
	if old := s.published; old != nil && old.frame == p.frame && old.state.Display == p.state.Display && old.state.Scenario == p.state.Scenario &&
		old.place == p.place && old.form == p.form && old.notice == p.notice && old.sweep == p.sweep && old.votes == p.votes && old.showsVotes == p.showsVotes {
		return
	}
	c := s.class
	s.published, p.page = p, pageOf(p.place)
	s.asPresenter(func() {
		c.records.TurnTo(class.Bookmark{Page: p.page, Answered: p.place.Answered, Opened: s.opened}) // the vote ends before anybody sees the answer
		c.change(func() { c.presentation = p }, true)
	})
	c.mu.Lock()
	defer c.mu.Unlock()
	s.place, s.page = p.place, p.page
	s.count()
}

// askAgain opens a new vote on the class's page.
func (s *member) askAgain(place lessons.Place) {
	s.asPresenter(func() {
		s.class.records.AskAgain(pageOf(place))
		s.class.tellFollowers()
	})
}

// callBack makes every student follow again.
func (s *member) callBack() {
	s.asPresenter(func() { s.class.change(func() { s.class.calls++ }, true) })
}

// rosterEntry is a student in the presenter's list.
type rosterEntry struct {
	class.Entry
	page  class.Page
	apart bool
}

// roster lists the students who are here, for the presenter alone.
func (s *member) roster() (entries []rosterEntry) {
	c := s.class
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.presenter != s {
		return nil
	}
	var apart []int
	for other, following := range c.members {
		if other.isStudent() && !following {
			apart = append(apart, other.student.Number)
		}
	}
	for _, e := range c.records.Roster(s.page) {
		entries = append(entries, rosterEntry{e, s.page, slices.Contains(apart, e.Number)})
	}
	return entries
}
