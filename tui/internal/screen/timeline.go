package screen

import (
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

// drawTimeline draws the whole run as a bar that can be clicked, with a B where a breakpoint begins to hold.
func (p *painter) drawTimeline(row canvas.Rect) {
	f := p.Frame
	if row.W < 4 {
		return
	}
	slots := f.For.Slots()
	last := max(f.Last.Index(slots), 1)
	column := func(step engine.Step) int { return row.X + (step.Index(slots)*(row.W-1)+last/2)/last }
	past, future := row.Left(column(f.Step) - row.X)
	p.Fill(past, "━", canvas.PenOf(p.Accent))
	p.Fill(future, "─", canvas.PenOf(p.Border))
	p.Zone(canvas.Zone{Rect: row, Wheel: stepByWheel, Click: func(x, _ int) canvas.Action {
		return goTo(engine.StepAt(((x-row.X)*last+(row.W-1)/2)/(row.W-1), slots))
	}})
	for own, holds := range f.Marks {
		if step := f.Active().Shared(own); holds && (own == 0 || !f.Marks[own-1]) {
			p.Put(column(step), row.Y, "B", canvas.PenOf(p.Cursor))
			p.Button(canvas.Rect{X: column(step), Y: row.Y, W: 1, H: 1}, goTo(step))
		}
	}
	p.Put(column(f.Step), row.Y, "●", canvas.PenOf(p.Accent))
}
