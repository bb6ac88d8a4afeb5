package screen

import (
	"image"
	"strings"

	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"

	"rislab/tui/internal/canvas"
)

// The font's letters are 7 pixels wide, and use 12 rows from the second on.
const letterWidth, letterHeight = 7, 12

// quadrants are the block characters by their lit corners: 1 and 2 above, 4 and 8 below.
var quadrants = strings.Split(" ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█", "")

// typeSize is a pixel's size in halves of a cell.
type typeSize struct{ across, down int }

// drawJoin shows the line that joins the class in the largest type that fits, and under it as plain text.
func (p *painter) drawJoin(area canvas.Rect) {
	inside := p.heading("join", area, "To join the class, type")
	large, plain := inside.Bottom(1)
	sizes := []typeSize{{4, 2}, {2, 1}, {1, 1}}
	if p.ASCII || p.Glyphs != canvas.AllGlyphs {
		sizes = []typeSize{{4, 2}, {2, 2}} // only whole cells
	}
	for _, size := range sizes {
		if lines := foldWords(p.Join, 2*large.W/(letterWidth*size.across)); lines != nil && len(lines)*letterHeight*size.down/2 <= large.H {
			large = large.Centre(large.W, len(lines)*letterHeight*size.down/2)
			for i, line := range lines {
				p.drawLarge(large.Band(i, len(lines)), line, size)
			}
			p.TextCentre(plain, p.Bold.Render(p.Join))
			return
		}
	}
	p.drawCentred(inside, p.Bold.Render(p.Join))
}

// foldWords breaks ASCII text into lines at its spaces. It returns nil if a word is longer than a line.
func foldWords(text string, width int) (lines []string) {
	for _, word := range strings.Fields(text) {
		switch last := len(lines) - 1; {
		case len(word) > width || canvas.ToASCII(word) != word:
			return nil
		case last >= 0 && len(lines[last])+1+len(word) <= width:
			lines[last] += " " + word
		default:
			lines = append(lines, word)
		}
	}
	return lines
}

func (p *painter) drawLarge(area canvas.Rect, line string, size typeSize) {
	lit := func(x, y int) bool {
		if x/letterWidth >= len(line) {
			return false
		}
		face := basicfont.Face7x13
		box, mask, corner, _, _ := face.Glyph(fixed.P(0, face.Ascent), rune(line[x/letterWidth]))
		pixel := image.Pt(x%letterWidth, y+1)
		_, _, _, alpha := mask.At(corner.X+pixel.X-box.Min.X, corner.Y+pixel.Y-box.Min.Y).RGBA()
		return pixel.In(box) && alpha > 0
	}
	area = area.Centre((len(line)*letterWidth*size.across+1)/2, area.H)
	for i := range area.W * area.H {
		x, y, corners := i%area.W, i/area.W, 0
		for corner := range 4 {
			if lit((2*x+corner%2)/size.across, (2*y+corner/2)/size.down) {
				corners |= 1 << corner
			}
		}
		p.Put(area.X+x, area.Y+y, quadrants[corners], canvas.Pen{})
	}
}
