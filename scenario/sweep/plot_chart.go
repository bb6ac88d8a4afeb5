package sweep

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes in points.
const (
	mainHeight, shortHeight = 150, 116
	headingHeight           = 12
	gutter                  = 32 // left of the axes, so that all panels line up
	inset                   = 6  // between the frame and the outermost markers
	// mostMarkers on a curve. One with more points has some, at other places than the next curve.
	mostMarkers = 12
)

// charts returns a strip for each row of panels. The panels of a row share their vertical axis.
func (p *Plan) charts(rows [][]panel) (strips []strip) {
	letter := 'a'
	for _, row := range rows {
		var together panel
		for i := range row {
			together.series = append(together.series, row[i].series...)
			if row[i].heading = fmt.Sprintf("(%c) %s", letter, row[i].heading); len(rows) == 1 {
				row[i].heading = ""
			}
			letter++
		}
		height := vg.Length(mainHeight)
		if row[0].short {
			height = shortHeight
		}
		strips = append(strips, strip{height, func(c draw.Canvas) {
			width := (c.Size().X - gutter) / vg.Length(len(row))
			for i, n := range row {
				chart := p.newChart(together, len(row), n.short)
				chart.Add(n)
				if i > 0 {
					chart.Y.Tick.Marker, n.label = unlabelled{chart.Y.Tick.Marker}, ""
				}
				paintChart(draw.Crop(c, vg.Length(i)*width, -vg.Length(len(row)-1-i)*width-vg.Length(4*(len(row)-1-i)), 0, 0), chart, n.heading, n.label)
			}
		}})
	}
	return strips
}

// styledChart returns empty axes in the figure's sizes.
func styledChart() *plot.Plot {
	chart := plot.New()
	chart.BackgroundColor = nil
	for _, axis := range []*plot.Axis{&chart.X, &chart.Y} {
		axis.Label.TextStyle.Font.Size, axis.Tick.Label.Font.Size = textSize, textSize
		axis.Padding, axis.Tick.Length, axis.Width, axis.Tick.Width = 0, 2.5, 0.5, 0.5
	}
	return chart
}

// paintChart draws a chart whose vertical axis stands at the gutter, or further right if its numbers need that.
func paintChart(c draw.Canvas, chart *plot.Plot, heading, label string) {
	area := draw.Crop(c, 0, -2, 3, -headingHeight)
	if area.Min.X += gutter - (chart.DataCanvas(area).Min.X - area.Min.X); label != "" {
		area.Min.X = max(area.Min.X, c.Min.X+textSize+4)
	}
	chart.Draw(area)
	data := chart.DataCanvas(area)
	c.FillText(textStyle(textSize, draw.XLeft, draw.YBottom), vg.Point{X: data.Min.X, Y: data.Max.Y + 1}, heading)
	upright := textStyle(textSize, draw.XCenter, draw.YTop)
	upright.Rotation = math.Pi / 2
	c.FillText(upright, vg.Point{X: c.Min.X, Y: data.Center().Y}, label)
}

// newChart returns axes that hold the panel's curves, for a row of the given number of panels.
func (p *Plan) newChart(n panel, across int, short bool) *plot.Plot {
	chart, logarithmic := styledChart(), p.hasLogarithmicY()
	left, right, low, high := n.bounds(logarithmic)
	if n.series == nil { // every trial has failed
		left, right, low, high = 1, 1, 1, 1
	}
	room := (innerWidth - gutter) / vg.Length(across)
	switch {
	case p.byPass():
		chart.X.Label.Text, chart.X.Tick.Marker = "Passes over the data", plot.TickerFunc(decadeTicks)
	case p.byIteration():
		chart.X.Label.Text, chart.X.Tick.Marker = "Iteration", roundTicks(7)
	case len(p.Axes) == 0:
		chart.X.Tick.Marker = plot.ConstantTicks{}
	default:
		p.Axes[0].mark(&chart.X, p.Axes[0].places())
		if p.Axes[0].isDense() && p.hasLogarithmicX() {
			chart.X.Tick.Marker = plot.TickerFunc(decadeTicks)
		} else if p.Axes[0].isDense() {
			chart.X.Tick.Marker = roundTicks(7)
		}
	}
	chart.X.Label.Text = cmp.Or(n.xLabel, chart.X.Label.Text)
	setRange(&chart.X, left, right, p.hasLogarithmicX(), float64(inset/room))
	n.xLimits.apply(&chart.X)
	if n.xLimits != (limits{}) && !p.byIteration() && len(p.Axes) > 0 {
		p.Axes[0].markToLimits(&chart.X)
	}
	chart.X.Tick.Marker = spaced{chart.X.Tick.Marker, chart.X.Scale, room}
	if chart.Y.Tick.Marker = roundTicks(8); short {
		chart.Y.Tick.Marker = roundTicks(6)
	}
	if logarithmic {
		low, high = math.Pow(10, math.Floor(math.Log10(low))), math.Pow(10, math.Ceil(math.Log10(high)))
		chart.Y.Tick.Marker = plot.TickerFunc(decadeTicks)
	}
	if setRange(&chart.Y, low, high, logarithmic, 0.05); p.quantity() == "seconds" || p.quantity() == "nser" {
		setRange(&chart.Y, 0, max(high, 1e-3), false, 0.05) // which also cuts a band that reaches below
	}
	n.yLimits.apply(&chart.Y)
	return chart
}

func (p *Plan) hasLogarithmicX() bool {
	return p.byPass() || !p.byIteration() && len(p.Axes) > 0 && p.Axes[0].spansDecades()
}

func (p *Plan) hasLogarithmicY() bool { return p.quantity() == "kl" }

// setRange makes an axis hold the values, and a share more at each end.
func setRange(axis *plot.Axis, low, high float64, logarithmic bool, more float64) {
	if logarithmic {
		low, high = math.Log(low), math.Log(high)
	}
	extra := more * (high - low)
	if high-low <= 1e-9*math.Abs(high) {
		extra = max(1, math.Abs(high)/10)
	}
	if axis.Min, axis.Max = low-extra, high+extra; logarithmic {
		axis.Min, axis.Max, axis.Scale = math.Exp(axis.Min), math.Exp(axis.Max), plot.LogScale{}
	}
}

// Plot implements plot.Plotter. Bands come first and markers last, so that no curve covers another's markers.
func (n panel) Plot(c draw.Canvas, chart *plot.Plot) {
	toX, toY := chart.Transforms(&c)
	_, logarithmic := chart.Y.Scale.(plot.LogScale)
	paintGrid(c, chart)
	for _, s := range n.series {
		if !slices.ContainsFunc(s.samples, func(e sample) bool { return e.Margin > 0 }) {
			continue
		}
		var upper, lower []vg.Point
		for _, e := range s.samples {
			sides := []vg.Length{0}
			if len(s.samples) == 1 {
				sides = []vg.Length{-inset, inset} // a band without a length would not show
			}
			for _, side := range sides {
				upper = append(upper, vg.Point{X: toX(e.x) + side, Y: toY(e.Mean + e.Margin)})
				lower = append(lower, vg.Point{X: toX(e.x) + side, Y: max(c.Min.Y, toY(e.lower(logarithmic)))})
			}
		}
		slices.Reverse(lower)
		s.ink.A = 0x1c
		c.FillPolygon(s.ink, c.ClipPolygonXY(append(upper, lower...)))
	}
	marked := make([][]vg.Point, len(n.series))
	for i, s := range n.series {
		var line []vg.Point
		every := 1
		if len(s.samples) > mostMarkers {
			every = 1 + len(s.samples)/(mostMarkers/2)
		}
		for j, e := range s.samples {
			line = append(line, vg.Point{X: toX(e.x), Y: toY(e.Mean)})
			if j%every == i*every/len(n.series) && n.yLimits.hold(e.Mean) {
				marked[i] = append(marked[i], line[j])
			}
		}
		for _, part := range c.ClipLinesY(line) {
			s.paintLine(c, part...)
		}
	}
	for i, s := range n.series {
		if c.Size().X < innerWidth/2 {
			s.marker = s.marker.scaled(0.8)
		}
		s.paintMarkers(c, marked[i]...)
	}
}

// paintGrid leaves out a line that would cover an axis.
func paintGrid(c draw.Canvas, chart *plot.Plot) {
	toX, toY := chart.Transforms(&c)
	var grid vg.Path
	for _, tick := range chart.X.Tick.Marker.Ticks(chart.X.Min, chart.X.Max) {
		if x := toX(tick.Value); !tick.IsMinor() && c.ContainsX(x) && tick.Value != chart.X.Min {
			grid.Move(vg.Point{X: x, Y: c.Min.Y})
			grid.Line(vg.Point{X: x, Y: c.Max.Y})
		}
	}
	for _, tick := range chart.Y.Tick.Marker.Ticks(chart.Y.Min, chart.Y.Max) {
		if y := toY(tick.Value); !tick.IsMinor() && c.ContainsY(y) && tick.Value != chart.Y.Min {
			grid.Move(vg.Point{X: c.Min.X, Y: y})
			grid.Line(vg.Point{X: c.Max.X, Y: y})
		}
	}
	c.SetLineStyle(draw.LineStyle{Color: color.Gray{0xdd}, Width: 0.3})
	if len(grid) > 0 {
		c.Stroke(grid)
	}
}

func (c curve) paintLine(on draw.Canvas, points ...vg.Point) {
	if len(points) > 1 {
		on.StrokeLines(draw.LineStyle{Color: c.ink, Width: 0.9, Dashes: c.dashes}, points)
	}
}

func (c curve) paintMarkers(on draw.Canvas, points ...vg.Point) {
	var outlines vg.Path
	for _, at := range points {
		c.marker.trace(&outlines, at)
	}
	on.SetLineStyle(draw.LineStyle{Color: c.ink, Width: 0.8})
	if len(outlines) > 0 {
		on.Stroke(outlines)
	}
}
