package plot

import (
	"math"
	"slices"
	"strings"

	"github.com/guptarohit/asciigraph"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/spell"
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
	// Log draws ln(1 + y), which is logarithmic for large values and still has a zero.
	Log bool
	// When points share a column, it shows the highest, or the lowest if Dips is
	// set. Then Group points always stay together, so that a cycle does not alias.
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
	group := 1
	if points > area.W {
		group = max(p.Group, 1)
		if group > 1 && area.W >= 32 {
			p.Name += " (worst phase)"
		}
	}
	columns := axis{count: (points + group - 1) / group, pixels: area.W}
	cursor := -1
	if p.Cursor >= 0 {
		cursor = columns.pixel(min(p.Cursor, points-1) / group)
		c.Fill(canvas.Rect{X: area.X + cursor, Y: area.Y, W: 1, H: area.H}, "┊", canvas.Style{Fore: c.Cursor.Fore})
	}
	height := func(v float64) float64 {
		return math.Round((p.scaled(v) - low) / (high - low) * float64(area.H-1))
	}
	for i, series := range p.Series {
		heights := make([]float64, area.W)
		for x := range heights {
			from, to := columns.span(x)
			heights[x] = height(p.worst(series[min(from*group, len(series)):min(to*group, len(series))]))
		}
		p.drawLine(c, area, i, heights, cursor)
	}
	for i, series := range p.Series {
		if p.Cursor >= 0 && p.Cursor < len(series) && isFinite(p.scaled(series[p.Cursor])) {
			c.Put(area.X+cursor, area.Y+area.H-1-int(height(series[p.Cursor])), "●", c.Series[i%len(c.Series)])
		}
	}
	drawRuler(c, canvas.Rect{X: area.X, Y: ruler, W: area.W, H: 1}, p.First, p.Name, p.Last, cursor)
	return func(x int) int {
		_, to := columns.span(min(max(x-area.X, 0), area.W-1))
		return min(to*group, points) - 1
	}
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func (p Curves) scaled(v float64) float64 {
	if p.Log {
		return math.Log1p(v)
	}
	return v
}

// extent returns the range of the scaled values, never of zero length, and the number of points.
func (p Curves) extent() (low, high float64, points int) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, series := range p.Series {
		points = max(points, len(series))
		for _, v := range series {
			if v = p.scaled(v); isFinite(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	if low <= high && high-low <= 1e-9*max(math.Abs(high), 1e-3) {
		high = low + max(1, 1e-6*math.Abs(low))
	}
	return low, high, points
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

// labels returns a label for each row, from the top, with just enough digits to
// tell neighbours apart.
func (p Curves) labels(low, high float64, rows int) []string {
	labels := make([]string, rows)
	for digits := 2; digits <= 16; digits++ {
		values := make([]float64, rows)
		for y := range values {
			values[y] = high - (high-low)*float64(y)/float64(rows-1)
			if p.Log {
				values[y] = math.Expm1(values[y])
			}
		}
		scale := max(math.Abs(values[0]), math.Abs(values[rows-1]))
		for y, v := range values {
			if p.Log {
				scale = max(math.Abs(v), 1)
			}
			labels[y] = spell.Digits(v, scale, digits)
		}
		// One digit more than it takes to differ, or equal steps would look unequal.
		if len(slices.Compact(slices.Clone(labels))) == rows && (p.Log || (high-low)/float64(rows-1) >= 3*math.Pow(10, math.Floor(math.Log10(scale))+1-float64(digits))) {
			break
		}
	}
	return labels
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
			// Where level lines coincide they take turns, so that neither hides.
			if glyph == " " || series > 0 && glyph == s[0] && x%2 == 0 && c.At(area.X+x, area.Y+y).Text == stroke(c.Theme, series-1)[0] {
				continue
			}
			style := c.Series[series%len(c.Series)]
			style.Faint = (p.Ahead || x > cursor && cursor >= 0) && !c.Contrast
			c.Put(area.X+x, area.Y+y, glyph, style)
		}
	}
}
