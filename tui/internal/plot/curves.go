package plot

import (
	"cmp"
	"math"
	"slices"

	"charm.land/lipgloss/v2"

	"rislab/tui/internal/canvas"
)

// Series is one curve. A value that is not finite is a gap.
type Series struct {
	Values []float64
	Style  lipgloss.Style
	// Label stands at the end of the part that has been reached, or of all if none has. It has been styled.
	Label string
}

// Curves are series over the same points, on linear axes. Every point counts at every
// size: a column that stands for several reaches from the lowest of them to the highest.
type Curves struct {
	Series []Series
	// Reached is the number of points up to the step shown. The later ones are grey.
	Reached int
	// Low and High are the values that the axis must hold. Any beyond its ends are left out.
	Low, High float64
	// Margin is the room at the right for the labels.
	Margin int
	// Gap, unless "", shades the space between the first series and the second, which lies below it, and is its label.
	Gap string
	// Lines draws with one character for each cell, even where the terminal has dots.
	Lines bool
	Ruler Ruler
}

// Chart is where curves were drawn.
type Chart struct {
	canvas.Rect
	axis   Axis
	points int
	raster raster
}

// column returns the column of the raster that holds a point.
func (ch Chart) column(point int) int {
	return int(math.Round(float64(point) * float64(ch.W*ch.raster.across-1) / float64(max(ch.points-1, 1))))
}

// CellOf returns the cell in which a point's value lies, or the nearest one of the chart.
func (ch Chart) CellOf(point int, value float64) (x, y int) {
	row := min(max(math.Round(ch.axis.Height(value)), 0), float64(ch.H-1))
	return ch.X + ch.column(point)/ch.raster.across, ch.Y + ch.H - 1 - int(row)
}

// PointAt returns the point under a column of the canvas.
func (ch Chart) PointAt(x int) int {
	share := float64(x-ch.X) / float64(ch.W-1)
	return int(math.Round(min(max(share, 0), 1) * float64(ch.points-1)))
}

// Extent returns the range of the finite values. Low is above high if there are none.
func Extent(values ...[]float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range slices.Concat(values...) {
		if isFinite(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	return low, high
}

// Draw draws the curves in the area, whose last row is the ruler's. It reports whether there was anything to draw, and room for it.
func (p Curves) Draw(c *canvas.Canvas, area canvas.Rect) (Chart, bool) {
	area, ruler := area.Bottom(1)
	if !isFinite(p.High-p.Low) || area.H < 2 {
		return Chart{}, false
	}
	ch := Chart{axis: NewAxis(p.Low, p.High, area.H, p.ends()), raster: cells}
	if c.HasDots() && !p.Lines {
		ch.raster = dots
	}
	labelled := ch.axis.Draw(c, area)
	if ch.Rect, _ = labelled.Right(p.Margin); ch.W < 2 {
		return Chart{}, false
	}
	for _, series := range p.Series {
		ch.points = max(ch.points, len(series.Values))
	}
	p.drawTraces(c, ch)
	p.drawLabels(c, ch, labelled)
	p.Ruler.draw(c, ruler, ch)
	return ch, true
}

// ends returns the last values of the first two series, or zeros if there are fewer.
func (p Curves) ends() (ends [2]float64) {
	if len(p.Series) < 2 {
		return ends
	}
	for i, series := range p.Series[:2] {
		if last := lastFinite(series.Values); last >= 0 {
			ends[i] = series.Values[last]
		}
	}
	return ends
}

// lastFinite returns the place of the last finite value, or −1.
func lastFinite(values []float64) int {
	last := len(values) - 1
	for last >= 0 && !isFinite(values[last]) {
		last--
	}
	return last
}

// endLabel is a label, and the cell at which its curve ends.
type endLabel struct {
	text  string
	value float64
	x, y  int
}

// drawLabels puts each label after its curve, on a row of its own. A higher value always has a higher row.
func (p Curves) drawLabels(c *canvas.Canvas, ch Chart, area canvas.Rect) {
	var labels []endLabel
	for _, series := range p.Series {
		last := lastFinite(series.Values[:min(p.Reached, len(series.Values))])
		if p.Reached == 0 {
			last = lastFinite(series.Values)
		}
		if last >= 0 && series.Label != "" {
			x, y := ch.CellOf(last, series.Values[last])
			labels = append(labels, endLabel{series.Label, series.Values[last], x, y})
		}
	}
	if p.Gap != "" && len(labels) == 2 && area.H > 2 {
		gap := endLabel{text: p.Gap, y: (labels[0].y + labels[1].y) / 2}
		labels = slices.Insert(labels, 1, gap)
	} else {
		slices.SortStableFunc(labels, func(a, b endLabel) int { return cmp.Compare(b.value, a.value) })
	}
	labels = labels[:min(len(labels), area.H)]
	left := 0
	for i, label := range labels {
		left = max(left, label.x+2)
		if i > 0 {
			labels[i].y = max(label.y, labels[i-1].y+1)
		}
	}
	for i, label := range labels {
		y := min(label.y, area.Y+area.H-(len(labels)-i))
		_, row := area.Row(y - area.Y).Left(left - 1 - area.X)
		c.Text(row, canvas.Fit(row.W, " "+label.text+" ", " "+label.text))
	}
}
