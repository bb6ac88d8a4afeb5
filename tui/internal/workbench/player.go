package workbench

import (
	"fmt"
	"time"

	"rislab/tui/internal/engine"
	"rislab/tui/internal/screen"
)

// speeds are in phases a second.
var speeds = []float64{0.5, 1, 2, 4, 8, 16, 32, 64}

const defaultSpeed = 3

// player steps by itself: on each tick, but never ahead of the frames.
type player struct {
	playing bool
	speed   int
	tick    tick // the one that is awaited
	due     bool
	from    engine.Step // where play began, which is no reason to stop
}

type tick int

func (m *Model) togglePlay() {
	m.player.playing, m.player.due = !m.player.playing, true
	if m.player.playing && m.frame.Serves(m.state) && m.frame.AtEnd() {
		m.state.Step = 0
	}
	m.player.from = m.state.Step
}

func (m *Model) changeSpeed(by int) {
	m.player.speed = min(max(m.player.speed+by, 0), len(speeds)-1)
	m.notice = screen.Notice{Text: fmt.Sprintf("Space plays %g phases a second.", speeds[m.player.speed])}
}

// play takes the next step if it is due.
func (m *Model) play() {
	p := &m.player
	if !p.playing || m.scheduler.busy() || !m.frame.Serves(m.state) {
		return
	}
	if r := m.frame.Active(); m.frame.AtEnd() {
		p.playing, m.notice = false, screen.Notice{} // the end has its own sentence
	} else if m.frame.Step != p.from && r.Own < len(m.frame.Marks) && m.frame.Marks[r.Own] && r.Shared(r.Own) == m.frame.Step {
		p.playing, m.notice = false, screen.Notice{Text: "Paused at a breakpoint. " + m.frame.Sentence()}
	} else if p.due {
		m.state.Step = m.state.Moved(m.frame.Step, 1)
		p.tick, p.due = p.tick+1, false
		m.later(time.Duration(float64(time.Second)/speeds[p.speed]), p.tick)
	}
}
