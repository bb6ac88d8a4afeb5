package screen

import (
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

// layout is where the parts go. A part that is left out has no width. It
// depends on the window, the sizes and the panes, and not on which maps are shown.
type layout struct {
	form, upper, strip, lower canvas.Rect
	users                     arrangement
}

// arrangement is how the users' maps share a pane.
type arrangement struct {
	all    bool
	across int // if each user has a map with a label, how many stand side by side
}

const (
	mapChrome     = 3  // two borders and the key
	narrowestPane = 19 // 16 columns, their labels and the borders
	lowestMaps    = 11 // 16 rows in half cells
	lowestCurves  = 6
)

// layOut divides the area. The form may have a place outside it already.
func (p painter) layOut(area, form canvas.Rect) layout {
	l := layout{form: form, users: p.users}
	panes, formWidth := 1+len(p.Frame.Runs), 20
	rows, cols := p.mapRows(), p.Frame.Dims().M
	if area.W >= 110 || p.Page != nil {
		formWidth = 28
	}
	// A lesson, and a picture, need the room more than a form that nobody is using.
	showForm := p.Form.Editing || (area.W-formWidth)/panes >= narrowestPane && p.Page == nil && (!p.upper.Picture || area.W >= 110)
	if showForm = showForm && form.W == 0; showForm && area.W >= 110 {
		l.form, area = area.Left(formWidth)
		showForm = false
	}
	stack := func(height int) {
		var rest canvas.Rect
		l.upper, rest = area.Top(min(height, area.H-1))
		if l.strip, rest = rest.Top(1); rest.H > 0 {
			l.lower = rest
		}
		if showForm {
			l.form, l.upper = l.upper.Left(formWidth)
		}
	}
	most := (area.H - 1) * 65 / 100
	across, tiled := p.tiles((area.W-when(showForm, formWidth))/panes-2, area.H-1-max(lowestCurves, area.H/4))
	switch paneWidth := max(narrowestPane, cols+3); {
	case area.H < lowestMaps+1+lowestCurves && p.display.PreferLower:
		if l.lower = area; showForm {
			l.form, l.lower = area.Left(formWidth)
		}
	case area.H < lowestMaps+1+lowestCurves:
		stack(area.H)
	case across > 0:
		l.users = arrangement{true, across}
		stack(tiled)
	case p.upper.Picture:
		stack(most)
	case !p.Pixels && p.Page != nil && !p.display.PreferLower && area.W < 50 && rows+mapChrome > most:
		// A page is about these maps, so the curves get only what they leave.
		if stack(area.H); area.H >= rows+3+lowestCurves {
			stack(min(rows+mapChrome, area.H-1-lowestCurves))
		}
	case !p.Pixels && rows+mapChrome > most && rows+3 <= area.H && panes*paneWidth+22 <= area.W:
		// A glyph needs a whole cell, so the maps take the full height.
		area, l.strip = area.Bottom(1)
		if l.upper, l.lower = area.Left(max(panes*paneWidth, min(panes*(narrowestPane+1), area.W-formWidth), area.W*2/3)); showForm {
			l.form, l.lower = p.formAboveCurves(l.lower)
		}
	case !p.Pixels && !p.display.PreferLower && rows+mapChrome > most && rows+3+lowestCurves <= area.H:
		stack(rows + 2)
	case p.Pixels && rows+mapChrome > most:
		stack(min(most, max((rows+1)/2+mapChrome, lowestMaps)))
	default:
		// Enlarged entries stay about square: a cell is twice as high as wide.
		scale := max(1, min((most-mapChrome)/rows, (area.W/panes-4)/cols/2))
		stack(min(most, max(rows*scale+mapChrome, lowestMaps)))
	}
	return l
}

// tiles returns how many users' maps must stand side by side for all to fit, whole, into a pane's width
// and a height, and the height that they take. It returns 0 if they do not fit or are not wanted.
func (p painter) tiles(width, height int) (across, taken int) {
	d, wanted := p.Frame.Dims(), p.display.Users == engine.AllUsers || p.display.Users == engine.UsersThatFit && p.Page == nil
	if !wanted || d.K == 1 || p.display.Zoom > 0 || p.upper.Picture {
		return 0, 0
	}
	heights := []int{d.N}
	if p.Pixels {
		heights = append(heights, (d.N+1)/2)
	}
	for across = 1; across <= d.K && across*max(d.M+2, 14) <= width; across++ {
		for _, rows := range heights {
			if taken = (d.K+across-1)/across*(rows+1) + mapChrome; taken <= height {
				return across, max(taken, lowestMaps)
			}
		}
	}
	return 0, 0
}

// formAboveCurves divides a narrow column: the first few parameters stay in sight, and more of them while they are edited.
func (p painter) formAboveCurves(column canvas.Rect) (form, curves canvas.Rect) {
	switch {
	case p.Form.Editing:
		return column.Bottom(lowestCurves + 1)
	case p.lower.text:
		return form, column
	}
	return column.Top(max(5, column.H/3-1))
}

// mapRows returns the number of rows in a map.
func (p painter) mapRows() int {
	d := p.Frame.Dims()
	if p.users.all {
		return d.K * d.N
	}
	return d.N
}
