package screen

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"rislab/algos/format"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/plot"
)

// drawColumns draws the cursor's column in each pane as stems.
func (p painter) drawColumns(area canvas.Rect) {
	count, column := 1+len(p.Frame.Runs), fmt.Sprint("column ", p.display.Cursor.M+1)
	p.users = arrangement{}
	truthKey := key{main: []canvas.Line{words(column + ", up to " + format.Number(p.stemsTop())), words(column)}}
	p.drawStems(p.firstPane(area.Column(0, count), false, truthKey), nil, canvas.Style{})
	for i, r := range p.Frame.Runs {
		k := key{main: []canvas.Line{words(column)}}
		if mean := p.series(i).Of("●"); p.Frame.HasTruth() {
			k.main = []canvas.Line{
				{canvas.Plain("○"), p.Dim.Of(" truth  "), mean, p.Dim.Of(" estimate  "), p.Good.Strong().Of("#"), p.Dim.Of(" both")},
				{canvas.Plain("○"), p.Dim.Of("true "), mean, p.Dim.Of("est. "), p.Good.Strong().Of("#"), p.Dim.Of("both")},
			}
		}
		p.drawStems(p.runPane(area.Column(i+1, count), i, k, ""), r.Mean, p.series(i))
	}
	p.drawStrip(p.magnitudeLayer())
}

// column returns the sizes of the entries in the cursor's column.
func (p painter) column(at func(engine.Entry) complex128) []float64 {
	sizes := make([]float64, p.Frame.Dims().N)
	for n := range sizes {
		sizes[n] = cmplx.Abs(at(engine.Entry{K: p.display.Cursor.K, N: n, M: p.display.Cursor.M}))
	}
	return sizes
}

// stemsTop returns the top of the scale that all panes share. It never enlarges
// what the maps would show as nothing.
func (p painter) stemsTop() float64 {
	top := math.Sqrt(p.Frame.Peak * math.Pow(10, -float64(p.display.Range)/10))
	if p.Frame.HasTruth() {
		top = max(top, slices.Max(p.column(p.Frame.Truth)))
	}
	for _, r := range p.Frame.Runs {
		if r.Err == nil {
			top = max(top, slices.Max(p.column(r.Mean)))
		}
	}
	return top
}

// drawStems draws the cursor's column of an estimate, or of the truth alone if that is nil.
func (p painter) drawStems(box pane, estimate func(engine.Entry) complex128, style canvas.Style) {
	if box.W == 0 {
		return
	}
	area, cursor, ruler := box.Rect, p.display.Cursor, -1
	if box.ruler {
		ruler = area.Y + area.H
	}
	s := plot.Stems{Style: style, Cursor: cursor.N, Zoom: p.display.Zoom, Top: p.stemsTop()}
	if p.Frame.HasTruth() {
		s.Truth = p.column(p.Frame.Truth)
	}
	if estimate != nil {
		s.Values = p.column(estimate)
	}
	if entryAt := s.Draw(p.Canvas, area, ruler); entryAt != nil {
		p.Zone(canvas.Zone{Rect: area, Wheel: zoomByWheel, Click: func(x, _ int) canvas.Action {
			return point(engine.Entry{K: cursor.K, N: entryAt(x), M: cursor.M})
		}})
	}
}
