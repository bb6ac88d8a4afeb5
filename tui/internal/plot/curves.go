package plot

import (
	"math"
	"slices"
	"strings"

	"github.com/guptarohit/asciigraph"

	"rislab/tui/internal/canvas"
)

// strokes tell curves apart without colour: the level, the upright, and the
// four corners. Each has a twin in ASCII.
var (
	strokes      = []string{"─│╭╮╰╯", "━┃┏┓┗┛", "═║╔╗╚╝", "╌┆╭╮╰╯"}
	asciiStrokes = []string{"-|..''", "======", "~!~~~~", "^^^^^^"}
)

func stroke(t *canvas.Theme, series int) []string {
	if t.ASCII {
		return strings.Split(asciiStrokes[series%len(strokes)], "")
	}
	return strings.Split(strokes[series%len(strokes)], "")
}

// Swatch returns a sample of a series' line.
func Swatch(t *canvas.Theme, series int) canvas.Span {
	return t.Series[series%len(t.Series)].Of(stroke(t, series)[0])
}

// Curves are series over the same points. A value that is not finite is a gap.
type Curves struct {
	Series [][]float64
	Cursor int // the point shown; later ones are drawn faint. Negative for none.
	// Ahead is whether all the points are still to come, and so faint.
	Ahead bool
	// FromZero makes the vertical axis reach down to 0.
	FromZero bool
	// Log draws ln(1 + y), which is logarithmic for large values and still has a zero.
	Log bool
	// When points share a column, it shows the highest, or the lowest if Dips is
	// set. Points come in cycles of Group, which are pooled alike so as not to alias.
	Dips  bool
	Group int
	// First, Name and Last label the horizontal axis.
	First, Name, Last string
}

// Draw draws the curves and their labels in the area, with the horizontal labels
// on the ruler row. It returns the point under each column of the canvas.
func (p Curves) Draw(c *canvas.Canvas, area canvas.Rect, ruler int) (pointAt func(x int) int) {
	low, high, points := p.extent()
	if low > high || area.H < 2 {
		return nil
	}
	labels := p.labels(low, high, area.H)
	gutter, area := area.Left(len(slices.MaxFunc(labels, func(a, b string) int { return len(a) - len(b) })) + 1)
	if area.W < 2 {
		return nil
	}
	for y, label := range labels {
		c.TextRight(gutter.Row(y), c.Dim.Of(label), c.Border.Of("┤"))
	}
	bounds, whole := p.bins(points, area.W)
	if whole && area.W >= 32 {
		p.Name += " (worst phase)"
	}
	columns := axis{count: len(bounds) - 1, pixels: area.W}
	cursor := -1
	if p.Cursor >= 0 {
		next, _ := slices.BinarySearch(bounds, min(p.Cursor, points-1)+1)
		cursor = columns.pixel(next - 1)
		c.Fill(canvas.Rect{X: area.X + cursor, Y: area.Y, W: 1, H: area.H}, "┊", canvas.Style{Fore: c.Cursor.Fore})
	}
	height := func(v float64) float64 {
		return math.Round((p.scaled(v) - low) / (high - low) * float64(area.H-1))
	}
	heights := make([][]float64, len(p.Series))
	for i, series := range p.Series {
		for x := range area.W {
			from, to := columns.span(x)
			heights[i] = append(heights[i], height(p.worst(series[min(bounds[from], len(series)):min(bounds[to], len(series))])))
		}
		p.drawLine(c, area, i, heights[i], cursor)
	}
	p.drawDots(c, area, heights, cursor, height)
	drawRuler(c, canvas.Rect{X: area.X, Y: ruler, W: area.W, H: 1}, p.First, p.Name, p.Last, cursor)
	return func(x int) int {
		_, to := columns.span(min(max(x-area.X, 0), area.W-1))
		return bounds[to] - 1
	}
}

// bins returns the bounds of the runs of points that stay together. Where there is
// room that is each point; then a cycle's last point and the rest of it; then, as whole reports, a cycle.
func (p Curves) bins(points, width int) (bounds []int, whole bool) {
	group := max(p.Group, 1)
	whole = group > 1 && points > width && 2*((points+group-1)/group) > width
	for i := range points {
		if points <= width || i%group == 0 || i%group == group-1 && !whole {
			bounds = append(bounds, i)
		}
	}
	return append(bounds, points), whole
}

// drawDots marks each series' value at the cursor, or its last if it has ended.
// A stem joins the dot to a line that shows a worse value there.
func (p Curves) drawDots(c *canvas.Canvas, area canvas.Rect, heights [][]float64, cursor int, height func(float64) float64) {
	var dots []func()
	bottom := area.Y + area.H - 1
	for i, series := range p.Series {
		point, x := min(p.Cursor, len(series)-1), cursor
		for point >= 0 && !isFinite(p.scaled(series[point])) {
			point--
		}
		for x >= 0 && !isFinite(heights[i][x]) {
			x--
		}
		if point < 0 || x < 0 {
			continue
		}
		style, dot, line := c.Series[i%len(c.Series)], int(height(series[point])), int(heights[i][x])
		c.Fill(canvas.Rect{X: area.X + x, Y: bottom - max(dot, line) + 1, W: 1, H: max(dot, line) - min(dot, line) - 1}, stroke(c.Theme, i)[1], style)
		dots = append(dots, func() { c.Put(area.X+x, bottom-dot, "●", style) })
	}
	for _, draw := range dots {
		draw()
	}
}

func (p Curves) worst(values []float64) float64 {
	worst := math.NaN()
	for _, v := range values {
		if isFinite(p.scaled(v)) && (math.IsNaN(worst) || v < worst == p.Dips) {
			worst = v
		}
	}
	return worst
}

// drawLine has asciigraph join the heights, which are whole rows. Given those,
// it has nothing to scale or resample, and its axis is one cell that is cut off.
func (p Curves) drawLine(c *canvas.Canvas, area canvas.Rect, series int, heights []float64, cursor int) {
	s := stroke(c.Theme, series)
	drawn := asciigraph.Plot(append(heights[:1:1], heights...),
		asciigraph.Height(area.H-1), asciigraph.LowerBound(0), asciigraph.UpperBound(float64(area.H-1)),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }),
		asciigraph.SeriesChars(asciigraph.CharSet{
			Horizontal: s[0], VerticalLine: s[1], ArcDownRight: s[2], ArcDownLeft: s[3], ArcUpRight: s[4], ArcUpLeft: s[5],
			StartCap: s[0], EndCap: " ",
		}))
	for y, row := range strings.Split(drawn, "\n") {
		glyphs := strings.Split(row[strings.IndexAny(row, "┤┼"):], "")[1:]
		for x, glyph := range glyphs {
			// Where straight lines coincide they take turns, so that none hides.
			if part := slices.Index(s[:2], glyph); glyph == " " || part >= 0 && (x+y)%(series+1) != series && drawnEarlier(c, area.X+x, area.Y+y, series, part) {
				continue
			}
			style := c.Series[series%len(c.Series)]
			style.Faint = (p.Ahead || x > cursor && cursor >= 0) && !c.Contrast
			c.Put(area.X+x, area.Y+y, glyph, style)
		}
	}
}

// drawnEarlier reports whether a cell holds that part of the stroke of a series before this one.
func drawnEarlier(c *canvas.Canvas, x, y, series, part int) bool {
	for earlier := range series {
		if c.At(x, y).Text == stroke(c.Theme, earlier)[part] {
			return true
		}
	}
	return false
}
