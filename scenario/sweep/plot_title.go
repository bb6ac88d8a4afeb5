package sweep

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/bidi"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

const mostTitleLines = 4

// mathsFont has the signs that the plots' own font, Liberation Serif, lacks.
var mathsFont = sync.OnceValue(func() *opentype.Font {
	parsed, err := opentype.Parse(dejavusans.TTF)
	if err != nil {
		panic(err) // the tests draw with it
	}
	return parsed
})

// faceFor returns the face that can draw r: the usual one, or else the maths font.
// Text is only set from left to right, and fpdf takes only characters of 16 bits.
func faceFor(usual font.Face, r rune) (face font.Face, ok bool) {
	if class, _ := bidi.LookupRune(r); r > 0xffff || class.Class() == bidi.R || class.Class() == bidi.AL {
		return usual, false
	}
	has := func(f *opentype.Font) bool {
		glyph, err := f.GlyphIndex(nil, r)
		return err == nil && glyph != 0
	}
	if has(usual.Face) {
		return usual, true
	}
	return font.Face{Font: font.Font{Typeface: "DejaVu", Variant: "Sans", Size: usual.Font.Size}, Face: mathsFont()}, has(mathsFont())
}

// textRun is text in one face, or one combining mark.
type textRun struct {
	face font.Face
	text string
	mark bool
}

// textRuns splits text by the face that draws it, with U+FFFD for what none can.
func textRuns(usual font.Face, text string) (runs []textRun, width vg.Length) {
	for _, r := range text {
		face, ok := faceFor(usual, r)
		if !ok {
			r = unicode.ReplacementChar
			face, _ = faceFor(usual, r)
		}
		if last, mark := len(runs)-1, unicode.Is(unicode.Mn, r); last < 0 || mark || runs[last].mark || runs[last].face != face {
			runs = append(runs, textRun{face: face, mark: mark})
		}
		runs[len(runs)-1].text += string(r)
	}
	for _, run := range runs {
		width += run.face.Width(run.text)
	}
	return runs, width
}

// textWidth returns the width of a line with the characters of both fonts.
func textWidth(line string, size vg.Length) vg.Length {
	_, width := textRuns(font.DefaultCache.Lookup(plot.DefaultFont, size), line)
	return width
}

// withMaths draws each character in a font that has it. An SVG needs none of
// this, because its viewer chooses the fonts.
type withMaths struct{ vg.CanvasWriterTo }

func (c withMaths) FillString(face font.Face, at vg.Point, text string) {
	runs, width := textRuns(face, text)
	// Mostly titles have such characters, and gonum has centred them by the usual font's widths.
	at.X -= (width - face.Width(text)) / 2
	var letter vg.Rectangle // the ink of the last one drawn
	for _, run := range runs {
		ink, place := run.lastInk(at), at
		if run.mark && letter.Size().X > 0 {
			// The fonts place a mark for a small letter, and the tilde of H̃ would miss.
			place.X += (letter.Min.X + letter.Max.X - ink.Min.X - ink.Max.X) / 2
			if ink.Min.Y > at.Y+face.Font.Size/3 {
				place.Y += max(0, letter.Max.Y+face.Font.Size/16-ink.Min.Y)
			}
		} else {
			letter = ink
		}
		c.CanvasWriterTo.FillString(run.face, place, run.text)
		at.X += run.face.Width(run.text)
	}
}

// lastInk returns the bounds of the run's last glyph, when the run is drawn at the point.
func (run textRun) lastInk(at vg.Point) vg.Rectangle {
	r, _ := utf8.DecodeLastRuneInString(run.text)
	face := run.face.FontFace(vg.Inch.Points())
	defer func() { _ = face.Close() }()
	bounds, advance, _ := face.GlyphBounds(r)
	points := func(v fixed.Int26_6) vg.Length { return vg.Length(v) / 64 }
	start := at.X + run.face.Width(run.text) - points(advance)
	return vg.Rectangle{
		Min: vg.Point{X: start + points(bounds.Min.X), Y: at.Y - points(bounds.Max.Y)},
		Max: vg.Point{X: start + points(bounds.Max.X), Y: at.Y - points(bounds.Min.Y)},
	}
}

// drawableText returns a user's title or label as the plots show it, and says what they lose of it.
func drawableText(text, what string) (drawn string, warnings []string) {
	face := font.DefaultCache.Lookup(plot.DefaultFont, titleSize)
	var controls, missing []rune
	note := func(list *[]rune, r rune) {
		if len(*list) < 8 && !slices.Contains(*list, r) {
			*list = append(*list, r)
		}
	}
	drawn = strings.Map(func(r rune) rune {
		switch {
		case r == '\n':
		case r == '\t' || r == '\r':
			return ' '
		case !unicode.IsGraphic(r):
			note(&controls, r)
			return -1
		default:
			if _, ok := faceFor(face, r); !ok {
				note(&missing, r)
			}
		}
		return r
	}, norm.NFC.String(text))
	if controls != nil {
		warnings = append(warnings, fmt.Sprintf("The %s's control characters %U are left out of the plots. In TOML, a backslash stays as it is only between 'single quotes'.", what, controls))
	}
	if missing != nil {
		warnings = append(warnings, fmt.Sprintf("The PNG and PDF can't draw some characters of the %s, such as %q, and show a mark in their place. The SVG keeps them: use it, or change the %[1]s.", what, string(missing)))
	}
	return drawn, warnings
}

// drawnTitle returns the title as the plots show it, and says what they lose of it.
func (d Definition) drawnTitle() (drawn string, warnings []string) {
	title, warnings := drawableText(d.Title, "title")
	lines := foldLines(font.DefaultCache.Lookup(plot.DefaultFont, titleSize), strings.TrimSpace(title), innerWidth, mostTitleLines)
	if len(lines) > mostTitleLines {
		lines = lines[:mostTitleLines]
		warnings = append(warnings, fmt.Sprintf("The title is cut after %d lines: shorten it.", mostTitleLines))
	}
	return strings.Join(lines, "\n"), warnings
}

// foldLines breaks lines at spaces where it can. It stops once there are too many.
func foldLines(face font.Face, text string, room vg.Length, most int) (lines []string) {
	for rest := []rune(text); len(rest) > 0 && len(lines) <= most; {
		end, space := 0, 0
		for ; end < len(rest) && rest[end] != '\n'; end++ {
			if rest[end] == ' ' {
				space = end
			}
			// Combining marks have no width, so the count needs a limit too.
			if _, width := textRuns(face, string(rest[:end+1])); width > room || end > int(room) {
				if space > 0 {
					end = space
				}
				break
			}
		}
		lines, rest = append(lines, string(rest[:end])), rest[end:]
		if len(rest) > 0 && (rest[0] == ' ' || rest[0] == '\n') {
			rest = rest[1:]
		}
	}
	return lines
}
