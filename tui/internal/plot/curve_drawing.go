package plot

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/guptarohit/asciigraph"

	"rislab/tui/internal/canvas"
)

// strokes tell curves apart without colour: the level, the upright, and the
// four corners. Each has a twin in ASCII.
var (
	strokes      = []string{"─│╭╮╰╯", "━┃┏┓┗┛", "═║╔╗╚╝", "╌┆╭╮╰╯"}
	asciiStrokes = []string{"-|++++", "======", "~!~~~~", "^^^^^^"}
)

func stroke(t *canvas.Theme, number int) []string {
	if t.ASCII {
		return strings.Split(asciiStrokes[number%len(strokes)], "")
	}
	return strings.Split(strokes[number%len(strokes)], "")
}

// Swatch returns a sample of a stroke.
func Swatch(t *canvas.Theme, number int) string { return stroke(t, number)[0] }

// drawing is curves whose axes have been laid out.
type drawing struct {
	Curves
	Chart
	canvas *canvas.Canvas
	scale  vertical
	cursor int // its column, or −1
}

// value returns what a series shows in a column.
func (d drawing) value(s Series, x int) float64 {
	return d.columns.shown(s.Values, x, d.Cursor, d.Dips)
}

// y returns the row of the canvas on which a finite value falls.
func (d drawing) y(v float64) int { return d.Y + d.H - 1 - d.scale.row(v) }

// style returns a series' style in a column, which is faint after the cursor.
func (d drawing) style(s Series, x int) canvas.Style {
	style := s.Style
	style.Faint = (d.Ahead || x > d.cursor && d.cursor >= 0) && !d.canvas.Contrast
	return style
}

// held reports whether the series had ended before a column.
func (s Series) held(c columns, x int) bool {
	from, _ := c.points(x)
	return from >= len(s.Values)-s.Held
}

// drawLine has asciigraph join the rows of a series. Given whole rows, it has
// nothing to scale or resample, and its axis is one cell that is cut off.
func (d drawing) drawLine(i int) {
	series, rows := d.Series[i], make([]float64, d.W)
	for x := range rows {
		rows[x] = math.NaN()
		if v := d.value(series, x); isFinite(v) {
			rows[x] = float64(d.scale.row(v))
		}
	}
	s := stroke(d.canvas.Theme, series.Stroke)
	drawn := asciigraph.Plot(append(rows[:1:1], rows...),
		asciigraph.Height(d.H-1), asciigraph.LowerBound(0), asciigraph.UpperBound(float64(d.H-1)),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }),
		asciigraph.SeriesChars(asciigraph.CharSet{
			Horizontal: s[0], VerticalLine: s[1], ArcDownRight: s[2], ArcDownLeft: s[3], ArcUpRight: s[4], ArcUpLeft: s[5],
			StartCap: s[0], EndCap: " ",
		}))
	for y, row := range strings.Split(drawn, "\n") {
		for x, glyph := range strings.Split(row[strings.IndexAny(row, "┤┼"):], "")[1:] {
			part := slices.Index(s[:2], glyph)
			// Where straight lines coincide they take turns, so that none hides.
			if glyph == " " || part >= 0 && (x+y)%(i+1) != i && d.drawnEarlier(d.X+x, d.Y+y, i, part) {
				continue
			}
			if part == 0 && series.held(d.columns, x) {
				glyph = heldGlyph
			}
			d.canvas.Put(d.X+x, d.Y+y, glyph, d.style(series, x))
		}
	}
}

const heldGlyph = "·"

// drawnEarlier reports whether a cell holds that part of the stroke of a series before the i-th.
func (d drawing) drawnEarlier(x, y, i, part int) bool {
	text := d.canvas.At(x, y).Text
	return slices.ContainsFunc(d.Series[:i], func(s Series) bool {
		return text == stroke(d.canvas.Theme, s.Stroke)[part] || part == 0 && (text == heldGlyph || text == canvas.ToASCII(heldGlyph))
	})
}

// drawBraille joins the middles of a series' points by straight lines of dots.
func (d drawing) drawBraille(i int) {
	series, dots := d.Series[i], Dots{Canvas: d.canvas, Area: d.Rect}
	fine := newColumns(d.columns.bounds[len(d.columns.bounds)-1], d.columns.group, 2*d.W)
	var previous *Point
	for x := range 2 * d.W {
		if from, _ := fine.points(x); fine.column(from) != x {
			continue
		}
		v := fine.shown(series.Values, x, d.Cursor, d.Dips)
		if !isFinite(v) {
			previous = nil
			continue
		}
		height := min(max(d.scale.height(v), -0.49), float64(d.H)-0.51)
		point, every := Point{(float64(x) + 0.5) / float64(2*d.W), 1 - (height+0.5)/float64(d.H)}, 1
		if previous == nil {
			previous = &point
		}
		if series.held(fine, x) {
			every = 2 * d.W // only its start
		}
		dots.Line(*previous, point, every, "", d.style(series, x/2))
		previous = &point
	}
}

// drawMarks puts each mark on its curve, in the first column of its point, which the dot then leaves free if there are two.
func (d drawing) drawMarks() {
	for _, series := range d.Series {
		for _, mark := range series.Marks {
			x := d.columns.column(mark.Point)
			for x > 0 && d.shows(x-1, mark.Point) {
				x--
			}
			v := d.value(series, x)
			if x == d.cursor && x > 0 {
				x--
			}
			if isFinite(v) {
				d.canvas.Put(d.X+x, d.y(v), mark.Glyph, d.style(series, x))
				d.marked[x] = mark.Point
			}
		}
	}
}

func (d drawing) shows(x, point int) bool {
	from, to := d.columns.points(x)
	return point >= from && point < to
}

// drawDots marks each series' value at the cursor.
func (d drawing) drawDots() {
	for _, series := range d.Series {
		if d.cursor >= 0 && d.Cursor < len(series.Values) && isFinite(series.Values[d.Cursor]) {
			d.canvas.Put(d.X+d.cursor, d.y(series.Values[d.Cursor]), "●", series.Style)
		}
	}
}

// drawRuler names the horizontal axis, and numbers the cursor's cycle and the ends of round ones.
func (d drawing) drawRuler(row canvas.Rect, points int) {
	c, group := d.canvas, d.columns.group
	var taken []canvas.Rect
	label := func(x int, text canvas.Span) {
		width := c.Width(text)
		at := canvas.Rect{X: max(row.X, min(x-width/2, row.X+row.W-width)), Y: row.Y, W: min(width, row.W), H: 1}
		if !slices.ContainsFunc(taken, func(r canvas.Rect) bool { return at.X <= r.X+r.W && r.X <= at.X+at.W }) {
			c.Text(at, text)
			taken = append(taken, at)
		}
	}
	label(row.X, c.Dim.Of(d.Name))
	if d.cursor >= 0 {
		label(d.X+d.cursor, c.Cursor.Of(strconv.Itoa(d.First+d.Cursor/group)))
	}
	cycles, every := points/group, 1
	for i := 0; every*d.W < cycles*(len(strconv.Itoa(d.First+cycles))+2); i++ {
		every = every * []int{4, 5, 4}[i%3] / 2
	}
	for cycle := cycles - 1; cycle >= 0; cycle-- {
		if number := d.First + cycle; number%every == 0 && (d.cursor < 0 || cycle != d.Cursor/group) {
			label(d.X+d.columns.column((cycle+1)*group-1), c.Dim.Of(strconv.Itoa(number)))
		}
	}
}
