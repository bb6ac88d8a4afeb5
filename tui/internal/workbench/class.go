package workbench

import (
	"fmt"
	"sync"

	tea "charm.land/bubbletea/v2"

	"rislab/tui/internal/desk"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// Class joins a presenter to followers. They draw the presenter's own frames,
// so nothing is computed twice. The zero value is an empty class.
type Class struct {
	mu        sync.Mutex
	board     *board
	opened    *lessons.Lesson // the lesson that a presenter last opened the class with
	presenter *seat
	seats     map[*seat]bool // true while following
}

// board is what the presenter shows. It never changes once put up.
type board struct {
	state  desk.State
	frame  *desk.Frame
	place  lessons.Place
	form   form
	notice screen.Notice
	sweep  *screen.Sweep
}

// Role is what a viewer does in a class.
type Role int

// The roles. A returning presenter takes up where the class is, unless they name
// a lesson that it neither began with nor is in.
const (
	Follower Role = iota
	Presenter
	ReturningPresenter
)

// seat is one viewer's place in a class.
type seat struct {
	class *Class
	// bell holds at most one ring, so a slow viewer skips boards and delays nobody.
	bell   chan struct{}
	active func()

	// What the viewer last saw of the class.
	following, presenting, attended bool
	followers, others               int
	place                           lessons.Place // the class's
	brokeAway                       lessons.Place // the class's, when the viewer last left it
}

// rung says that the class has changed.
type rung struct{}

func (c *Class) change(edit func(), ringAll bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	edit()
	for s := range c.seats {
		if ringAll != (s == c.presenter) {
			select {
			case s.bell <- struct{}{}:
			default:
			}
		}
	}
}

// resumed is for the presenter's eyes only.
var resumed = screen.Notice{Text: "The class had gone on to here. L lists the lessons."}

func (m *Model) takeSeat(c *Class, role Role, active func()) {
	s := &seat{class: c, bell: make(chan struct{}, 1), active: active, following: role == Follower, presenting: role != Follower}
	m.seat = s
	s.bell <- struct{}{}
	c.change(func() {
		if c.seats == nil {
			c.seats = map[*seat]bool{}
		}
		if c.seats[s] = s.following; s.presenting {
			c.presenter = s
		}
		named := m.course.Lesson
		if role == ReturningPresenter && c.board != nil && (named == nil || named == c.opened || named == c.board.place.Lesson) {
			m.work.queue, m.course.turning = nil, false
			if m.copyBoard(c.board); m.course.Lesson != named && named != nil {
				m.notice = resumed
			}
		} else if s.presenting {
			c.opened = named
		}
	}, s.presenting)
}

func (s *seat) leave() {
	c := s.class
	c.change(func() {
		if delete(c.seats, s); c.presenter == s {
			c.presenter = nil
		}
	}, s.presenting)
}

func (m *Model) copyBoard(b *board) {
	if b.place != m.course.Place {
		m.course.scroll = 0
	}
	m.course.outdated = nil
	m.state, m.frame, m.course.Place, m.form, m.notice, m.sweep = b.state, b.frame, b.place, b.form, b.notice, b.sweep
}

// listen waits for the next change in the class.
func (m *Model) listen() {
	bell, done := m.seat.bell, m.ctx.Done()
	m.send(func() tea.Msg {
		select {
		case <-bell:
			return rung{}
		case <-done:
			return nil
		}
	})
}

// lookUp reads the class.
func (m *Model) lookUp() {
	s, c := m.seat, m.seat.class
	c.mu.Lock()
	defer c.mu.Unlock()
	if s.presenting && c.presenter != s {
		s.presenting, m.notice = false, screen.Notice{Text: "A newer connection has taken over the class. Press j to follow it, or connect again to lead."}
	}
	s.attended, s.followers, s.others = c.presenter != nil, 0, 0
	for other, following := range c.seats {
		if following {
			s.followers++
		} else if other != s {
			s.others++
		}
	}
	if c.board != nil {
		s.place = c.board.place
	}
	if s.following && c.board != nil {
		m.copyBoard(c.board)
		s.active()
	}
}

// present puts the presenter's screen on the board, if it has changed.
func (m *Model) present() {
	s := m.seat
	if s == nil || !s.presenting || m.frame == nil || !m.pageReady() {
		return
	}
	b := &board{m.state, m.frame, m.course.Place, m.form, m.notice, m.sweep}
	if b.form.typing = nil; b.notice == resumed {
		b.notice = screen.Notice{}
	}
	if old := m.presented; old != nil && old.frame == b.frame && old.state.Display == b.state.Display && old.state.Scenario == b.state.Scenario &&
		old.place == b.place && old.form == b.form && old.notice == b.notice && old.sweep == b.sweep {
		return
	}
	m.presented = b
	s.class.change(func() {
		if s.class.presenter == s {
			s.class.board = b
		}
	}, true)
}

func (m *Model) following() bool { return m.seat != nil && m.seat.following }

func (m *Model) follow(on bool) {
	m.abandon()
	m.closeSweep()
	m.seat.brokeAway = m.seat.place
	m.seat.following, m.player.playing, m.course.turning = on, false, false
	m.seat.class.change(func() { m.seat.class.seats[m.seat] = on }, false)
	m.lookUp()
}

// status says how the viewer stands in the class.
func (s *seat) status() string {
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

func classKeys() []KeyGroup {
	return []KeyGroup{
		{Title: "While following a class", exclusive: true, active: func(m *Model) bool { return m.following() && m.sheet == nil }, Keys: []Key{
			{keys("o"), "break away, to experiment on your own", "on your own", func(m *Model, _ int) { m.follow(false) }},
			{keys("m"), "scroll a page that is too long for the window", "", func(m *Model, _ int) { m.course.scroll++ }},
			themeKey(), helpKey(), quitKey(),
		}},
		{Title: "On your own in a class", active: func(m *Model) bool { return m.seat != nil && !m.seat.presenting && !m.captured() }, Keys: []Key{
			{keys("j"), "rejoin the presenter", "rejoin", func(m *Model, _ int) { m.follow(true) }},
		}},
	}
}
