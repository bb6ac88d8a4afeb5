package screen

import "rislab/tui/internal/canvas"

// drawEquation shows the active run's phase as equations, with the cursor's numbers.
func (p painter) drawEquation(area canvas.Rect) {
	r := p.Frame.Active()
	title := canvas.Line{canvas.Style{Bold: true}.Of("Equation")}
	inside := p.box("panel", area, p.Border, p.Fit(area.W-4, append(title, p.Dim.Of(" of "), p.series(p.Frame.For.Active).Of(r.Title()), p.Dim.Of(" at "), p.Cursor.Of(p.display.Cursor.String())), title)...).Inset(1, 0)
	if r.Err != nil {
		return
	}
	var lines []canvas.Line
	at := p.display.Cursor
	equations := r.State.Equations(at.K, at.N, at.M)
	for _, e := range equations {
		if e.Numbers == "" {
			lines = append(lines, canvas.Line{p.Dim.Of(e.Symbols)})
		} else {
			lines = append(lines, canvas.Line{p.Accent.Of(e.Symbols), canvas.Plain(" " + e.Numbers)})
		}
		if inside.H >= 2*len(equations) {
			lines = append(lines, nil)
		}
	}
	rows := p.Wrap(inside.W, lines...)
	if last := len(equations) - 1; len(rows) > inside.H && equations[last].Numbers == "" {
		rows = p.Wrap(inside.W, lines[:len(lines)-1]...) // better no closing remark than half of one
	}
	p.Rows(inside.Centre(inside.W, len(rows)), rows)
}
