package screen

import (
	"slices"

	"rislab/algos/format"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

// drawNumbers draws the numbers that the runs report themselves: as many as fit, from the chosen one on.
func (p *painter) drawNumbers(area canvas.Rect) {
	names := p.Frame.NumberNames()
	if names == nil {
		p.Paragraphs(p.heading("left", area, "Own numbers"), p.Dim.Render("No pane reports any. Save a number for each step beside H_steps, as in elbo_steps."))
		return
	}
	first := max(0, slices.Index(names, p.display.Number))
	for i, place := range chartPlaces(area, len(names)) {
		name := names[(first+i)%len(names)]
		p.drawChart(chartPart(i), place, chart{name: name, meanings: []string{"its own number", "its own"}, text: format.Nats,
			value: func(r engine.Run, own int) float64 { return r.Number(own, name) }})
	}
}
