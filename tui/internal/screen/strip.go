package screen

import (
	"math/cmplx"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/spell"
)

// drawLegend draws the scale of the maps, and the values under the cursor.
func (p painter) drawLegend(row canvas.Rect) {
	l, cursor := p.layer(), p.view.Cursor
	if l.name != "" {
		l.legend = append(canvas.Line{canvas.Plain(l.name + " ")}, l.legend...)
	}
	if l.glyph != nil && p.shown.pooled {
		l.legend = append(l.legend, p.Dim.Of(" (merged; z zooms)"))
	}
	legend, row := p.Text(row, l.legend...)
	p.Button(legend, press("v"))
	_, row = row.Left(2)
	readout := func(withTruth, withNames, all bool) canvas.Line {
		line := canvas.Line{p.Cursor.Of(cursor.String())}
		if withTruth && p.Frame.HasTruth() {
			line = append(line, p.Dim.Of("  truth "), canvas.Plain(spell.Number(cmplx.Abs(p.Frame.Truth(cursor)))))
		}
		for i, r := range p.Frame.Runs {
			if r.Err == nil && l.lacks(r) == "" && (all || i == p.Frame.For.Active) {
				name := p.series(i).Of(r.Brief())
				if withNames {
					name.Text = r.Title()
				}
				line = append(line, canvas.Plain("  "), name, canvas.Plain(" "+l.readout(r, cursor)))
			}
		}
		return line
	}
	p.TextRight(row, p.Fit(row.W, readout(true, true, true), readout(true, false, true), readout(false, false, true), readout(false, true, false), readout(false, false, false))...)
}
