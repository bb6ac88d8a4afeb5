package lessons

import (
	"strconv"
	"strings"
	"time"

	"rislab/tui/internal/engine"
)

// Timing says how a page goes on by itself. The zero value waits for a key.
type Timing struct {
	Stay time.Duration
	// PlayTo is the iteration up to which the runs play in that time, or 0.
	PlayTo int
}

const (
	longestStay  = 600 // seconds
	furthestPlay = 1000
)

// addTiming reads an auto block.
func (p *part) addTiming(l *Lesson, at line, body []line) error {
	if l.version < 3 {
		return l.errorf(at, "an auto block needs version: 3 at the top of the lesson")
	}
	for _, row := range body {
		word, value, _ := strings.Cut(strings.ToLower(strings.Join(strings.Fields(row.text), " ")), " ")
		number, err := strconv.Atoi(value)
		switch {
		case word == "":
		case word == "seconds" && err == nil && number >= 1 && number <= longestStay:
			p.timing.Stay = time.Duration(number) * time.Second
		case word == "play" && err == nil && number >= 1 && number <= furthestPlay:
			p.timing.PlayTo = number
		default:
			return l.errorf(row, "an auto block takes seconds and a whole number up to %d, and may take play and an iteration up to %d", longestStay, furthestPlay)
		}
	}
	if p.timing.Stay == 0 {
		return l.errorf(at, "an auto block must say how long its page stays, as in: seconds 8")
	}
	return nil
}

// Timing returns that of the part that is shown.
func (p Place) Timing() Timing { return p.shown().timing }

// Beat is a step, and how long it is shown.
type Beat struct {
	Step engine.Step
	Stay time.Duration
}

// Beats divides the page's time among the steps from the state's on. The first
// gets a sixth of it, to start reading, and the last a third, to see the result.
func (t Timing) Beats(s engine.State) []Beat {
	beats := []Beat{{Step: s.Step, Stay: t.Stay}}
	for step := s.Step; step < engine.EndOf(t.PlayTo); {
		step = s.Moved(step, 1)
		beats = append(beats, Beat{Step: step})
	}
	if moves := len(beats) - 1; moves > 0 {
		for i := range beats {
			beats[i].Stay = t.Stay / 2 / time.Duration(len(beats))
		}
		beats[0].Stay += t.Stay / 6
		beats[moves].Stay += t.Stay / 3
	}
	return beats
}

// Next returns the place after this one in its lesson: the page's answer, or the next page.
func (p Place) Next() (next Place, exists bool) {
	if p.Current().HasAnswer() && !p.Answered {
		return Place{p.Lesson, p.Page, true}, true
	}
	return Place{Lesson: p.Lesson, Page: p.Page + 1}, p.Page+1 < len(p.Lesson.Pages)
}
