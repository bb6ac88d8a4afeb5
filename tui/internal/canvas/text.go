package canvas

import (
	"strings"
	"unicode"

	"charm.land/lipgloss/v2"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
	"github.com/mattn/go-runewidth"
)

// widths counts ambiguous characters as narrow whatever this process's locale, as the renderer does.
var widths = &runewidth.Condition{}

// IsJoiner reports whether r is the zero-width joiner or non-joiner, with which Persian, the Indic scripts and emoji are spelt.
func IsJoiner(r rune) bool { return unicode.Is(unicode.Join_Control, r) }

// onlyShapes reports whether r changes the look of its neighbours, and has none of its own.
func onlyShapes(r rune) bool {
	const lightestSkin, darkestSkin = 0x1f3fb, 0x1f3ff
	return IsJoiner(r) || unicode.Is(unicode.Variation_Selector, r) || r >= lightestSkin && r <= darkestSkin
}

// unshaped leaves out the characters that only shape others, since terminals disagree on the width of the result.
func unshaped(text string) string {
	return strings.Map(func(r rune) rune {
		if onlyShapes(r) {
			return -1
		}
		return r
	}, text)
}

// Printable returns text with every control character replaced, but for line ends and joiners.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t':
			return ' '
		case r != '\n' && !unicode.IsGraphic(r) && !IsJoiner(r):
			return '?'
		}
		return r
	}, text)
}

// spell returns text as this terminal can show it, so that Lip Gloss measures what will be drawn.
func (t *Theme) spell(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return text
	}
	text = t.Glyphs.Spell(unshaped(Printable(text)))
	if t.ASCII {
		return ToASCII(text)
	}
	takesAccent := false
	return strings.Map(func(r rune) rune {
		if takesAccent && r >= 0x300 && r < 0x370 {
			return r
		}
		width := widths.RuneWidth(r)
		// Terminals disagree on the width of marks, and of flags and the other emoji that are not wide by themselves.
		if r != '\n' && (width == 0 || r > 0xffff && width != 2 || unicode.IsMark(r) || ansi.StringWidth("a"+string(r)+"a") != width+2) {
			r, width = '?', 1
		}
		takesAccent = width == 1
		return r
	}, text)
}

// Fit returns the first text that fits the width, or else the last.
func Fit(width int, texts ...string) string {
	for _, text := range texts {
		if lipgloss.Width(text) <= width {
			return text
		}
	}
	return texts[len(texts)-1]
}

// While text is wrapped, some characters give way to twins at which it does not break.
// Lip Gloss would break SM-SBL, -23.1 and --set at the hyphen, and part a number from its unit.
var (
	toUnbroken   = strings.NewReplacer("-", "\u2011", " dB", "\u00a0dB")
	fromUnbroken = strings.NewReplacer("\u2011", "-", "\u00a0", " ")
)

// Wrap breaks styled text at spaces into rows that fit the width. A continuation keeps its line's indentation.
func Wrap(width int, text string) (rows []string) {
	for line := range strings.SplitSeq(text, "\n") {
		plain := strings.TrimRight(ansi.Strip(line), " ")
		length := ansi.StringWidth(plain)
		// Lip Gloss pads the lines of a block to one length.
		if line = ansi.Truncate(line, length, ""); length <= width || width <= 3 {
			rows = append(rows, line)
			continue
		}
		indent := len(plain) - len(strings.TrimLeft(plain, " "))
		line = ansi.TruncateLeft(line, indent, "")
		margin := strings.Repeat(" ", min(indent, width/3))
		wrapped := lipgloss.Wrap(toUnbroken.Replace(line), width-len(margin), "")
		for row := range strings.SplitSeq(fromUnbroken.Replace(wrapped), "\n") {
			rows = append(rows, margin+row)
		}
	}
	return rows
}

// Print draws a block of styled text from the top left of r, as a Lip Gloss layer. What does not fit is left out.
func (c *Canvas) Print(r Rect, block string) {
	if r.W > 0 && r.H > 0 {
		lipgloss.NewLayer(block).Draw(surface{c}, uv.Rect(r.X, r.Y, r.W, r.H))
	}
}

// Text draws one line on the first row of r, ending in an ellipsis if it is too
// long. It returns the cells that it took, and those that are left.
func (c *Canvas) Text(r Rect, line string) (used, rest Rect) {
	width := lipgloss.Width(line)
	if used, rest = r.Row(0).Left(width); width > used.W {
		line = ansi.Truncate(line, used.W, c.spell("…"))
	}
	c.Print(used, line)
	return used, rest
}

// TextRight is Text against the right edge.
func (c *Canvas) TextRight(r Rect, line string) (rest, used Rect) {
	rest, used = r.Row(0).Right(lipgloss.Width(line))
	c.Text(used, line)
	return rest, used
}

// TextCentre is Text in the middle of the row.
func (c *Canvas) TextCentre(r Rect, line string) {
	c.Text(r.Row(0).Centre(lipgloss.Width(line), 1), line)
}

// Rows draws wrapped text from the top of r, and marks the end if some is left out.
func (c *Canvas) Rows(r Rect, rows []string) {
	for i, row := range rows[:min(len(rows), r.H)] {
		if i == r.H-1 && len(rows) > r.H {
			row += c.spell(" …")
		}
		c.Text(r.Row(i), row)
	}
}

// Paragraphs wraps the text and draws it.
func (c *Canvas) Paragraphs(r Rect, text string) { c.Rows(r, Wrap(r.W, text)) }

// surface lets Lip Gloss draw on a canvas.
type surface struct{ canvas *Canvas }

func (s surface) Bounds() uv.Rectangle      { return uv.Rect(0, 0, s.canvas.W, s.canvas.H) }
func (surface) WidthMethod() uv.WidthMethod { return ansi.GraphemeWidth }

// CellAt gives no cell, so that no stray mark is folded into one that has been drawn.
func (surface) CellAt(int, int) *uv.Cell { return nil }

// SetCell trusts no text, even though the theme's styles have made it safe.
func (s surface) SetCell(x, y int, cell *uv.Cell) {
	if cell == nil {
		s.canvas.set(x, y, blank)
		return
	}
	pen := parsedPen(cell.Style)
	if strings.ContainsFunc(cell.Content, unicode.IsControl) || cell.Content == "" || x+cell.Width > s.canvas.W {
		s.canvas.Put(x, y, "?", pen)
		return
	}
	s.canvas.Put(x, y, cell.Content, pen)
	if cell.Width == 2 && !s.canvas.ASCII {
		s.canvas.set(x+1, y, Cell{"", pen})
	}
}
