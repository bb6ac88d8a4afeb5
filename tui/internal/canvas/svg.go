package canvas

import (
	"fmt"
	"html"
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// The size of a cell in an SVG picture.
const cellWidth, cellHeight = 9, 18

// hex returns the colour as #rrggbb, or the fallback for the terminal's default.
func (c Color) hex(fallback string) string {
	switch {
	case c&direct != 0:
		return fmt.Sprintf("#%06x", uint32(c&0xffffff))
	case c&indexed != 0:
		r, g, b, _ := ansi.IndexedColor(c & 0xff).RGBA()
		return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
	}
	return fallback
}

// SVG returns the frame as a picture. Every glyph has a place of its own, so
// the grid holds in any monospaced font.
func (c *Canvas) SVG() string {
	paper, ink := "#101014", "#e4e4e8"
	if c.Light {
		paper, ink = "#ffffff", "#16161a"
	}
	var blocks, text strings.Builder
	block := func(x, y, height int, color string) {
		fmt.Fprintf(&blocks, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`+"\n", x*cellWidth, y*cellHeight, cellWidth, height, color)
	}
	for i, cell := range c.cells {
		x, y := i%c.W, i/c.W
		fore, back := cell.Fore.hex(ink), cell.Back.hex(paper)
		if cell.Reverse {
			fore, back = back, fore
		}
		if back != paper {
			block(x, y, cellHeight, back)
		}
		switch cell.Text {
		case "", " ":
		case "▀":
			block(x, y, cellHeight/2, fore)
		case "▄":
			block(x, y, cellHeight, fore)
			block(x, y, cellHeight/2, back)
		case "█":
			block(x, y, cellHeight, fore)
		default:
			fmt.Fprintf(&text, `<text x="%d" y="%d" fill="%s"%s>%s</text>`+"\n", x*cellWidth, y*cellHeight+14, fore, cell.svgAttributes(), html.EscapeString(cell.Text))
		}
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="-8 -8 %[1]d %[2]d" width="%[1]d" height="%[2]d">
<rect x="-8" y="-8" width="%[1]d" height="%[2]d" rx="6" fill="%[3]s"/>
<g shape-rendering="crispEdges">
%[4]s</g>
<g font-family="'DejaVu Sans Mono',Menlo,Consolas,monospace" font-size="15.3">
%[5]s</g>
</svg>
`, c.W*cellWidth+16, c.H*cellHeight+16, paper, &blocks, &text)
}

func (s Pen) svgAttributes() (attributes string) {
	if s.Bold {
		attributes += ` font-weight="bold"`
	}
	if s.Italic {
		attributes += ` font-style="italic"`
	}
	if s.Faint {
		attributes += ` opacity=".55"`
	}
	return attributes
}
