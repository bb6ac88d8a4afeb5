package handout

import (
	"fmt"
	"html"
	"image"
	"image/color"
	"strings"
	"unicode/utf8"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/export"
)

// svgRows returns each row of a screen as SVG of its own, so that a step can replace only those that it changes.
func svgRows(c *canvas.Canvas) []string {
	rows := make([]string, c.H)
	for y := range rows {
		rows[y] = rowShapes(c, y) + rowText(c, y)
	}
	return rows
}

// paths collects rectangles by colour.
type paths struct {
	order []color.RGBA
	parts map[color.RGBA][]image.Rectangle
}

// add joins a rectangle to one of its colour that it continues, if there is one.
func (p *paths) add(fill color.RGBA, r image.Rectangle) {
	parts, known := p.parts[fill]
	if !known {
		p.order = append(p.order, fill)
	}
	for i, part := range parts {
		if part.Max.X == r.Min.X && part.Min.Y == r.Min.Y && part.Max.Y == r.Max.Y {
			parts[i].Max.X = r.Max.X
			return
		}
	}
	p.parts[fill] = append(parts, r)
}

func (p *paths) String() string {
	var out strings.Builder
	for _, fill := range p.order {
		fmt.Fprintf(&out, `<path fill="%s" d="`, canvas.Hex(fill))
		var at image.Point
		for _, r := range p.parts[fill] {
			// Moves are relative, so that like patterns are like text, which compresses.
			fmt.Fprintf(&out, "m%d %dh%dv%dh-%[3]dz", r.Min.X-at.X, r.Min.Y-at.Y, r.Dx(), r.Dy())
			at = r.Min
		}
		out.WriteString(`"/>`)
	}
	return out.String()
}

func rowShapes(c *canvas.Canvas, y int) string {
	areas, lines := &paths{parts: map[color.RGBA][]image.Rectangle{}}, &paths{parts: map[color.RGBA][]image.Rectangle{}}
	_, paper := c.RGB(canvas.Pen{})
	for x := range c.W {
		cell, corner := c.At(x, y), image.Pt(x*export.CellWidth, 0)
		fore, back := c.RGB(cell.Pen)
		background := image.Rect(0, 0, export.CellWidth, export.CellHeight)
		shape, share := export.ShapeOf(cell.Text)
		if back != paper {
			areas.add(back, background.Add(corner))
		}
		for _, part := range shape {
			lines.add(canvas.Mix(fore, back, share), part.Add(corner))
		}
	}
	return areas.String() + lines.String()
}

// rowText sets each run of like characters to its length in cells, so that the grid holds in any font.
func rowText(c *canvas.Canvas, y int) string {
	isText := func(x int) bool {
		text := c.At(x, y).Text
		shape, _ := export.ShapeOf(text)
		return shape == nil && text != " " && text != ""
	}
	// A character that may come from another font, at another width, stands alone.
	isASCII := func(x int) bool { text := c.At(x, y).Text; return len(text) == 1 && text[0] < utf8.RuneSelf }
	var out strings.Builder
	for x := 0; x < c.W; x++ {
		if !isText(x) {
			continue
		}
		first, start := c.At(x, y), x
		text := first.Text
		for isASCII(start) && isASCII(x+1) && c.At(x+1, y).Pen == first.Pen && (isText(x+1) || isText(x+2) && isASCII(x+2) && c.At(x+2, y).Pen == first.Pen) {
			x++
			text += c.At(x, y).Text
		}
		fore, _ := c.RGB(first.Pen)
		fmt.Fprintf(&out, `<text x="%d" y="%d" fill="%s"`, start*export.CellWidth, export.Baseline, canvas.Hex(fore))
		if x > start {
			fmt.Fprintf(&out, ` textLength="%d"`, (x-start+1)*export.CellWidth)
		}
		if first.Bold {
			out.WriteString(` font-weight="bold"`)
		}
		out.WriteString(">" + html.EscapeString(text) + "</text>")
	}
	return out.String()
}
