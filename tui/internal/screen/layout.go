package screen

import (
	"strings"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

// layout is where the parts go. A part that is left out has no width.
type layout struct{ form, upper, lower canvas.Rect }

const (
	narrowestPane = 18 // 16 columns and a gap
	// mapChrome is the rows of a pane besides its map: the title, two captions, and the strip.
	mapChrome    = 4
	lowestMap    = 8 // 16 rows in half cells
	lowestCurves = 7
	// squeezedCurves is the height to which a long message, or a low window, may press the curves before they are left out.
	squeezedCurves = 5
	// narrowestCurves is the least width of curves that stand beside the maps.
	narrowestCurves = 22
)

// panes returns the number of panes that the upper view has.
func (p *painter) panes() int {
	if p.upper.onlyTruth {
		return 1
	}
	return 1 + len(p.Frame.Runs)
}

// layOut divides the area among the form, the maps and the curves.
func (p *painter) layOut(area canvas.Rect) (l layout) {
	mapRows := max(lowestMap, area.H-mapChrome-max(lowestCurves+1, area.H*3/10))
	mapsWidth, wholeMap := p.panes()*narrowestPane, p.Frame.Dims().N+mapChrome
	// Without colours an entry needs a whole cell, and so the maps may need the full height.
	needsHeight := !p.Pixels && !p.upper.Picture && wholeMap > mapRows+mapChrome && wholeMap <= area.H
	switch alone := p.display.Alone || area.H < lowestMap+mapChrome+when(p.showsCursor(), 1)+squeezedCurves; {
	case alone && p.display.PreferLower:
		l.form, l.lower = p.besideForm(area, 2*narrowestCurves)
	case alone:
		l.form, l.upper = p.besideForm(area, mapsWidth)
	case needsHeight && p.display.PreferLower && p.lower.text:
		l.upper, l.lower = area.Bottom(lowestCurves + 1)
		l.form, l.upper = p.besideForm(l.upper, mapsWidth)
	case needsHeight && p.Form.Editing:
		l.form, l.upper = p.besideForm(area, mapsWidth)
	case needsHeight && mapsWidth+narrowestCurves <= area.W:
		l.form, area = p.besideForm(area, mapsWidth+2*narrowestCurves)
		l.upper, l.lower = area.Left(mapsWidth)
	default:
		l.form, l.upper = p.besideForm(area, mapsWidth)
		if !p.upper.Picture {
			t := p.tileMaps(l.upper.W/p.panes()-paneGap, mapRows)
			if mapRows = t.height(); t.Share() < 1 { // a sample can as well be smaller, and leave more to the curves
				mapRows = min(mapRows, area.H/2-1)
			}
			mapRows = max(mapRows, lowestMap)
		}
		l.upper.H = mapRows + mapChrome + when(p.showsCursor(), 1)
		l.form.H = l.upper.H - 1
		_, l.lower = area.Top(l.upper.H)
	}
	return l
}

// besideForm gives the form the left of an area if that leaves the width that is needed. Under a page, the row
// at the bottom is enough for one parameter, and the form only helps to choose among the rules.
func (p *painter) besideForm(area canvas.Rect, needed int) (form, rest canvas.Rect) {
	width := p.formWidth()
	fits := area.W-width >= needed
	shown := p.Form.Editing || fits && !p.display.Alone
	if p.Page != nil {
		shown = fits && p.Form.Editing && p.Form.Field(p.State.Scenario).IsRule()
	}
	if shown {
		return area.Left(width)
	}
	return canvas.Rect{}, area
}

// drawRuns draws the views, and reports whether the panes of the runs are among them.
func (p *painter) drawRuns(area canvas.Rect) (showsMaps bool) {
	l := p.layOut(area)
	if l.form.W > 0 {
		p.scaleRoom = p.drawForm(l.form)
	}
	if l.upper.W > 0 {
		p.upper.draw(p, l.upper)
	}
	if l.lower.W > 0 {
		p.Button(l.lower, press("c"))
		p.lower.draw(p, l.lower)
	}
	return l.upper.W > 0 && !p.upper.Picture && !p.upper.onlyTruth
}

// figure returns the view that is shown where only one is.
func (p *painter) figure() View {
	if p.display.PreferLower {
		return p.lower
	}
	return p.upper
}

// DrawFigure returns the one figure of a lesson's page, on a canvas that is narrow enough to be read on a phone.
func DrawFigure(theme *canvas.Theme, f *engine.Frame, predicting bool) *canvas.Canvas {
	content := Content{State: f.For, Frame: f, Page: &Page{Predicting: predicting}}
	content.State.Display.Alone, content.State.Display.Focus = true, ""
	width, height := newPainter(0, 0, theme, content).figureSize()
	p := newPainter(width, height, theme, content)
	p.drawRuns(p.Inset(1, 0))
	return p.Canvas
}

func (p *painter) figureSize() (width, height int) {
	const narrow, wide = 46, 58
	switch v := p.figure(); {
	case v.Picture:
		return wide, 14
	case v.text:
		return wide, 12
	case v.Lower:
		return narrow + 4, 16
	case p.display.Users == engine.AllUsers || p.panes() > 2:
		width = max(wide, p.panes()*narrowestPane+2)
	default:
		width = narrow
	}
	return width, max(lowestMap, p.tileMaps((width-2)/p.panes()-paneGap, 2*lowestMap).height()) + mapChrome + when(p.showsCursor(), 1)
}

// joined joins the parts that are not empty.
func joined(separator string, parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, separator)
}
