// Package canvas is the grid of cells on which a frame is put together. Text comes as strings that Lip Gloss has
// styled and laid out. Maps and plots are drawn cell by cell. No control character of either reaches a terminal.
package canvas

import (
	"slices"
	"strings"
)

// Cell is one character position. Text is "" to the right of a wide character.
type Cell struct {
	Text string
	Pen
}

var blank = Cell{Text: " "}

// Action is what a click or a turn of the wheel asks for.
type Action struct {
	Key     string // press this key
	Command string // run this command
	Field   string // select this parameter first
	Top     int    // and keep this row, from 1, at the top of the list
	Pane    int    // make this pane, from 1, the active one first
	Choice  int    // open this line, from 1, of a list
}

// Zone is an area that answers the mouse. Either function may be nil.
type Zone struct {
	Rect
	Click func(x, y int) Action
	Wheel func(x, y, direction int) Action // direction is +1 for up
}

// Canvas is one frame.
type Canvas struct {
	Rect
	*Theme
	Unread bool // whether a lesson's page goes on below what is drawn

	cells []Cell
	zones []Zone
}

// New returns a blank canvas.
func New(w, h int, theme *Theme) *Canvas {
	c := &Canvas{Rect: Rect{0, 0, max(w, 0), max(h, 0)}, Theme: theme}
	c.cells = make([]Cell, c.W*c.H)
	for i := range c.cells {
		c.cells[i] = blank
	}
	return c
}

// At returns a cell, which is blank outside the canvas.
func (c *Canvas) At(x, y int) Cell {
	if !c.Contains(x, y) {
		return blank
	}
	return c.cells[y*c.W+x]
}

// Put draws a one-cell glyph of our own.
func (c *Canvas) Put(x, y int, glyph string, pen Pen) {
	if c.ASCII && glyph[0] >= 0x80 {
		glyph = (ToASCII(glyph) + " ")[:1]
	}
	c.set(x, y, Cell{glyph, pen})
}

func (c *Canvas) set(x, y int, cell Cell) {
	if !c.Contains(x, y) {
		return
	}
	// Half of a wide character can't stay.
	row := c.cells[y*c.W:][:c.W]
	if row[x].Text == "" && cell.Text != "" && x > 0 {
		row[x-1].Text = " "
	}
	if x+1 < c.W && row[x+1].Text == "" {
		row[x+1].Text = " "
	}
	row[x] = cell
}

// Fill draws the glyph in every cell of r.
func (c *Canvas) Fill(r Rect, glyph string, pen Pen) {
	for y := r.Y; y < r.Y+r.H; y++ {
		for x := r.X; x < r.X+r.W; x++ {
			c.Put(x, y, glyph, pen)
		}
	}
}

// Zone makes an area answer the mouse, on top of earlier zones.
func (c *Canvas) Zone(z Zone) { c.zones = append(c.zones, z) }

// Button makes a click on r ask for the action.
func (c *Canvas) Button(r Rect, a Action) {
	c.Zone(Zone{Rect: r, Click: func(int, int) Action { return a }})
}

// Click returns what a click on the cell asks for.
func (c *Canvas) Click(x, y int) Action {
	for _, z := range slices.Backward(c.zones) {
		if z.Click != nil && z.Contains(x, y) {
			return z.Click(x, y)
		}
	}
	return Action{}
}

// Wheel returns what a turn of the wheel over the cell asks for.
func (c *Canvas) Wheel(x, y, direction int) Action {
	for _, z := range slices.Backward(c.zones) {
		if z.Wheel != nil && z.Contains(x, y) {
			return z.Wheel(x, y, direction)
		}
	}
	return Action{}
}

// Plain returns the text alone, without trailing spaces.
func (c *Canvas) Plain() string {
	var out strings.Builder
	for row := range slices.Chunk(c.cells, max(c.W, 1)) {
		var line strings.Builder
		for _, cell := range row {
			line.WriteString(cell.Text)
		}
		out.WriteString(strings.TrimRight(line.String(), " ") + "\n")
	}
	return out.String()
}

// ANSI returns the frame with its styles as escape sequences. The blank cells that end a row are left out.
func (c *Canvas) ANSI() string {
	out := make([]byte, 0, 4*len(c.cells))
	for y := range c.H {
		row := c.cells[y*c.W:][:c.W]
		for len(row) > 0 && row[len(row)-1] == blank {
			row = row[:len(row)-1]
		}
		var pen Pen
		for _, cell := range row {
			if cell.Pen != pen {
				pen = cell.Pen
				out = pen.appendSGR(out)
			}
			out = append(out, cell.Text...)
		}
		if pen != (Pen{}) {
			out = append(out, "\x1b[m"...)
		}
		if y < c.H-1 {
			out = append(out, '\n')
		}
	}
	return string(out)
}
