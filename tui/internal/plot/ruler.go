package plot

import (
	"strconv"

	"rislab/tui/internal/canvas"
)

// Ruler labels the horizontal axis of curves, whose points come in cycles: the iterations.
type Ruler struct {
	First int // the number of the first cycle
	// Phases has an item for each point of a cycle: the name of the phase that leads to it.
	Phases []string
	// NamesPhases asks for those names in place of the cycles' numbers, if there is room.
	NamesPhases bool
}

func (r Ruler) draw(c *canvas.Canvas, row canvas.Rect, ch Chart) {
	if r.NamesPhases && r.drawPhases(c, row, ch) {
		return
	}
	_, free := row.Left(ch.X + ch.W - row.X)
	group := max(len(r.Phases), 1)
	cycles, every := ch.points/group, 1
	for i := 0; every*ch.W < cycles*(len(strconv.Itoa(r.First+cycles))+3); i++ {
		every = every * []int{4, 5, 4}[i%3] / 2 // 1, 2, 5, 10 …
	}
	for cycle := range cycles {
		if number := r.First + cycle; number%every == 0 {
			text := strconv.Itoa(number)
			x, _ := ch.CellOf((cycle+1)*group-1, 0)
			if at := (canvas.Rect{X: x - len(text)/2, Y: row.Y, W: len(text), H: 1}); at.X+at.W <= row.X+row.W {
				c.Text(at, c.Dim.Render(text))
				_, free = row.Left(at.X + at.W + 1 - row.X)
			}
		}
	}
	c.TextRight(free, c.Dim.Render(canvas.Fit(min(free.W, row.X+row.W-ch.X-ch.W-1), "iteration", "iter.", "")))
}

// drawPhases writes each phase's name, or else its first letter, under its part of the curves. It reports whether there was room.
func (r Ruler) drawPhases(c *canvas.Canvas, row canvas.Rect, ch Chart) bool {
	room := ch.W / max(ch.points-1, 1)
	if room < 2 {
		return false
	}
	phase := func(point int) string { return r.Phases[point%len(r.Phases)] }
	for start, end := 0, 1; end < ch.points; end++ {
		if end+1 < ch.points && phase(end+1) == phase(end) {
			continue
		}
		left, _ := ch.CellOf(start, 0)
		right, _ := ch.CellOf(end, 0)
		name := []rune(phase(end))
		if len(name) > room {
			name = name[:1]
		}
		c.TextCentre(canvas.Rect{X: left + 1, Y: row.Y, W: right - left, H: 1}, c.Dim.Render(string(name)))
		start = end
	}
	return true
}
