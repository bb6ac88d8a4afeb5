package canvas

import (
	"slices"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"
)

// Span is text in one style.
type Span struct {
	Text  string
	Style Style
}

// Line is spans that follow one another.
type Line []Span

// Of returns the text in this style.
func (s Style) Of(text string) Span { return Span{text, s} }

// Plain returns the text in the terminal's own style.
func Plain(text string) Span { return Span{Text: text} }

// padded returns the line with a space at each end, unless it is empty.
func padded(line Line) Line {
	if len(line) == 0 {
		return nil
	}
	return slices.Concat(Line{Plain(" ")}, line, Line{Plain(" ")})
}

// widths counts ambiguous characters as narrow whatever this process's locale, as the renderer does.
var widths = &runewidth.Condition{}

// Printable returns text with every control character replaced, but for line ends.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t':
			return ' '
		case r != '\n' && !unicode.IsGraphic(r):
			return '?'
		}
		return r
	}, text)
}

// layOut returns the cells that a line takes.
func (t *Theme) layOut(line Line) []Cell {
	most := 0
	for _, span := range line {
		most += len(span.Text)
	}
	cells := make([]Cell, 0, most)
	for _, span := range line {
		if isPlain(span.Text) {
			for i := range len(span.Text) {
				cells = append(cells, Cell{span.Text[i : i+1], span.Style})
			}
			continue
		}
		text := t.Glyphs.Spell(Printable(span.Text))
		if t.ASCII {
			text = ToASCII(text)
		}
		for i, r := range text {
			glyph := text[i : i+len(string(r))]
			switch width := widths.RuneWidth(r); {
			case r == '\n':
				cells = append(cells, Cell{" ", span.Style})
			case r >= 0x300 && r < 0x370 && len(cells) > 0 && cells[len(cells)-1].Text != "":
				cells[len(cells)-1].Text += glyph
			case width == 0 || r > 0xffff || unicode.IsMark(r):
				// Terminals disagree on the width of emoji and of joined scripts.
				cells = append(cells, Cell{"?", span.Style})
			case width == 2:
				cells = append(cells, Cell{glyph, span.Style}, Cell{"", span.Style})
			default:
				cells = append(cells, Cell{glyph, span.Style})
			}
		}
	}
	return cells
}

// Width returns the number of cells that a line takes.
func (t *Theme) Width(line ...Span) (width int) {
	for _, span := range line {
		if !isPlain(span.Text) {
			return len(t.layOut(line))
		}
		width += len(span.Text)
	}
	return width
}

// isPlain reports whether text is printable ASCII, of which each byte takes a cell on every terminal.
func isPlain(text string) bool {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}

// Fit returns the first line that fits the width, or else the last.
func (t *Theme) Fit(width int, lines ...Line) Line {
	for _, line := range lines {
		if t.Width(line...) <= width {
			return line
		}
	}
	return lines[len(lines)-1]
}

// Text draws a line on the first row of r, ending in an ellipsis if it is too
// long. It returns the cells that it took, and those that are left.
func (c *Canvas) Text(r Rect, line ...Span) (used, rest Rect) {
	return c.cellsAt(r.Row(0), c.layOut(line))
}

// TextRight is Text against the right edge.
func (c *Canvas) TextRight(r Rect, line ...Span) (rest, used Rect) {
	rest, used = r.Row(0).Right(c.Width(line...))
	c.Text(used, line...)
	return rest, used
}

// TextCentre is Text in the middle of the row.
func (c *Canvas) TextCentre(r Rect, line ...Span) {
	c.Text(r.Row(0).Centre(c.Width(line...), 1), line...)
}

func (c *Canvas) cellsAt(row Rect, cells []Cell) (used, rest Rect) {
	used, rest = row.Left(len(cells))
	for i, cell := range cells[:used.W] {
		c.set(row.X+i, row.Y, cell)
	}
	if used.W > 0 && used.W < len(cells) {
		c.Put(row.X+used.W-1, row.Y, "…", cells[used.W-1].Style)
	}
	return used, rest
}

// Wrapped is text broken into rows.
type Wrapped [][]Cell

// Wrap breaks lines at spaces so that they fit the width. A continuation keeps
// its line's indentation.
func (t *Theme) Wrap(width int, lines ...Line) Wrapped {
	var rows Wrapped
	isSpace := func(c Cell) bool { return c.Text == " " }
	for _, line := range lines {
		cells := t.layOut(line)
		indent := min(max(0, slices.IndexFunc(cells, func(c Cell) bool { return !isSpace(c) })), width/3)
		for width > 3 && len(cells) > width {
			end := width
			for end > indent && !isSpace(cells[end]) {
				end--
			}
			if end == indent {
				if end = width; cells[end].Text == "" {
					end--
				}
			}
			rows = append(rows, slices.Clone(cells[:end]))
			for end < len(cells) && isSpace(cells[end]) {
				end++
			}
			// The indentation moves up to the rest, since copying the rest would take quadratic time.
			copy(cells[end-indent:], cells[:indent])
			cells = cells[end-indent:]
		}
		rows = append(rows, cells)
	}
	return rows
}

// Rows draws wrapped text from the top of r, and marks the end if some is left out.
func (c *Canvas) Rows(r Rect, rows Wrapped) {
	for i, cells := range rows[:min(len(rows), r.H)] {
		if i == r.H-1 && len(rows) > r.H {
			cells = slices.Concat(cells, c.layOut(Line{Plain(" …")}))
		}
		c.cellsAt(r.Row(i), cells)
	}
}

// Paragraphs wraps the lines and draws them.
func (c *Canvas) Paragraphs(r Rect, lines ...Line) { c.Rows(r, c.Wrap(r.W, lines...)) }

// Lines splits text at its line ends.
func Lines(text string, style Style) []Line {
	var lines []Line
	for line := range strings.SplitSeq(text, "\n") {
		lines = append(lines, Line{style.Of(line)})
	}
	return lines
}
