package screen

import (
	"math"
	"math/cmplx"
	"slices"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/desk"
	"rislab/tui/internal/plot"
)

// column returns the sizes of the entries in the cursor's column.
func (p painter) column(at func(desk.Entry) complex128) []float64 {
	sizes := make([]float64, p.Frame.Dims().N)
	for n := range sizes {
		sizes[n] = cmplx.Abs(at(desk.Entry{K: p.view.Cursor.K, N: n, M: p.view.Cursor.M}))
	}
	return sizes
}

// stemsTop returns the top of the scale that all panes share. It never enlarges
// what the maps would show as nothing.
func (p painter) stemsTop() float64 {
	top := math.Sqrt(p.Frame.Peak * math.Pow(10, -float64(p.view.Range)/10))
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
func (p painter) drawStems(area canvas.Rect, estimate func(desk.Entry) complex128, style canvas.Style) {
	cursor := p.view.Cursor
	s := plot.Stems{Style: style, Cursor: cursor.N, Zoom: p.view.Zoom, Top: p.stemsTop()}
	if p.Frame.HasTruth() {
		s.Truth = p.column(p.Frame.Truth)
	}
	if estimate != nil {
		s.Values = p.column(estimate)
	}
	if entryAt := s.Draw(p.Canvas, area, area.Y+area.H); entryAt != nil {
		p.Zone(canvas.Zone{Rect: area, Wheel: zoomByWheel, Click: func(x, _ int) canvas.Action {
			return point(desk.Entry{K: cursor.K, N: entryAt(x), M: cursor.M})
		}})
	}
}
