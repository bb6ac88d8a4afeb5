// Package plot draws heatmaps, curves and stems on a canvas.
package plot

import (
	"math"
	"strconv"

	"rislab/tui/internal/canvas"
)

// Heatmap is a matrix of values. Where several entries share a cell, the largest
// is shown, so that no lone entry vanishes.
type Heatmap struct {
	Rows, Cols int
	Value      func(row, col int) float64
	// Level maps a value to the ramp, from 0 to 1. It must not decrease.
	Level func(value float64) float64
	// Glyph, if set, draws a value instead of the ramp.
	Glyph func(value float64) canvas.Cell

	CursorRow, CursorCol int // a negative row is no row
	// Zoom is how many times the window around the cursor has been halved.
	Zoom int
	// RowName names the vertical axis, and RowLabel one of its rows.
	RowName  string
	RowLabel func(row int) string
}

// axis maps the visible entries to pixels: cells, or half cells.
type axis struct{ first, count, pixels int }

// window returns the entries that a zoom leaves visible. It moves in quarters
// of itself, so that the cursor stays near the middle and the map mostly still.
func window(size, zoom, cursor, least int) axis {
	count := max(min(size, least), (size+1<<zoom-1)>>zoom)
	stride := max(1, count/4)
	return axis{first: min(max(0, (cursor-count/2+stride/2)/stride*stride), size-count), count: count}
}

// span returns the entries that a pixel shows.
func (a axis) span(pixel int) (from, to int) {
	from = a.first + pixel*a.count/a.pixels
	return from, max(from+1, a.first+(pixel+1)*a.count/a.pixels)
}

// pixel returns the last pixel that shows an entry.
func (a axis) pixel(entry int) int { return ((entry-a.first+1)*a.pixels - 1) / a.count }

func (a axis) shows(pixel, entry int) bool {
	from, to := a.span(pixel)
	return entry >= from && entry < to
}

// Placement is where a heatmap was drawn.
type Placement struct {
	canvas.Rect
	rows, cols axis
	perCell    int // pixels in the height of a cell
}

// Pooled reports whether entries had to share pixels.
func (p Placement) Pooled() bool { return p.rows.pixels < p.rows.count || p.cols.pixels < p.cols.count }

// Entry returns the largest entry under a cell of the map.
func (h Heatmap) Entry(p Placement, x, y int) (row, col int) {
	top, _ := p.rows.span((y - p.Y) * p.perCell)
	_, bottom := p.rows.span(min((y-p.Y+1)*p.perCell, p.rows.pixels) - 1)
	left, right := p.cols.span(x - p.X)
	row, col = top, left
	for r := top; r < bottom; r++ {
		for c := left; c < right; c++ {
			if h.Value(r, c) > h.Value(row, col) {
				row, col = r, c
			}
		}
	}
	return row, col
}

// place fits the window into the area, by whole multiples where it is enlarged.
func (h Heatmap) place(area canvas.Rect, perCell int) Placement {
	p := Placement{rows: window(h.Rows, h.Zoom, h.CursorRow, 4), cols: window(h.Cols, h.Zoom, h.CursorCol, 4), perCell: perCell}
	p.cols.pixels, p.rows.pixels = area.W, area.H*perCell
	if area.W >= p.cols.count {
		p.cols.pixels -= area.W % p.cols.count
	}
	if area.H >= p.rows.count {
		p.perCell, p.rows.pixels = 1, area.H-area.H%p.rows.count
	} else {
		p.rows.pixels = min(p.rows.pixels, p.rows.count)
	}
	p.Rect = area.Centre(p.cols.pixels, (p.rows.pixels+p.perCell-1)/p.perCell)
	return p
}

// Draw draws the map in the area. The row labels may take the cell to the left
// of the area, and the column labels go on the ruler row.
func (h Heatmap) Draw(c *canvas.Canvas, area canvas.Rect, ruler int) Placement {
	spare := area.W - h.Cols
	if spare < 1 {
		spare = max(1, area.W/6) // columns must share cells anyway
	}
	_, area = area.Left(min(len(h.RowLabel(h.Rows-1)), spare))
	if area.W < 1 || area.H < 1 {
		return Placement{}
	}
	perCell := 1
	if c.Pixels && h.Glyph == nil {
		perCell = 2
	}
	p := h.place(area, perCell)
	for y := range p.H {
		for x := range p.W {
			cell := h.cell(c, p, x, y)
			c.Put(p.X+x, p.Y+y, cell.Text, cell.Style)
		}
	}
	h.drawAxes(c, p, ruler)
	return p
}

// pool returns the largest value under a pixel.
func (h Heatmap) pool(p Placement, x, y int) float64 {
	top, bottom := p.rows.span(y)
	left, right := p.cols.span(x)
	largest := math.Inf(-1)
	for col := left; col < right; col++ {
		for row := top; row < bottom; row++ {
			if v := h.Value(row, col); v > largest {
				largest = v
			}
		}
	}
	return largest
}

func (h Heatmap) cell(c *canvas.Canvas, p Placement, x, y int) canvas.Cell {
	onCursor := func(y int) bool { return p.cols.shows(x, h.CursorCol) && p.rows.shows(y, h.CursorRow) }
	if p.perCell == 2 {
		if onCursor(2*y) || 2*y+1 < p.rows.pixels && onCursor(2*y+1) {
			larger := max(h.pool(p, x, 2*y), h.pool(p, x, min(2*y+1, p.rows.pixels-1)))
			return canvas.Cell{Text: h.cursorGlyph(c), Style: canvas.Style{Fore: c.Cursor.Fore, Back: c.Color(h.Level(larger))}}
		}
		color := func(y int) canvas.Color {
			if y >= p.rows.pixels {
				return 0
			}
			return c.Color(h.Level(h.pool(p, x, y)))
		}
		top, bottom := color(2*y), color(2*y+1)
		if top == bottom {
			return canvas.Cell{Text: " ", Style: canvas.Style{Back: top}}
		}
		return canvas.Cell{Text: "▀", Style: canvas.Style{Fore: top, Back: bottom}}
	}
	var cell canvas.Cell
	if h.Glyph != nil {
		cell = h.Glyph(h.pool(p, x, y))
	} else {
		cell = c.Shade(h.Level(h.pool(p, x, y)))
	}
	switch {
	case !onCursor(y):
	case h.Glyph != nil:
		cell = canvas.Cell{Text: h.Glyph(h.Value(h.CursorRow, h.CursorCol)).Text, Style: canvas.Style{Fore: c.Cursor.Fore, Reverse: true}}
	case !c.Pixels:
		cell = canvas.Cell{Text: h.cursorGlyph(c), Style: c.Cursor}
	default:
		cell.Text, cell.Fore, cell.Bold = bracket(h.cursorGlyph(c), x > 0 && p.cols.shows(x-1, h.CursorCol), x+1 < p.W && p.cols.shows(x+1, h.CursorCol)), c.Cursor.Fore, true
	}
	return cell
}

// bracket returns the part of the cursor in a cell, given whether it goes on to each side.
func bracket(alone string, left, right bool) string {
	switch {
	case left && right:
		return " "
	case left:
		return "]"
	case right:
		return "["
	}
	return alone
}

// cursorGlyph is solid on an entry that the scale shows, and hollow on one below it.
func (h Heatmap) cursorGlyph(c *canvas.Canvas) string {
	solid, hollow := "◆", "◇"
	if c.ASCII {
		solid, hollow = "X", "O" // the shades include * and +
	}
	if h.Level(h.Value(h.CursorRow, h.CursorCol)) > 0 {
		return solid
	}
	return hollow
}

// drawAxes labels the ends of each axis, and marks the cursor on both.
func (h Heatmap) drawAxes(c *canvas.Canvas, p Placement, ruler int) {
	label := func(y int, span canvas.Span) {
		c.TextRight(canvas.Rect{X: p.X - c.Width(span), Y: y, W: c.Width(span), H: 1}, span)
	}
	marked := -1
	if h.CursorRow >= 0 {
		marked = p.rows.pixel(h.CursorRow) / p.perCell
	}
	var named string // without a RowName, rows that share a label form a group, which is named once
	for y := range p.H {
		row, _ := p.rows.span(y * p.perCell)
		switch {
		case y == marked:
			label(p.Y+y, c.Cursor.Of("▸"))
		case h.RowName == "":
			if h.RowLabel(row) != named {
				named = h.RowLabel(row)
				label(p.Y+y, c.Dim.Of(named))
			}
		case y == 0:
			label(p.Y+y, c.Dim.Of(h.RowLabel(row)))
		case y == p.H-1:
			label(p.Y+y, c.Dim.Of(h.RowLabel(p.rows.first+p.rows.count-1)))
		case y == p.H/2:
			label(p.Y+y, c.Dim.Of(h.RowName))
		}
	}
	drawRuler(c, canvas.Rect{X: p.X, Y: ruler, W: p.W, H: 1}, strconv.Itoa(p.cols.first+1), "m", strconv.Itoa(p.cols.first+p.cols.count), p.cols.pixel(h.CursorCol))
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
