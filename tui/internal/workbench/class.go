package workbench

import (
	"context"
	"fmt"
	"sync"

	tea "charm.land/bubbletea/v2"

	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// Class joins a presenter to followers. They draw the presenter's own frames,
// so nothing is computed twice. The zero value is an empty class.
type Class struct {
	// Record, if set, is given each vote and each solved challenge as it comes. It may be called concurrently.
	Record func(Result)

	mu           sync.Mutex
	presentation *presentation
	opened       *lessons.Lesson // the lesson that a presenter last opened the class with
	presenter    *member
	members      map[*member]bool // true while following
	students     []*student
	enrolled     int
	polls        map[pageID]*poll
	calls        int // how often the presenter has called everybody back
}

// presentation is what the presenter shows. It never changes once it is published.
type presentation struct {
	state  engine.State
	setUp  engine.State // as the lesson's page began
	frame  *engine.Frame
	place  lessons.Place
	form   form
	notice screen.Notice
	sweep  *screen.Sweep
	votes  tally // if they are shown
	cover  cover
}

// Role is what a viewer does in a class.
type Role int

// The roles. A returning presenter resumes the class, unless they name
// a lesson other than its first or its current one.
const (
	Follower Role = iota
	Presenter
	ReturningPresenter
)

// member is one viewer's place in a class.
type member struct {
	class   *Class
	student *student // nil for a presenter
	// changed holds at most one signal, so a slow viewer skips screens and delays nobody.
	changed   chan struct{}
	active    func()
	theme     *themeChoice // the student's, when they joined
	published *presentation

	// What the viewer last saw of the class.
	following, presenting, attended bool
	followers, others               int
	students, solvers, calls        int
	tally                           tally         // of the class's page
	chosen                          int           // the student's vote there, from 1
	place                           lessons.Place // the class's
	brokeAway                       lessons.Place // the class's, when the viewer last left it
}

// classChanged says that the class has changed.
type classChanged struct{}

// change edits the class, and tells the followers if the presenter made the change, and else the presenter.
func (c *Class) change(edit func(), byPresenter bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	edit()
	for s := range c.members {
		if byPresenter != (s == c.presenter) {
			select {
			case s.changed <- struct{}{}:
			default:
			}
		}
	}
}

// join adds a member who has named a lesson, or nil. For a returning presenter it also returns where the class is.
func (c *Class) join(role Role, who Identity, named *lessons.Lesson, active func()) (s *member, resumed *presentation) {
	s = &member{class: c, changed: make(chan struct{}, 1), active: active, following: role == Follower, presenting: role != Follower}
	s.changed <- struct{}{}
	c.change(func() {
		if c.members == nil {
			c.members = map[*member]bool{}
		}
		if c.members[s] = s.following; s.presenting {
			c.presenter = s
		} else {
			s.student, s.calls = c.enrol(who), c.calls
			s.theme = s.student.theme
		}
		if role == ReturningPresenter && c.presentation != nil && (named == nil || named == c.opened || named == c.presentation.place.Lesson) {
			resumed = c.presentation
		} else if s.presenting {
			c.opened = named
		}
	}, s.presenting)
	return s, resumed
}

func (s *member) leave() {
	c := s.class
	c.change(func() {
		if delete(c.members, s); c.presenter == s {
			c.presenter = nil
		}
		if s.student != nil {
			s.student.connections--
		}
	}, s.presenting)
}

// isFollowing is false outside a class, where there is no member.
func (s *member) isFollowing() bool { return s != nil && s.following }

func (s *member) isPresenting() bool { return s != nil && s.presenting }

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
}

func (s *member) refresh() (n news) {
	c := s.class
	c.mu.Lock()
	defer c.mu.Unlock()
	if n.replaced = s.presenting && c.presenter != s; n.replaced {
		s.presenting = false
	}
	n.calledBack, s.calls = s.calls != c.calls && s.student != nil && !s.following, c.calls
	if s.attended = c.presenter != nil; c.presentation != nil {
		s.place = c.presentation.place
		p := c.poll(idOf(s.place))
		if s.tally, s.chosen = (tally{revealed: p.revealed}), p.votes[s.student].choice; s.following {
			n.shown = c.presentation
			s.active()
		}
	}
	if s.presenting {
		s.count()
	}
	return n
}

// count takes the numbers that only the presenter sees. The class must be locked.
func (s *member) count() {
	c, page := s.class, idOf(s.place)
	s.followers, s.others, s.students, s.solvers, s.tally = 0, 0, 0, 0, c.poll(page).tally()
	for other, following := range c.members {
		if following {
			s.followers++
		} else if other != s {
			s.others++
		}
	}
	for _, student := range c.students {
		s.students += min(student.connections, 1)
		if student.solved[page] {
			s.solvers++
		}
	}
}

// publish gives the followers the presenter's screen, if it has changed.
func (s *member) publish(p *presentation) {
	if old := s.published; old != nil && old.frame == p.frame && old.state.Display == p.state.Display && old.state.Scenario == p.state.Scenario &&
		old.place == p.place && old.form == p.form && old.notice == p.notice && old.sweep == p.sweep && old.votes == p.votes && old.cover == p.cover {
		return
	}
	s.published = p
	s.class.change(func() {
		if s.class.presenter == s {
			if s.class.presentation = p; p.place.Answered {
				s.class.poll(idOf(p.place)).revealed = true
			}
		}
	}, true)
	s.class.mu.Lock()
	defer s.class.mu.Unlock()
	s.place = p.place
	s.count()
}

// status says how the viewer stands in the class.
func (s *member) status() string {
	switch {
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
	case s.student != nil && s.student.code != "":
		return "following, code " + s.student.code
	}
	return "following"
}
