package screen

import (
	"fmt"
	"math"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/desk"
)

// drawTimeline draws the whole run as a bar that can be clicked.
func (p painter) drawTimeline(row canvas.Rect) {
	f := p.Frame
	end := fmt.Sprint(" ", f.Last.Iteration())
	if !f.Complete {
		end += "…"
	}
	row, _ = p.TextRight(row, p.Dim.Of(end))
	if row.W < 4 {
		return
	}
	last := max(int(f.Last), 1)
	column := func(step desk.Step) int { return row.X + (int(step)*(row.W-1)+last/2)/last }
	past, future := row.Left(column(f.Step) - row.X)
	p.Fill(past, "━", p.Dim)
	p.Fill(future, "─", p.Border)
	p.Zone(canvas.Zone{Rect: row, Wheel: stepByWheel, Click: func(x, _ int) canvas.Action {
		return goTo(desk.Step(((x-row.X)*last + (row.W-1)/2) / (row.W - 1)))
	}})
	for _, kind := range p.timelineMarks() {
		for own := range f.Active().Records {
			if step := f.Active().Shared(own); kind.holds(own) {
				p.Put(column(step), row.Y, kind.glyph, kind.style)
				p.Button(canvas.Rect{X: column(step), Y: row.Y, W: 1, H: 1}, goTo(step))
			}
		}
	}
	p.Put(column(f.Step), row.Y, "◆", p.Cursor)
}

// mark is one kind of event on the timeline.
type mark struct {
	glyph string
	style canvas.Style
	holds func(own int) bool
}

// timelineMarks returns the active run's kinds of event. Where they share a cell, the later wins.
func (p painter) timelineMarks() []mark {
	records, stops := p.Frame.Active().Records, p.Frame.Marks
	low, high := math.Inf(1), math.Inf(-1)
	for _, r := range records[min(1, len(records)):] {
		low, high = min(low, r.ELBO), max(high, r.ELBO)
	}
	falls := func(by float64) func(int) bool {
		return func(own int) bool {
			return own > 0 && records[own-1].ELBO-records[own].ELBO > max(by, 1e-9*math.Abs(records[own].ELBO))
		}
	}
	return []mark{
		{"▿", p.Dim, falls(0)},
		{"+", p.Good, func(own int) bool { return len(records[own].Joined)+len(records[own].Left) > 0 }},
		{"▼", p.Bad, falls(slightFall * (high - low))},
		{"B", p.Accent, func(own int) bool { return own < len(stops) && stops[own] && (own == 0 || !stops[own-1]) }},
	}
}

// slightFall is the share of the ELBO's whole range below which a fall is marked
// quietly. A settling run has one in most iterations.
const slightFall = 1e-3
