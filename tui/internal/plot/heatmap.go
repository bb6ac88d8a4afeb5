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
	Cols    int
	Entries []Entry
}

// Blank reports whether an entry shows nothing.
func (e Entry) Blank() bool { return e.Kind == 0 && !(e.Level > 0) }

// Mark is how the entries of one kind are drawn: in the pen's colour, and as the glyph where they fill a cell.
// The zero Mark leaves them to the ramp.
type Mark struct {
	Glyph string
	Pen   canvas.Pen
}

// Heatmap is a grid and how to draw it. Every pixel, a cell or half of one, shows one entry as it is.
// Where there are more entries than pixels, those shown are a sample that keeps their proportions.
type Heatmap struct {
	Grid
	Placement
	Marks []Mark // by kind
	// Cursor, if not nil, is the row and the column to point at, from the cell left of the map and the cell under it.
	Cursor *[2]int

	sample sample
	cursor [2]int // its strip, and its row of the sample
}

// Draw draws the map at the top left of the area. Its sample follows that of the map that h drew before, so that the two can be compared.
func (h *Heatmap) Draw(c *canvas.Canvas, area canvas.Rect) {
	if h.W == 0 {
		return
	}
	rows := h.sampledRows()
	h.sample, h.cursor = summarise(h.Grid, rows, h.strips, h.sample), [2]int{-1, -1}
	if h.Cursor != nil {
		h.cursor = [2]int{h.stripOf(h.Cursor[1]), rows.pixel(h.Cursor[0])}
		tall := max(1, h.rows.pixels/h.rows.count)
		middle := h.rows.pixel(h.Cursor[0]) - tall/2
		c.Put(area.X-1, area.Y+middle/h.perCell, "▶", canvas.PenOf(c.Cursor))
		c.Put(area.X+h.cursor[0]*h.wide+h.wide/2, area.Y+h.H, "▲", canvas.PenOf(c.Cursor))
	}
	for y := range h.H {
		for x := range h.W {
			cell := h.cell(c, x, y)
			c.Put(area.X+x, area.Y+y, cell.Text, cell.Pen)
		}
	}
}

// sampledRows is the vertical axis without its enlargement.
func (h *Heatmap) sampledRows() axis {
	rows := h.rows
	rows.pixels = min(rows.pixels, rows.count)
	return rows
}

// samplePixel returns the strip and the row of the sample that a pixel of the map shows.
func (h *Heatmap) samplePixel(x, y int) [2]int {
	return [2]int{x / h.wide, y * h.sampledRows().pixels / h.rows.pixels}
}

// shown returns the place in the grid of the entry that a pixel shows. The cursor's pixel shows the cursor's entry.
func (h *Heatmap) shown(x, y int) int {
	at := h.samplePixel(x, y)
	if at == h.cursor {
		return h.Cursor[0]*h.Cols + h.Cursor[1]
	}
	return h.sample.entries[at[0]*h.sampledRows().pixels+at[1]]
}

// Entry returns the entry that a cell of the map shows, or the more notable of its two.
func (h *Heatmap) Entry(x, y int) (row, col int) {
	top := y * h.perCell
	i, other := h.shown(x, top), h.shown(x, min(top+h.perCell, h.rows.pixels)-1)
	if a, b := h.Entries[i], h.Entries[other]; b.Kind > a.Kind || b.Kind == a.Kind && b.Level > a.Level {
		i = other
	}
	return i / h.Cols, i % h.Cols
}

func (h *Heatmap) mark(e Entry) Mark {
	if int(e.Kind) < len(h.Marks) {
		return h.Marks[e.Kind]
	}
	return Mark{}
}

// color returns a pixel's colour, which is the terminal's own below the map and in an empty part of a gap.
func (h *Heatmap) color(c *canvas.Canvas, x, y int) canvas.Color {
	if y >= h.rows.pixels {
		return 0
	}
	at, e := h.samplePixel(x, y), h.Entries[h.shown(x, y)]
	switch mark := h.mark(e); {
	case mark.Glyph != "":
		return mark.Pen.Fore
	case !e.Blank() || at == h.cursor:
	case at[0] == h.cursor[0] || at[1] == h.cursor[1]:
		return c.Guide
	case h.strips[at[0]].gap:
		return 0
	case h.hasGaps:
		return c.Stripe
	}
	return c.Color(float64(e.Level))
}

func (h *Heatmap) cell(c *canvas.Canvas, x, y int) canvas.Cell {
	i := h.shown(x, y*h.perCell)
	mark := h.mark(h.Entries[i])
	if h.perCell == 1 {
		switch {
		case mark.Glyph != "":
			return canvas.Cell{Text: mark.Glyph, Pen: mark.Pen}
		case h.Entries[i].Blank() && h.strips[x/h.wide].gap:
			return canvas.Cell{Text: " "}
		}
		return c.Shade(float64(h.Entries[i].Level))
	}
	top, bottom := h.color(c, x, 2*y), h.color(c, x, 2*y+1)
	switch {
	case top == 0 && bottom != 0:
		return canvas.Cell{Text: "▄", Pen: canvas.Pen{Fore: bottom}}
	case top != bottom || x == h.W-1 && top != 0: // spaces that end a row would be erased, and lose their colour in a copy of the screen
		return canvas.Cell{Text: "▀", Pen: canvas.Pen{Fore: top, Back: bottom}}
	case mark.Glyph != "" && h.startsEntry(x, y):
		return canvas.Cell{Text: mark.Glyph, Pen: canvas.Pen{Fore: c.Color(0), Back: top, Bold: true}}
	}
	return canvas.Cell{Text: " ", Pen: canvas.Pen{Back: top}}
}

// startsEntry reports whether a cell is the first that one enlarged entry fills.
func (h *Heatmap) startsEntry(x, y int) bool {
	i := h.shown(x, 2*y)
	return x%h.wide == 0 && h.shown(x, 2*y+1) == i && (y == 0 || h.shown(x, 2*y-2) != i)
}

// Legend returns so many cells of the ramp between two labels.
func Legend(t *canvas.Theme, low, high string, cells int, level func(share float64) float64) string {
	line := t.Dim.Render(low + " ")
	for i := range cells {
		line += t.Shade(level(float64(i) / float64(cells-1))).String()
	}
	return line + t.Dim.Render(" "+high)
}
