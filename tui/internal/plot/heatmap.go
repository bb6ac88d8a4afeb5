// Package plot draws heatmaps, curves and stems on a canvas.
package plot

import (
	"rislab/tui/internal/canvas"
)

// Entry is what a heatmap shows in one place.
type Entry struct {
	Level float32 // on the ramp, from 0 to 1
	// Kind picks a mark. A summary keeps the share of each kind, and sees to the highest kinds first.
	Kind uint8
}

// Grid is a matrix of entries, row by row.
type Grid struct {
	Rows, Cols int
	Entries    []Entry
}

// Blank reports whether an entry shows nothing.
func (e Entry) Blank() bool { return e.Kind == 0 && !(e.Level > 0) }

// Mark is how the entries of one kind are drawn: in the style's colour, and as the glyph where they fill a cell.
// The zero Mark leaves them to the ramp.
type Mark struct {
	Glyph string
	Style canvas.Style
}

// Heatmap is a grid and how to draw it. Every pixel, a cell or half of one, shows one entry as it is.
// Where there are more entries than pixels, those shown are a sample that keeps their proportions.
type Heatmap struct {
	Grid
	Marks []Mark // by kind
	// Occupied, if set, says which columns to keep when there is no room for all.
	Occupied []bool
	// Like, if it has the same shape, is a map whose sample this one follows, so that the two can be compared.
	Like Placement

	CursorRow, CursorCol int // a negative row is no row
	// Zoom is how many times the window around the cursor has been halved.
	Zoom int
	// RowName names the vertical axis, and RowLabel one of its rows.
	RowName  string
	RowLabel func(row int) string
}

// Draw draws the map and its row labels in the area. The labels may also take the cell to the left of it.
func (h Heatmap) Draw(c *canvas.Canvas, area canvas.Rect) Placement {
	p := h.place(area, c.Pixels)
	if p.W < 1 || p.H < 1 {
		return Placement{}
	}
	h.choose(&p)
	for y := range p.H {
		for x := range p.W {
			cell := h.cell(c, p, x, y)
			c.Put(p.X+x, p.Y+y, cell.Text, cell.Style)
		}
	}
	h.drawCursor(c, p)
	h.drawRowLabels(c, p, area.X-1)
	return p
}

// Entry returns the entry that a cell of the canvas shows, or the more notable of its two.
func (h Heatmap) Entry(p Placement, x, y int) (row, col int) {
	top := (y - p.Y) * p.perCell
	i, other := p.shown(x-p.X, top), p.shown(x-p.X, min(top+p.perCell, p.rows.pixels)-1)
	if a, b := h.Entries[i], h.Entries[other]; b.Kind > a.Kind || b.Kind == a.Kind && b.Level > a.Level {
		i = other
	}
	return i / h.Cols, i % h.Cols
}

func (h Heatmap) mark(e Entry) Mark {
	if int(e.Kind) < len(h.Marks) {
		return h.Marks[e.Kind]
	}
	return Mark{}
}

func (h Heatmap) color(c *canvas.Canvas, e Entry) canvas.Color {
	if mark := h.mark(e); mark.Glyph != "" {
		return mark.Style.Fore
	}
	return c.Color(float64(e.Level))
}

func (h Heatmap) cell(c *canvas.Canvas, p Placement, x, y int) canvas.Cell {
	e := h.Entries[p.shown(x, y*p.perCell)]
	if p.perCell == 2 {
		top, bottom := h.color(c, e), canvas.Color(0)
		if 2*y+1 < p.rows.pixels {
			bottom = h.color(c, h.Entries[p.shown(x, 2*y+1)])
		}
		if top == bottom {
			return canvas.Cell{Text: " ", Style: canvas.Style{Back: top}}
		}
		return canvas.Cell{Text: "▀", Style: canvas.Style{Fore: top, Back: bottom}}
	}
	mark := h.mark(e)
	switch {
	case mark.Glyph == "":
		return c.Shade(float64(e.Level))
	case !c.Pixels:
		return canvas.Cell{Text: mark.Glyph, Style: mark.Style}
	case x > 0 && p.shown(x-1, y) == p.shown(x, y) || y > 0 && p.shown(x, y-1) == p.shown(x, y):
		mark.Glyph = " " // an enlarged entry has one glyph
	}
	return canvas.Cell{Text: mark.Glyph, Style: canvas.Style{Fore: c.Color(0), Back: mark.Style.Fore, Bold: true}}
}

// drawCursor points at the cursor's entry from the cells beside it, or else from above and below.
// It takes only cells that still show their own values afterwards.
func (h Heatmap) drawCursor(c *canvas.Canvas, p Placement) {
	if h.CursorRow < 0 {
		return
	}
	left, right := p.cols.firstPixel(p.cursor), p.cols.pixel(p.cursor)
	y := p.cursorY(h.CursorRow)
	free := func(x, y int) bool { return p.Contains(p.X+x, p.Y+y) && c.At(p.X+x, p.Y+y).Text == " " }
	point := func(x, y int, glyph string) {
		style := c.Cursor
		if style.Back = c.At(p.X+x, p.Y+y).Back; !free(x, y) && c.Pixels {
			style.Back = c.Color(0)
		}
		c.Put(p.X+x, p.Y+y, glyph, style)
	}
	sides := [2]string{"[", "]"}
	if p.perCell == 2 {
		sides = [2][2]string{{"⌈", "⌉"}, {"⌊", "⌋"}}[p.rows.pixel(h.CursorRow)%2] // for the upper and the lower half
	}
	pointed, arrows := 0, [2]string{"↓", "↑"}
	if c.ASCII {
		arrows = [2]string{"v", "^"}
	}
	for i, x := range [2]int{left - 1, right + 1} {
		// A neighbour that is two cells wide still shows its value in the other one.
		if free(x, y) || right > left && p.Contains(p.X+x, p.Y+y) {
			point(x, y, sides[i])
			pointed++
		}
	}
	for i, y := range [2]int{p.rows.firstPixel(h.CursorRow)/p.perCell - 1, p.rows.pixel(h.CursorRow)/p.perCell + 1} {
		if pointed < 2 && free(right, y) {
			point(right, y, arrows[i])
		}
	}
}

// drawRowLabels labels the ends of the vertical axis and marks the cursor's row, from column left on.
func (h Heatmap) drawRowLabels(c *canvas.Canvas, p Placement, left int) {
	label := func(y int, span canvas.Span) {
		if width := c.Width(span); p.X-width >= left {
			c.Text(canvas.Rect{X: p.X - width, Y: p.Y + y, W: width, H: 1}, span)
		}
	}
	var named string // without a RowName, rows that share a label form a group, which is named once
	for y := range p.H {
		row, _ := p.rows.span(y * p.perCell)
		switch {
		case h.CursorRow >= 0 && y == p.cursorY(h.CursorRow):
			label(y, c.Cursor.Of("▸"))
		case h.RowName == "":
			if h.RowLabel(row) != named {
				named = h.RowLabel(row)
				label(y, c.Dim.Of(named))
			}
		case y == 0:
			label(y, c.Dim.Of(h.RowLabel(row)))
		case y == p.H-1:
			label(y, c.Dim.Of(h.RowLabel(p.rows.first+p.rows.count-1)))
		case y == p.H/2:
			label(y, c.Dim.Of(h.RowName))
		}
	}
}

// Legend returns the ramp between two labels.
func Legend(t *canvas.Theme, low, high string, level func(share float64) float64) canvas.Line {
	const cells = 9
	line := canvas.Line{t.Dim.Of(low + " ")}
	for i := range cells {
		cell := t.Shade(level(float64(i) / (cells - 1)))
		line = append(line, cell.Of(cell.Text))
	}
	return append(line, t.Dim.Of(" "+high))
}
