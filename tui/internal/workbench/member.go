package workbench

import (
	"context"
	"fmt"

	tea "charm.land/bubbletea/v2"

	"rislab/tui/internal/class"
	"rislab/tui/internal/lessons"
)

// member is one viewer's place in a class.
type member struct {
	class   *Class
	student *class.Student // nil for a presenter
	// changed holds at most one signal, so a slow viewer skips screens and delays nobody.
	changed   chan struct{}
	active    func()
	published *presentation
	opened    string // for a presenter, the name of the lesson that the class began with

	// What the viewer last saw of the class.
	following, presenting, attended bool
	calls                           int
	place                           lessons.Place // the class's
	page                            class.Page    // that place, as the records know it
	brokeAway                       lessons.Place // the class's, when the viewer last left it
	chosen                          int           // the student's vote on the class's page, from 1
	revealed                        bool          // whether that page's answer has been shown

	// What only a presenter sees.
	followers, others, students int
	tally                       class.Tally
	trouble                     class.Trouble
}

// classChanged says that the class has changed.
type classChanged struct{}

func (s *member) leave() {
	c := s.class
	if s.student != nil {
		c.records.Leave(s.student.Number)
	}
	c.change(func() {
		if delete(c.members, s); c.presenter == s {
			c.presenter = nil
		}
	}, s.presenting)
}

// isFollowing is false outside a class, where there is no member.
func (s *member) isFollowing() bool { return s != nil && s.following }

func (s *member) isPresenting() bool { return s != nil && s.presenting }

func (s *member) isStudent() bool { return s != nil && s.student != nil }

// code returns the code that brings a student back, or "".
func (s *member) code() string {
	if !s.isStudent() {
		return ""
	}
	return s.student.Code
}

func (s *member) setFollowing(on bool) {
	s.brokeAway, s.following = s.place, on
	s.class.change(func() { s.class.members[s] = on }, false)
}

// await returns a command that waits for the next change in the class.
func (s *member) await(ctx context.Context) tea.Cmd {
	return func() tea.Msg {
		select {
		case <-s.changed:
			return classChanged{}
		case <-ctx.Done():
			return nil
		}
	}
}

// news is what a member learns from reading the class.
type news struct {
	shown      *presentation // what a follower should now show, if anything
	replaced   bool          // whether another connection has just taken over as the presenter
	calledBack bool          // whether the presenter has just called this student back
	trouble    bool          // whether the writing of the class's files has just failed or recovered
}

func (s *member) refresh() (n news) {
	c := s.class
	c.mu.Lock()
	defer c.mu.Unlock()
	if n.replaced = s.presenting && c.presenter != s; n.replaced {
		s.presenting = false
	}
	n.calledBack, s.calls = s.calls != c.calls && s.isStudent() && !s.following, c.calls
	if s.attended = c.presenter != nil; c.presentation != nil {
		s.place, s.page = c.presentation.place, c.presentation.page
		if s.following {
			n.shown = c.presentation
			s.active()
		}
	}
	if s.isStudent() {
		s.chosen, s.revealed = c.records.Standing(s.student.Number, s.page)
	}
	if s.presenting {
		s.count()
		trouble := c.records.Trouble()
		n.trouble, s.trouble = trouble != s.trouble, trouble
	}
	return n
}

// count takes the numbers that only the presenter sees. The class must be locked.
func (s *member) count() {
	c := s.class
	s.followers, s.others, s.students, s.tally = 0, 0, c.records.Present(), c.records.Tally(s.page)
	for other, following := range c.members {
		if following {
			s.followers++
		} else if other != s {
			s.others++
		}
	}
}

// status says how the viewer stands in the class. A student's code is filled in once the screen has been drawn.
func (s *member) status() string {
	switch {
	case s.presenting && s.trouble.Results != "":
		return "results not saved"
	case s.presenting && s.others > 0:
		return fmt.Sprintf("%d following, %d apart", s.followers, s.others)
	case s.presenting:
		return fmt.Sprintf("%d following", s.followers)
	case !s.following && s.place != s.brokeAway:
		return "the class has moved on"
	case !s.following:
		return "on your own"
	case !s.attended:
		return "waiting for the presenter"
	case s.code() != "":
		return "following, code " + codeRoom
	}
	return "following"
}
