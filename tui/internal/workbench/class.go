package workbench

import (
	"strings"
	"sync"

	"rislab/tui/internal/class"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// Class joins a presenter to followers. They draw the presenter's own frames,
// so nothing is computed twice. The zero value is an empty class.
type Class struct {
	// records may wait for the disk when they change, so they are never changed while mu is held.
	records class.Class
	// leading is held while a presenter changes the records and the presentation together.
	leading sync.Mutex

	mu           sync.Mutex
	presentation *presentation
	presenter    *member
	members      map[*member]bool // true while following
	calls        int              // how often the presenter has called everybody back
}

// Keep makes the class outlive its server, as [class.Class.Keep] does, and tells the presenter of any trouble.
func (c *Class) Keep(files class.Files) (stop func() error, err error) {
	return c.records.Keep(files, c.tellPresenter)
}

// Knows reports whether a code belongs to a student of the class.
func (c *Class) Knows(code string) bool { return c.records.Knows(code) }

// presentation is what the presenter shows. Once it is published, only its pictures are added to.
type presentation struct {
	state  engine.State
	setUp  engine.State // as the lesson's page began
	frame  *engine.Frame
	place  lessons.Place
	page   class.Page // the place, as the records know it
	form   screen.Form
	notice screen.Notice
	sweep  *screen.Sweep
	votes  class.Tally
	// showsVotes is whether the votes cover the runs, and showsOffer whether the runs are those of a student's solution.
	showsVotes, showsOffer bool

	pictures pictures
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

// pageID is a page of a lesson, before and after its answer.
type pageID struct {
	lesson *lessons.Lesson
	page   int
}

func idOf(place lessons.Place) pageID { return pageID{place.Lesson, place.Page} }

// pageOf returns a place as the records know it, which is the same from one server to the next.
func pageOf(place lessons.Place) class.Page {
	if place.Lesson == nil {
		return class.Page{}
	}
	var choices []string
	for _, choice := range place.Current().Choices {
		choices = append(choices, choice.Text)
	}
	return class.Page{Lesson: place.Lesson.Name, Number: place.Page + 1, Question: place.Asks(), Choices: strings.Join(choices, "\n")}
}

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

func (c *Class) tellPresenter() { c.change(func() {}, false) }

func (c *Class) tellFollowers() { c.change(func() {}, true) }

func (c *Class) join(role Role, who class.Identity, active func()) *member {
	s := &member{class: c, changed: make(chan struct{}, 1), active: active, following: role == Follower, presenting: role != Follower}
	s.changed <- struct{}{}
	if role == Follower {
		s.student = new(c.records.Join(who))
	}
	c.change(func() {
		if c.members == nil {
			c.members = map[*member]bool{}
		}
		c.members[s], s.calls = s.following, c.calls
		if s.presenting {
			c.presenter = s
		}
	}, s.presenting)
	return s
}

// whereItIs returns the class's bookmark, and what is on its screens, which is nil until this server has had a presenter.
func (c *Class) whereItIs() (class.Bookmark, *presentation) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.records.Bookmark(), c.presentation
}

// placeOf finds a bookmark's page among some lessons. It is not there if it has been rewritten.
func placeOf(mark class.Bookmark, offered []*lessons.Lesson) (place lessons.Place, found bool) {
	for _, lesson := range offered {
		at := lessons.Place{Lesson: lesson, Page: mark.Page.Number - 1}
		if at.Page >= 0 && at.Page < len(lesson.Pages) && pageOf(at) == mark.Page {
			at.Answered = mark.Answered && at.Current().HasAnswer()
			return at, true
		}
	}
	return place, false
}
