package screen

import (
	"strings"

	"rislab/tui/internal/canvas"
)

// drawEquation shows the active run's phase as equations, with the cursor's numbers.
func (p *painter) drawEquation(area canvas.Rect) {
	r, at := p.Frame.Active(), p.display.Cursor
	where := p.Dim.Render("at ") + p.Cursor.Render(at.String())
	area = p.heading("panel", area, "Equations", p.Dim.Render("of ")+p.inks[p.Frame.For.Active].Render(r.Title())+" "+where, where)
	if r.Err != nil {
		return
	}
	var lines []string
	equations := r.State.Equations(at.K, at.N, at.M)
	for _, e := range equations {
		if e.Numbers == "" {
			lines = append(lines, "  "+p.Dim.Render(e.Symbols))
		} else {
			lines = append(lines, "  "+p.Accent.Render(e.Symbols)+" "+p.Normal.Render(e.Numbers))
		}
	}
	rows := canvas.Wrap(area.W, "\n"+strings.Join(lines, "\n\n"))
	if len(rows) > area.H {
		rows = canvas.Wrap(area.W, strings.Join(lines, "\n"))
	}
	if last := len(equations) - 1; len(rows) > area.H && last > 0 && equations[last].Numbers == "" {
		rows = canvas.Wrap(area.W, strings.Join(lines[:last], "\n")) // better no closing remark than half of one
	}
	p.Rows(area, rows)
}
