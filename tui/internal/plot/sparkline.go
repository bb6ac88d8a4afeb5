package plot

import "rislab/tui/internal/canvas"

// Sparkline draws values from 0 up as bars on one row, a cell each.
func Sparkline(c *canvas.Canvas, row canvas.Rect, values []float64, style canvas.Style) {
	bars, top := []rune("▁▂▃▄▅▆▇█"), 0.0
	if c.ASCII {
		bars = []rune("_.-~^")
	}
	for _, v := range values {
		if isFinite(v) {
			top = max(top, v)
		}
	}
	for x, v := range values[:min(len(values), row.W)] {
		height := 0
		if v > 0 && isFinite(v) {
			height = int(v/top*float64(len(bars)-1) + 0.5)
		}
		c.Put(row.X+x, row.Y, string(bars[height]), style)
	}
}
