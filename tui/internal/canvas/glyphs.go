package canvas

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Repertoire is the characters that a terminal shows, in the cells that the canvas gives them.
type Repertoire int

// The repertoires.
const (
	AllGlyphs Repertoire = iota
	// NarrowGlyphs leaves out the characters of ambiguous East Asian width, for a terminal that gives them two cells.
	NarrowGlyphs
	// ConsoleGlyphs is what the Linux console has both in code page 437 and in the fonts of console-setup.
	ConsoleGlyphs
)

const consoleSymbols = "°±·«»π≈≤≥←↑→↓•♦■▲▼▶◀░▒█─│┌┐└┘├┤┬┴┼═║╔╗╚╝"

// eastAsianWidths also counts symbols that have an emoji form as wide, as some terminals do.
var eastAsianWidths = &runewidth.Condition{EastAsianWidth: true}

func (g Repertoire) has(r rune) bool {
	switch {
	case r < utf8.RuneSelf || g == AllGlyphs || widths.RuneWidth(r) == 2:
		return true
	case g == NarrowGlyphs:
		return unicode.IsMark(r) || eastAsianWidths.RuneWidth(r) < 2 && width.LookupRune(r).Kind() != width.EastAsianAmbiguous
	}
	// A console's font is chosen to have the letters of its user's language.
	return strings.ContainsRune(consoleSymbols, r) || unicode.IsLetter(r) && !unicode.In(r, unicode.Greek, unicode.Lm)
}

func (g Repertoire) hasAll(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return !g.has(r) })
}

// lookalikes are pairs of glyphs and what may stand for any of them in one cell, the best first.
// The four strokes of the curves stay distinct, and so do the solid and the hollow marks.
var lookalikes = func() map[rune]string {
	pairs := []string{
		"─╴╶", "─-", "━", "=", "═", "~", "╌┄┈", "-^", "│┃▏▕", "│|", "║", "!", "┆┊╎", "╎:",
		"╭┌", "┌.", "╮┐", "┐.", "╰└", "└'", "╯┘", "┘'", "┏", "┌+", "┓", "┐+", "┗", "└+", "┛", "┘+", "├┤┬┴┼", "+",
		"▒", "▚", "▁▂", "_", "▃", ".", "▅▆", "■=", "▇", "█#", "■", "#", "·", "∙.",
		"●•", "•*", "◆", "♦X", "◇", "O", "○", "o", "▲", "▴^", "▼▾", "▼▾v", "▶▸", "▶▸>", "◀◂", "◀◂<", "‹", "«<", "›", "»>",
		"↑", "^", "↓", "v", "→", ">", "←", "<", "✓", "+", "≥", "⩾", "≤", "⩽", "≠", "#", "±", "~", "∞", "8", "√", "V", "‖", "║|", "°∘", "°∘o",
		"⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "^", // a plain digit would change the number before it
	}
	table := map[rune]string{}
	for i := 0; i < len(pairs); i += 2 {
		for _, r := range pairs[i] {
			table[r] = pairs[i+1]
		}
	}
	return table
}()

// inverses are the shades that reverse video makes from another glyph.
var inverses = map[string]string{"▓": "░", "█": " "}

// isSplit reports whether a glyph divides its cell into halves or quadrants.
func isSplit(r rune) bool { return strings.ContainsRune("▀▄▌▐", r) || r >= '▖' && r <= '▟' }

// isPixel reports whether a cell's colours stand for values, and so must not be changed.
func (t *Theme) isPixel(cell Cell) bool {
	r, _ := utf8.DecodeRuneInString(cell.Text)
	return t.Pixels && (isSplit(r) || r == '█')
}

// standIn returns the cell with a glyph that the repertoire has.
func (t *Theme) standIn(cell Cell, g Repertoire) Cell {
	if g.hasAll(cell.Text) {
		return cell
	}
	r, size := utf8.DecodeRuneInString(cell.Text)
	switch inverse := inverses[cell.Text]; {
	case inverse != "":
		cell.Text, cell.Reverse = inverse, !cell.Reverse
	case isSplit(r) && t.Pixels && cell.Fore != 0:
		cell = Cell{" ", Pen{Back: t.stronger(cell.Fore, cell.Back)}}
	case g == NarrowGlyphs:
		cell.Text = g.substitute(r) + cell.Text[size:]
	default:
		cell.Text = g.substitute(r) // the console has no combining marks
	}
	return cell
}

// stronger returns the colour that is further from the ramp's zero, since a cell that
// stands for several entries shows the largest.
func (t *Theme) stronger(fore, back Color) Color {
	zero := t.Color(0).luminance()
	if back != 0 && math.Abs(back.luminance()-zero) > math.Abs(fore.luminance()-zero) {
		return back
	}
	return fore
}

// substitute returns a glyph of the repertoire for any character, in as many cells.
func (g Repertoire) substitute(r rune) string {
	if g.has(r) {
		return string(r)
	}
	if letter := g.decomposed(r); letter != "" {
		return letter
	}
	for _, other := range lookalikes[r] {
		if g.has(other) {
			return string(other)
		}
	}
	switch {
	case isSplit(r):
		return g.substitute('■')
	case r >= 0x2800 && r <= 0x28ff:
		return brailleStandIn(r)
	}
	// What remains is told by its plain form (n for ₙ) or by the first letter of its name (s for σ).
	if spelling := ToASCII(norm.NFKC.String(string(r))); spelling != "" && spelling != "?" {
		return spelling[:1]
	}
	if r >= '─' && r <= '╿' {
		return "+"
	}
	return "?"
}

// decomposed returns a letter as its base and its accents, if the repertoire has those, or else "".
func (g Repertoire) decomposed(r rune) string {
	if parts := norm.NFD.String(string(r)); unicode.IsLetter(r) && g.hasAll(parts) {
		return parts
	}
	return ""
}

// brailleStandIn returns punctuation whose ink is at the height of the dots.
func brailleStandIn(r rune) string {
	const upperDots, lowerDots = 0x1b, 0xe4
	switch upper, lower := r&upperDots != 0, r&lowerDots != 0; {
	case upper && lower:
		return ":"
	case upper:
		return "'"
	case lower:
		return "."
	}
	return " "
}

// Spell returns running text in the repertoire. Unlike a cell, it has room to name a symbol:
// σ² becomes sigma^2. Lines, blocks and marks are left to the cells, where they have stand-ins.
func (g Repertoire) Spell(text string) string {
	if g.hasAll(text) {
		return text
	}
	needsName := func(r rune) bool {
		return !g.has(r) && (r < '─' || r > '⣿') && r != '·' && g.decomposed(r) == ""
	}
	words := strings.Split(text, " ")
	for i, word := range words {
		if !strings.ContainsFunc(word, needsName) {
			continue
		}
		// A formula is spelt as a whole, but not the letters of other scripts beside it.
		var spelt, formula strings.Builder
		for _, r := range word {
			if ToASCII(string(r)) == "?" && r != '?' {
				spelt.WriteString(ToASCII(formula.String()) + string(r))
				formula.Reset()
			} else {
				formula.WriteRune(r)
			}
		}
		words[i] = spelt.String() + ToASCII(formula.String())
	}
	return strings.Join(words, " ")
}
