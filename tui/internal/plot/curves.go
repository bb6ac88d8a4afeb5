package plot

import (
	"math"
	"slices"
	"strings"

	"rislab/tui/internal/canvas"
)

// Series is one curve. A value that is not finite is a gap.
type Series struct {
	Values []float64
	Style  canvas.Style
	Stroke int // which of the strokes tells it apart without colour
	// Held is how many of the last values only repeat the one on which the series ended. They are dotted.
	Held  int
	Marks []PointMark // where they share a column, the last is drawn
}

// PointMark is a glyph on a curve.
type PointMark struct {
	Point int
	Glyph string
}

// Curves are series over the same points.
type Curves struct {
	Series []Series
	Cursor int  // the point shown; later ones are drawn faint. Negative for none.
	Ahead  bool // whether all the points are still to come, and so faint
	Scale  Scale
	// Best, unless nil, is the value that LogBelowBest measures from. It may lie outside the points shown.
	Best *float64
	// Apart are two values that should fall on different rows, if the scale can see to that.
	Apart [2]float64
	// Braille draws dots at twice the width and four times the height of the lines' resolution.
	Braille bool
	// Points come in cycles of Group. Where several cycles share a column, it
	// shows the highest end of a cycle, or the lowest if Dips is set.
	Group int
	Dips  bool
	// Name labels the horizontal axis, on which the first cycle has the number First.
	Name  string
	First int
}

// Chart is where curves were drawn.
type Chart struct {
	canvas.Rect
	// OnlyEnds is whether there was room only for the ends of the cycles.
	OnlyEnds bool
	columns  columns
	marked   map[int]int // the point whose mark stands in a column
}

// PointAt returns the point under a column of the canvas.
func (ch Chart) PointAt(x int) int {
	x = min(max(x-ch.X, 0), ch.W-1)
	if point, ok := ch.marked[x]; ok {
		return point
	}
	_, to := ch.columns.points(x)
	return to - 1
}

// Note writes the first of the lines that finds room clear of the curves in the
// lowest so many rows, as low and as far right as it can.
func (ch Chart) Note(c *canvas.Canvas, rows int, lines ...canvas.Line) {
	for _, line := range lines {
		width := c.Width(line...)
		for y := ch.Y + ch.H - 1; y >= ch.Y+max(0, ch.H-rows); y-- {
			for x, free := ch.X+ch.W-1, 1; x >= ch.X; x-- {
				if free++; !strings.Contains(" ┊:", c.At(x, y).Text) {
					free = 0
				}
				if free == width+2 {
					c.Text(canvas.Rect{X: x + 1, Y: y, W: width, H: 1}, line...)
					return
				}
			}
		}
	}
}

// Draw draws the curves and their labels in the area, with the horizontal labels on
// the ruler row. It reports whether there was anything to draw, and room for it.
func (p Curves) Draw(c *canvas.Canvas, area canvas.Rect, ruler int) (Chart, bool) {
	low, high, points := p.extent()
	if !isFinite(high-low) || area.H < 2 {
		return Chart{}, false
	}
	scale := p.Scale.fit(low, high, area.H, p.Apart)
	if p.Scale == LogBelowBest && p.Best != nil && high-low > 1e-6*(*p.Best-low) && *p.Best-high > (high-low)/100 {
		scale = farBelow(low, high, *p.Best, area.H, p.Apart)
	}
	labels := scale.labels()
	gutter, area := area.Left(len(slices.MaxFunc(labels, func(a, b string) int { return len(a) - len(b) })) + 1)
	if area.W < 2 {
		return Chart{}, false
	}
	for y, label := range labels {
		tick := "┤"
		if label == "" {
			tick = "│"
		}
		c.TextRight(gutter.Row(y), c.Dim.Of(label), c.Border.Of(tick))
	}
	chart := Chart{Rect: area, columns: newColumns(points, max(p.Group, 1), area.W), marked: map[int]int{}}
	chart.OnlyEnds = points > area.W && chart.columns.onlyEnds
	d := drawing{Curves: p, Chart: chart, canvas: c, scale: scale, cursor: -1}
	if p.Cursor >= 0 {
		d.Cursor = min(p.Cursor, points-1)
		d.cursor = chart.columns.column(d.Cursor)
		c.Fill(canvas.Rect{X: area.X + d.cursor, Y: area.Y, W: 1, H: area.H}, "┊", canvas.Style{Fore: c.Cursor.Fore})
	}
	for i := range p.Series {
		if p.Braille && !c.ASCII {
			d.drawBraille(i)
		} else {
			d.drawLine(i)
		}
	}
	d.drawMarks()
	d.drawDots()
	d.drawRuler(canvas.Rect{X: gutter.X, Y: ruler, W: gutter.W + area.W, H: 1}, points)
	return chart, true
}

// extent returns the range of the finite values, and the number of points.
func (p Curves) extent() (low, high float64, points int) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, series := range p.Series {
		points = max(points, len(series.Values))
		for _, v := range series.Values {
			if isFinite(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	return low, high, points
}
