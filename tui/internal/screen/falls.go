package screen

import (
	"fmt"
	"strings"

	"rislab/algos/format"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/plot"
)

// fall is a fall of the ELBO in one pane.
type fall struct {
	engine.Fall
	pane int
}

// notableFall is the share of an axis that a fall must take to be marked unasked. A settling run has a slight one in most iterations.
const notableFall = 0.02

// fallToMark returns the largest fall in the span, and whether it deserves its mark.
func (p *painter) fallToMark(s span, curves plot.Curves) (largest fall, marked bool) {
	for i, r := range p.Frame.Runs {
		for _, f := range r.Falls() {
			if f.Step >= s.first && f.Step <= s.known && f.By > largest.By {
				largest = fall{f, i}
			}
		}
	}
	return largest, largest.By > 0 && p.Frame.Step > 0 && (p.display.Plateau || largest.By >= notableFall*(curves.High-curves.Low))
}

// fallRemarks say what the mark means, from the longest wording to the shortest.
func (p *painter) fallRemarks(f fall) []string {
	mark, by := p.inks[f.pane].Render("▼ "), "largest fall, by "+format.Nats(f.By)
	zoomed := when(p.display.Plateau, p.Dim.Render("zoomed in; "))
	var remarks []string
	for _, text := range each(p.Dim, fmt.Sprintf("%s in iteration %d", by, f.Step.Iteration()), by, "largest fall", "fall") {
		remarks = append(remarks, zoomed+mark+text)
	}
	return remarks
}

// markFall puts the mark above the fall or else under it, wherever it hides no label.
func (p *painter) markFall(chart plot.Chart, s span, f fall, values []float64) {
	x, onCurve := chart.CellOf(s.point(f.Step), values[s.point(f.Step)])
	isLabel := func(y int) bool {
		return p.At(x, y).Bold && !p.Contrast || strings.ContainsAny(p.At(x, y).Text, "0123456789")
	}
	for _, y := range []int{onCurve - 1, onCurve + 1, onCurve} {
		if chart.Contains(x, y) && !isLabel(y) {
			p.Put(x, y, "▼", canvas.PenOf(p.inks[f.pane]))
			p.Button(canvas.Rect{X: x, Y: y, W: 1, H: 1}, goTo(f.Step))
			return
		}
	}
}
