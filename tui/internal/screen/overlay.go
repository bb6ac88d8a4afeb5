package screen

import (
	"slices"

	"rislab/tui/internal/canvas"
)

// Overlay is text that covers the runs until it is closed.
type Overlay struct {
	Title  string
	Lines  []canvas.Line
	Scroll int
	// Choices are the indices of the lines that a click can choose.
	Choices []int
	// Alone is whether it hides the title too, because no scenario is open yet.
	Alone bool
}

const columnWidth = 78

func wrapOverlay(t *canvas.Theme, area canvas.Rect, lines ...canvas.Line) canvas.Wrapped {
	return t.Wrap(min(area.W-4, columnWidth-2), lines...)
}

// overlayLayout returns an overlay's box in the area, and its rows, in as many
// columns as there is room for.
func overlayLayout(t *canvas.Theme, area canvas.Rect, s Overlay) (box canvas.Rect, rows canvas.Wrapped, columns int) {
	rows, columns = wrapOverlay(t, area, s.Lines...), 1
	if len(rows) > area.H-2 {
		columns = max(1, (area.W-2)/columnWidth)
	}
	return area.Centre(columns*columnWidth+2, (len(rows)+columns-1)/columns+2), rows, columns
}

// LastScroll returns how far an overlay can scroll in a window.
func (s Overlay) LastScroll(width, height int, t *canvas.Theme) int {
	box, rows, columns := overlayLayout(t, canvas.Rect{W: width, H: height - 1}, s)
	return max(0, len(rows)-columns*(box.H-2))
}

// CentreOn scrolls so that a line is as near to the middle as it can be.
func (s *Overlay) CentreOn(line, width, height int, t *canvas.Theme) {
	above := wrapOverlay(t, canvas.Rect{W: width}, s.Lines[:line]...)
	s.Scroll = min(max(0, len(above)-(height-3)/2), s.LastScroll(width, height, t))
}

func (p painter) drawOverlay(area canvas.Rect) {
	box, rows, columns := overlayLayout(p.Theme, area, *p.Overlay)
	p.Zone(canvas.Zone{Rect: area,
		Click: func(int, int) canvas.Action { return press("esc") },
		Wheel: wheel(press("up"), press("down")),
	})
	_, behind := area.Top(min(1, box.Y)) // the title stays only if it is whole
	if p.Overlay.Alone {
		behind = area
	}
	p.Fill(behind, " ", canvas.Style{})
	inside := p.Box(box, p.Accent, canvas.Style{Bold: true}.Of(p.Overlay.Title))
	first := min(p.Overlay.Scroll, p.Overlay.LastScroll(p.W, p.H, p.Theme))
	rows = rows[first:]
	p.addChoices(area, inside, columns, first)
	for i := range columns {
		count := min(len(rows), inside.H)
		p.Rows(inside.Column(i, columns).Inset(1, 0), rows[:count])
		rows = rows[count:]
	}
	if len(rows) > 0 {
		_, more := p.TextRight(box.Inset(2, 0).Row(box.H-1), p.Accent.Of(" ▼ more: press space or ↓ "))
		p.Button(more, press("space"))
	}
}

// addChoices lets a click on any row of a choice open it. first is the overlay's first row that is shown.
func (p painter) addChoices(area, inside canvas.Rect, columns, first int) {
	row := -first
	for i, line := range p.Overlay.Lines {
		choice := slices.Index(p.Overlay.Choices, i)
		for range wrapOverlay(p.Theme, area, line) {
			if choice >= 0 && row >= 0 && row < columns*inside.H {
				p.Button(inside.Column(row/inside.H, columns).Row(row%inside.H), canvas.Action{Choice: choice + 1})
			}
			row++
		}
	}
}
