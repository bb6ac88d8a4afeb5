package screen

import (
	"fmt"
	"math/cmplx"
	"slices"

	"charm.land/lipgloss/v2"

	"rislab/algos/format"
	"rislab/model"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

// drawStrip fills the row under the captions, which is empty until the cursor or the users' errors are wanted.
func (p *painter) drawStrip(row canvas.Rect, l layer) {
	if p.showsCursor() {
		_, row = p.Text(row, canvas.Fit(row.W, p.readouts(l)...))
		_, row = row.Left(3)
	}
	failing := slices.IndexFunc(p.Frame.Runs, func(r engine.Run) bool {
		_, lags := r.Lagging()
		return lags && r.Stopped()
	})
	active := p.Frame.Active()
	switch _, lags := active.Lagging(); {
	case p.upper.onlyTruth:
	case lags && active.Stopped() || failing < 0 && p.display.Users != engine.AutoUser && active.Own > 0 && p.Page == nil:
		p.Text(row, canvas.Fit(row.W, p.userErrors(p.Frame.For.Active, row.W)...))
	case failing >= 0:
		p.Text(row, canvas.Fit(row.W, p.userErrors(failing, row.W)...))
	}
}

// readouts give the cursor's entry and its values, from the longest wording to the shortest.
func (p *painter) readouts(l layer) []string {
	at := p.display.Cursor
	readout := func(name func(engine.Run) string, all bool) string {
		line := p.Cursor.Render(at.String())
		if p.Frame.HasTruth() {
			line += p.Dim.Render("  truth ") + p.Normal.Render(format.Number(cmplx.Abs(p.Frame.Truth(at))))
		}
		for i, r := range p.Frame.Runs[:p.panes()-1] {
			if r.Err == nil && l.lacks(r) == "" && (all || i == p.Frame.For.Active) {
				line += "  " + p.inks[i].Render(name(r)) + " " + l.readout(r, at)
			}
		}
		return line
	}
	return []string{readout(engine.Run.Title, true), readout(engine.Run.Brief, true), readout(engine.Run.Brief, false), p.Cursor.Render(at.String())}
}

// userErrors list a run's error for each user, or else for the worst, or else are "".
func (p *painter) userErrors(i, width int) []string {
	r := p.Frame.Runs[i]
	if len(r.ByUser) < 2 {
		return []string{""}
	}
	item := func(k int) string {
		style := p.Normal
		if r.Lags(k) {
			style = p.Bad.Bold(true)
		}
		return p.Dim.Render(fmt.Sprintf("user %d ", k+1)) + style.Render(format.Fixed(model.DB(r.ByUser[k]), 1)+" dB")
	}
	name := p.inks[i].Render(r.Title()) + p.Dim.Render("'s error:")
	all := name
	for k := 0; k < len(r.ByUser) && lipgloss.Width(all) <= width; k++ {
		all += "  " + item(k)
	}
	worst, _ := r.Lagging()
	return []string{all, p.inks[i].Render(r.Brief()) + p.Dim.Render("'s worst: ") + item(worst), ""}
}
