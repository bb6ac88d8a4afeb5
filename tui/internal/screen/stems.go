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
func (p *painter) drawColumns(area canvas.Rect) {
	p.display.Users = when(!p.showsAllUsers(), p.display.Users)
	rows := p.rowsFor(area.H, min(lowestMap, area.H-1))
	rows.picture, rows.marker = rows.picture+rows.marker, 0 // the stems mark the cursor themselves
	panes, strip := p.placePanes(area, p.panes(), rows, area.W)
	name := fmt.Sprint("column ", p.display.Cursor.M+1)
	if p.Frame.HasTruth() {
		p.labelTruth(panes[0], name+", up to "+format.Number(p.stemsTop()), name)
		p.drawStems(panes[0].picture, nil, canvas.Pen{})
	} else {
		p.drawFirstPane(panes[0], p.tileMaps(panes[0].picture.W-1, rows.picture), layer{})
	}
	for i, r := range p.Frame.Runs {
		marks := func(gap, truth, estimate string) string {
			return p.Bold.Render("○") + p.Dim.Render(truth+gap) + p.inks[i].Render("●") + p.Dim.Render(estimate+gap) + p.Good.Bold(true).Render("#") + p.Dim.Render(when(gap != " ", " ")+"both")
		}
		captions := when(p.Frame.HasTruth(), []string{marks("  ", " truth", " estimate"), marks(" ", "true", "est")})
		if p.labelRun(panes[i+1], i, name, captions, "") {
			p.drawStems(panes[i+1].picture, r.Mean, canvas.PenOf(p.inks[i]))
		}
	}
	p.labelCaptions(panes, false)
	p.drawStrip(strip, p.magnitudeLayer())
}

// sizes returns those of the entries in the cursor's column.
func (p *painter) sizes(at func(engine.Entry) complex128) []float64 {
	sizes := make([]float64, p.Frame.Dims().N)
	for n := range sizes {
		sizes[n] = cmplx.Abs(at(engine.Entry{K: p.display.Cursor.K, N: n, M: p.display.Cursor.M}))
	}
	return sizes
}

// stemsTop returns the top of the scale that all panes share. It never enlarges
// what the maps would show as nothing.
func (p *painter) stemsTop() float64 {
	top := math.Sqrt(p.Frame.Peak * math.Pow(10, -float64(p.display.Range)/10))
	if p.Frame.HasTruth() {
		top = max(top, slices.Max(p.sizes(p.Frame.Truth)))
	}
	for _, r := range p.Frame.Runs {
		if r.Err == nil {
			top = max(top, slices.Max(p.sizes(r.Mean)))
		}
	}
	return top
}

// drawStems draws the cursor's column of an estimate, or of the truth alone if that is nil.
func (p *painter) drawStems(area canvas.Rect, estimate func(engine.Entry) complex128, pen canvas.Pen) {
	cursor := p.display.Cursor
	s := plot.Stems{Pen: pen, Cursor: cursor.N, Zoom: p.display.Zoom, Top: p.stemsTop()}
	if p.Frame.HasTruth() {
		s.Truth = p.sizes(p.Frame.Truth)
	}
	if estimate != nil {
		s.Values = p.sizes(estimate)
	}
	if entryAt := s.Draw(p.Canvas, area); entryAt != nil {
		p.Zone(canvas.Zone{Rect: area, Wheel: zoomByWheel, Click: func(x, _ int) canvas.Action {
			return point(engine.Entry{K: cursor.K, N: entryAt(x), M: cursor.M})
		}})
	}
}
