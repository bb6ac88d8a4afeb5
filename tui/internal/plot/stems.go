package plot

import (
	"math"
	"slices"

	"rislab/tui/internal/canvas"
)

// Stems are magnitudes drawn as stems, with the truth as rings. Either may be nil.
type Stems struct {
	Values, Truth []float64
	Top           float64 // the magnitude at full height
	Pen           canvas.Pen
	Cursor, Zoom  int
}

// Draw draws the stems in the area, with a mark under the cursor's.
// It returns the entry under each column of the canvas.
func (s Stems) Draw(c *canvas.Canvas, area canvas.Rect) (entryAt func(x int) int) {
	entries := window(max(len(s.Values), len(s.Truth)), s.Zoom, s.Cursor, 4)
	if area.W < 1 || area.H < 3 {
		return nil
	}
	if entries.pixels = area.W; area.W >= entries.count {
		entries.pixels -= area.W % entries.count
	}
	area, _ = area.Left(entries.pixels)
	area, marks := area.Bottom(1)
	bottom := area.Y + area.H - 1
	c.Fill(area.Row(area.H-1), "─", canvas.PenOf(c.Border))
	for x := range area.W {
		from, to := entries.span(x)
		if x != entries.pixel(from) {
			continue
		}
		height := func(values []float64) int {
			if values == nil {
				return 0
			}
			share := slices.Max(values[from:to]) / s.Top
			if !(share > 0) {
				return 0
			}
			return int(math.Round(min(share, 1) * float64(area.H-1)))
		}
		value, truth := height(s.Values), height(s.Truth)
		if s.Values != nil {
			c.Fill(canvas.Rect{X: area.X + x, Y: bottom - value + 1, W: 1, H: value}, "│", s.Pen)
			if value > 0 {
				c.Put(area.X+x, bottom-value, "●", s.Pen)
			}
		} else if truth > 0 {
			c.Fill(canvas.Rect{X: area.X + x, Y: bottom - truth, W: 1, H: truth + 1}, "│", canvas.PenOf(c.Dim))
		}
		switch {
		case truth > 0 && truth == value:
			c.Put(area.X+x, bottom-truth, "#", canvas.PenOf(c.Good.Bold(true)))
		case s.Truth != nil && slices.Max(s.Truth[from:to]) > 0.01*s.Top:
			c.Put(area.X+x, bottom-truth, "○", canvas.Pen{Bold: true})
		}
	}
	c.Put(marks.X+entries.pixel(s.Cursor), marks.Y, "▲", canvas.PenOf(c.Cursor))
	return func(x int) int {
		from, _ := entries.span(min(max(x-area.X, 0), area.W-1))
		return from
	}
}
