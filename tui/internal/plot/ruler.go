package plot

import "rislab/tui/internal/canvas"

// drawRuler labels a horizontal axis at its ends and middle, and marks the cursor's
// column. A label that the mark would spoil is left out.
func drawRuler(c *canvas.Canvas, row canvas.Rect, first, name, last string, cursor int) {
	free := 0
	for i, text := range []string{first, name, last} {
		width := c.Width(canvas.Plain(text))
		at := i * (row.W - width) / 2
		if at >= free && (cursor < at || cursor >= at+width) && (i != 1 || at+width < row.W-len(last)) {
			_, rest := row.Left(at)
			c.Text(rest, c.Dim.Of(text))
			free = at + width + 1
		}
	}
	if cursor >= 0 && cursor < row.W {
		c.Put(row.X+cursor, row.Y, "▲", c.Cursor)
	}
}
