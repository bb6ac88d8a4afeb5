package screen

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"rislab/algos"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/desk"
)

func (p painter) drawTitle(row canvas.Rect) {
	row, status := p.TextRight(row, canvas.Plain(" "), p.Accent.Of(p.Status))
	p.Button(status, press("space"))
	if p.Echo != "" {
		echo, _ := row.Left(row.W / 2)
		echo.X += row.W - echo.W
		_, used := p.TextRight(echo, p.Dim.Of(" :"+p.Echo+" "))
		row.W -= used.W
	}
	s := p.State.Scenario
	name := canvas.Line{p.Accent.Of("rislab"), p.Dim.Of(" · "), canvas.Plain(s.Name())}
	sized := slices.Concat(name, canvas.Line{p.Dim.Of(" ·"), canvas.Plain(strings.TrimPrefix(s.String(), s.Name()+":"))})
	used, _ := p.Text(row, p.Fit(row.W, slices.Concat(sized, canvas.Line{p.Dim.Of(" · " + s.Get("rules") + " rules")}), sized, name)...)
	p.Button(used, press("e"))
}

// drawTransport shows the iteration, its phases, and the timeline.
func (p painter) drawTransport(row canvas.Rect) {
	counter, row := row.Left(len(fmt.Sprint("iteration  ", max(p.State.Scenario.Rules().MaxIterations, p.Frame.Last.Iteration()))))
	p.Text(counter, canvas.Style{Bold: true}.Of(fmt.Sprint("iteration ", p.Frame.Step.Iteration())))
	if r := p.Frame.Active(); r.Err == nil {
		row = p.drawPhases(row, r)
	}
	p.drawTimeline(row)
}

func phaseName(phase algos.Phase) string {
	if phase == algos.EStep {
		return "E-step"
	}
	return string(phase)
}

func (p painter) drawPhases(row canvas.Rect, r desk.Run) canvas.Rect {
	phases, iteration := r.State.Phases(), p.Frame.Step.Iteration()
	for i, phase := range phases {
		if i > 0 {
			_, row = p.Text(row, p.Dim.Of("›"))
		}
		label := p.Dim.Of(" " + phaseName(phase) + " ")
		if phase == r.State.Phase && r.State.Iteration == iteration {
			label = p.Accent.Of("[" + phaseName(phase) + "]")
		}
		var used canvas.Rect
		used, row = p.Text(row, label)
		p.Button(used, goTo(r.Shared((max(iteration, 1)-1)*len(phases)+i+1)))
	}
	_, row = row.Left(1)
	return row
}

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
	// Where marks share a cell, the later kind wins.
	r := f.Active()
	for _, kind := range []struct {
		glyph string
		style canvas.Style
		holds func(own int) bool
	}{
		{"+", p.Good, func(own int) bool { return len(r.Records[own].Joined)+len(r.Records[own].Left) > 0 }},
		{"▼", p.Bad, func(own int) bool {
			return own > 0 && r.Records[own].ELBO < r.Records[own-1].ELBO-1e-9*math.Abs(r.Records[own].ELBO)
		}},
		{"B", p.Accent, func(own int) bool { return own < len(f.Marks) && f.Marks[own] && (own == 0 || !f.Marks[own-1]) }},
	} {
		for own := range r.Records {
			if kind.holds(own) {
				p.Put(column(r.Shared(own)), row.Y, kind.glyph, kind.style)
			}
		}
	}
	p.Put(column(f.Step), row.Y, "◆", p.Cursor)
	p.Zone(canvas.Zone{Rect: row, Wheel: stepByWheel, Click: func(x, _ int) canvas.Action {
		return goTo(desk.Step(((x-row.X)*last + (row.W-1)/2) / (row.W - 1)))
	}})
}
