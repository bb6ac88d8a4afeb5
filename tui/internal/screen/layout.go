package screen

import "rislab/tui/internal/canvas"

// layout is where the three parts go. A part that is left out has no width.
type layout struct{ form, maps, panel canvas.Rect }

const (
	mapChrome     = 3  // two borders and the line of scores
	narrowestPane = 19 // 16 columns, their labels and the borders
	lowestPanel   = 6
)

// layOut divides the area. The form may have a place outside it already.
func (p painter) layOut(area, form canvas.Rect) layout {
	l := layout{form: form}
	panes, formWidth := 1+len(p.Frame.Runs), 20
	rows, cols := p.mapRows(), p.Frame.Dims().M
	if area.W >= 110 || p.Page != nil {
		formWidth = min(max(area.W/5+2, 28), 32)
	}
	// A lesson, and a picture, need the room more than a form that nobody is using.
	showForm := p.Form.Editing || (area.W-formWidth)/panes >= narrowestPane && p.Page == nil && (p.layer().picture == nil || area.W >= 110)
	if showForm = showForm && form.W == 0; showForm && area.W >= 110 {
		l.form, area = area.Left(formWidth)
		showForm = false
	}
	most, glyphs := area.H*65/100, !p.Pixels || p.view.Map == "support"
	switch paneWidth := max(narrowestPane, cols+3); {
	case area.H < 11+lowestPanel:
		if showForm {
			l.form, area = area.Left(formWidth)
		}
		if p.view.Lower {
			l.panel = area
		} else {
			l.maps = area
		}
	case glyphs && p.Page != nil && !p.view.Lower && area.W < 50 && rows+mapChrome > most:
		// A page is about these maps, so the curves get only what they leave.
		if l.maps = area; area.H >= rows+2+lowestPanel {
			l.maps, l.panel = area.Top(min(rows+mapChrome, area.H-lowestPanel))
		}
	case glyphs && !p.layer().whole() && rows+mapChrome > most && rows+2 <= area.H && panes*paneWidth+22 <= area.W:
		// A glyph needs a whole cell, so the maps take the full height.
		l.maps, l.panel = area.Left(max(panes*paneWidth, area.W*2/3))
		if p.Form.Editing && showForm {
			l.form, l.panel = l.panel, canvas.Rect{}
		}
	default:
		// Enlarged entries stay about square: a cell is twice as high as wide.
		scale := max(1, min((most-mapChrome)/rows, (area.W/panes-4)/cols/2))
		height := min(most, max(rows*scale+mapChrome, 11))
		if half := (rows+1)/2 + mapChrome; rows+mapChrome > most && !glyphs {
			height = min(most, max(half, 11))
		}
		if glyphs && !p.view.Lower && !p.layer().whole() && rows+2+lowestPanel <= area.H {
			height = max(height, rows+2)
		}
		if p.layer().picture != nil {
			height = most
		}
		l.maps, l.panel = area.Top(height)
		if showForm {
			l.form, l.maps = l.maps.Left(formWidth)
		}
	}
	return l
}

// mapRows returns the number of rows in a map.
func (p painter) mapRows() int {
	d := p.Frame.Dims()
	if p.view.Stacked {
		return d.K * d.N
	}
	return d.N
}
