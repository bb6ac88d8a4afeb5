// Package canvas is a grid of styled cells. All text enters through it, so no
// control character reaches a terminal, and none but ASCII when that is asked for.
//
// Lip Gloss styles and joins strings. The screen needs more than that: curves and marks that
// overlap cell by cell, clicks that map back to what was drawn, and the same cells as an SVG.
package canvas

import (
	"slices"
	"strconv"
	"strings"
)

// Cell is one character position. Text is "" to the right of a wide character.
type Cell struct {
	Text string
	Style
}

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
		c.cells[i].Text = " "
	}
	return c
}

// At returns a cell, which is blank outside the canvas.
func (c *Canvas) At(x, y int) Cell {
	if !c.Contains(x, y) {
		return Cell{Text: " "}
	}
	return c.cells[y*c.W+x]
}

// Put draws a one-cell glyph of our own.
func (c *Canvas) Put(x, y int, glyph string, style Style) {
	if c.ASCII && glyph[0] >= 0x80 {
		glyph = (ToASCII(glyph) + " ")[:1]
	}
	c.set(x, y, Cell{glyph, style})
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
func (c *Canvas) Fill(r Rect, glyph string, style Style) {
	for y := r.Y; y < r.Y+r.H; y++ {
		for x := r.X; x < r.X+r.W; x++ {
			c.Put(x, y, glyph, style)
		}
	}
}

// Box clears r, draws a border with a title, and returns the inside.
func (c *Canvas) Box(r Rect, border Style, title ...Span) Rect {
	return c.box(r, "─│╭╮╰╯", border, title)
}

// HeavyBox is a Box that stands out even without colour.
func (c *Canvas) HeavyBox(r Rect, border Style, title ...Span) Rect {
	return c.box(r, "━┃┏┓┗┛", border, title)
}

func (c *Canvas) box(r Rect, strokes string, border Style, title Line) Rect {
	if r.W < 2 || r.H < 2 {
		return Rect{}
	}
	glyphs := strings.Split(strokes, "")
	for _, side := range []int{0, 1} {
		c.Fill(Rect{X: r.X + side*(r.W-1), Y: r.Y, W: 1, H: r.H}, glyphs[1], border)
		c.Fill(r.Inset(1, 0).Row(side*(r.H-1)), glyphs[0], border)
	}
	c.Fill(r.Inset(1, 1), " ", Style{})
	for i, corner := range glyphs[2:] {
		c.Put(r.X+i%2*(r.W-1), r.Y+i/2*(r.H-1), corner, border)
	}
	c.Text(r.Inset(1, 0), padded(title)...)
	return r.Inset(1, 1)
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

// ANSI returns the frame with its styles as escape sequences.
func (c *Canvas) ANSI() string {
	out := make([]byte, 0, 4*len(c.cells))
	for y := range c.H {
		var pen Style
		for _, cell := range c.cells[y*c.W:][:c.W] {
			if cell.Style != pen {
				pen = cell.Style
				out = pen.appendSGR(out)
			}
			out = append(out, cell.Text...)
		}
		if pen != (Style{}) {
			out = append(out, "\x1b[m"...)
		}
		if y < c.H-1 {
			out = append(out, '\n')
		}
	}
	return string(out)
}

func (s Style) appendSGR(out []byte) []byte {
	out = append(out, "\x1b[0"...)
	for _, attribute := range []struct {
		on   bool
		code string
	}{{s.Bold, ";1"}, {s.Faint, ";2"}, {s.Italic, ";3"}, {s.Reverse, ";7"}} {
		if attribute.on {
			out = append(out, attribute.code...)
		}
	}
	return append(s.Back.appendSGR(s.Fore.appendSGR(out, 30), 40), 'm')
}

func (c Color) appendSGR(out []byte, base int) []byte {
	var codes []int
	switch v := int(c & 0xffffff); {
	case c&direct != 0:
		codes = []int{base + 8, 2, v >> 16, v >> 8 & 0xff, v & 0xff}
	case c == 0:
	case v < 8:
		codes = []int{base + v}
	case v < 16:
		codes = []int{base + 52 + v}
	default:
		codes = []int{base + 8, 5, v}
	}
	for _, code := range codes {
		out = strconv.AppendInt(append(out, ';'), int64(code), 10)
	}
	return out
}
