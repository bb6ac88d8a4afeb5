package workbench

import (
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// tour turns the pages of a lesson that has auto blocks, until the viewer presses any key.
type tour struct {
	// beats are what is left of the page, and nil until it has been set up.
	beats   []lessons.Beat
	waiting bool
}

// beatOver says that a tour's step has been shown for long enough.
type beatOver struct{ *tour }

func (*tour) level() level           { return tourLevel }
func (*tour) keys(*Model) []KeyGroup { return nil }

func (*tour) show(_ *Model, content *screen.Content) {
	content.Hints = []screen.Hint{{Key: "space", Label: "Any key", Name: "pauses the tour, so that you can turn its pages yourself."}}
}

// intercept leaves the key to do what it always does, except that space only pauses the tour.
func (*tour) intercept(m *Model, name string) bool {
	m.modes.pop(tourLevel)
	return name == "space"
}

func (m *Model) takeTour() { m.openLesson(lessons.Tour()) }

// guide shows the tour's next step once the last has had its time, and turns the page after them.
func (m *Model) guide() {
	t, touring := m.modes.at(tourLevel).(*tour)
	if !touring || t.waiting || m.reader.turning || m.scheduler.busy() || !m.frame.Serves(m.state) {
		return
	}
	next, hasNext := m.reader.Next()
	switch timing := m.reader.Timing(); {
	case timing.Stay == 0 || m.notice.Bad:
		m.modes.pop(tourLevel)
		return
	case t.beats == nil:
		t.beats = timing.Beats(m.state)
	case len(t.beats) > 0:
	case hasNext && m.turnTo(next):
		t.beats = nil
		return
	default:
		m.modes.pop(tourLevel)
		return
	}
	m.state.Step, t.waiting = t.beats[0].Step, true
	m.later(t.beats[0].Stay, beatOver{t})
	t.beats = t.beats[1:]
	if _, hasNext := m.reader.Next(); !hasNext && len(t.beats) == 0 { // there is nothing left to wait for
		m.modes.pop(tourLevel)
	}
}
