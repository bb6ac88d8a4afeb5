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
	mu           sync.Mutex
	presentation *presentation
	opened       *lessons.Lesson // the lesson that a presenter last opened the class with
	presenter    *member
	members      map[*member]bool // true while following
}

// presentation is what the presenter shows. It never changes once it is published.
type presentation struct {
	state  engine.State
	frame  *engine.Frame
	place  lessons.Place
	form   form
	notice screen.Notice
	sweep  *screen.Sweep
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
	class *Class
	// changed holds at most one signal, so a slow viewer skips screens and delays nobody.
	changed   chan struct{}
	active    func()
	published *presentation

	// What the viewer last saw of the class.
	following, presenting, attended bool
	followers, others               int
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
func (c *Class) join(role Role, named *lessons.Lesson, active func()) (s *member, resumed *presentation) {
	s = &member{class: c, changed: make(chan struct{}, 1), active: active, following: role == Follower, presenting: role != Follower}
	s.changed <- struct{}{}
	c.change(func() {
		if c.members == nil {
			c.members = map[*member]bool{}
		}
		if c.members[s] = s.following; s.presenting {
			c.presenter = s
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
	}, s.presenting)
}

// isFollowing is false outside a class, where there is no member.
func (s *member) isFollowing() bool { return s != nil && s.following }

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

// refresh reads the class. It returns what a follower should now show, if
// anything, and whether another connection has just taken over as the presenter.
func (s *member) refresh() (shown *presentation, replaced bool) {
	c := s.class
	c.mu.Lock()
	defer c.mu.Unlock()
	if replaced = s.presenting && c.presenter != s; replaced {
		s.presenting = false
	}
	s.attended, s.followers, s.others = c.presenter != nil, 0, 0
	for other, following := range c.members {
		if following {
			s.followers++
		} else if other != s {
			s.others++
		}
	}
	if c.presentation != nil {
		if s.place = c.presentation.place; s.following {
			shown = c.presentation
			s.active()
		}
	}
	return shown, replaced
}

// publish gives the followers the presenter's screen, if it has changed.
func (s *member) publish(p *presentation) {
	if old := s.published; old != nil && old.frame == p.frame && old.state.Display == p.state.Display && old.state.Scenario == p.state.Scenario &&
		old.place == p.place && old.form == p.form && old.notice == p.notice && old.sweep == p.sweep {
		return
	}
	s.published = p
	s.class.change(func() {
		if s.class.presenter == s {
			s.class.presentation = p
		}
	}, true)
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
	}
	return "following"
}
