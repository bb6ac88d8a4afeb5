package screen

import (
	"math"
	"slices"

	"rislab/algos/format"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

// numberWidth is the least room for the chart of one number.
const numberWidth = 26

// drawNumbers draws the numbers that the runs report themselves: as many as fit, from the chosen one on.
func (p painter) drawNumbers(area canvas.Rect) {
	names := p.Frame.NumberNames()
	if names == nil {
		inside := p.box("left", area, p.Border, canvas.Style{Bold: true}.Of("Own numbers"))
		p.Paragraphs(inside, canvas.Line{p.Dim.Of("No pane reports any. Save a number for each step beside H_steps, as in elbo_steps.")})
		return
	}
	first, shown := max(0, slices.Index(names, p.display.Number)), min(len(names), max(1, area.W/numberWidth))
	for i := range shown {
		name, part := names[(first+i)%len(names)], []string{"left", "right", "panel"}[min(i, 2)]
		p.drawChart(part, area.Column(i, shown), chart{name: name, unit: "its own", sawtooth: true, text: format.Nats, value: func(r engine.Run, own int) float64 {
			if v := r.Number(own, name); !math.IsInf(v, 0) {
				return v
			}
			return math.NaN()
		}})
	}
}
