package sweep

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette/brewer"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// nmseGrid is one algorithm's NMSE over both axes.
type nmseGrid struct {
	*Plan
	summaries []Summary
	algo      int
}

func (g nmseGrid) Dims() (columns, rows int) { return len(g.Axes[0].Values), len(g.Axes[1].Values) }
func (nmseGrid) X(column int) float64        { return float64(column) }
func (nmseGrid) Y(row int) float64           { return float64(row) }
func (g nmseGrid) Z(column, row int) float64 {
	return g.summaries[(column*len(g.Axes[1].Values)+row)*len(g.Algo)+g.algo].NMSE.Mean
}

// mapHeight is that of one algorithm's map, in points.
const mapHeight = 160

// cellLines returns how many lines of numbers a cell has room for: the mean, and then the median and the 95th percentile.
func (p *Plan) cellLines() int {
	switch columns, rows := len(p.Axes[0].Values), len(p.Axes[1].Values); {
	case columns <= 5 && rows <= 6 && p.Trials > 1:
		return 2
	case columns <= 10 && rows <= 14:
		return 1
	}
	return 0
}

func (p *Plan) mapNotes() []string {
	if p.cellLines() < 2 {
		return []string{"Darker is worse."}
	}
	return []string{"Under each mean are the median and the 95th percentile. Darker is worse."}
}

// maps returns a map for each algorithm, on one scale, with the values in each cell.
func (p *Plan) maps(summaries []Summary) (strips []strip, err error) {
	shades, err := brewer.GetPalette(brewer.TypeSequential, "YlGnBu", 9)
	if err != nil {
		return nil, err
	}
	low, high := -1.0, 0.0
	for _, s := range summaries {
		if v := s.NMSE.Mean; !math.IsNaN(v) && !math.IsInf(v, 0) {
			low, high = min(low, v), max(high, v)
		}
	}
	for algo := range p.Algo {
		grid, chart := nmseGrid{p, summaries, algo}, styledChart()
		for i, to := range []*plot.Axis{&chart.X, &chart.Y} {
			p.Axes[i].mark(to, func(value string) float64 { return float64(slices.Index(p.Axes[i].Values, value)) })
		}
		chart.X.Tick.Marker = spaced{chart.X.Tick.Marker, chart.X.Scale, innerWidth - gutter}
		cells := plotter.NewHeatMap(grid, shades)
		cells.Min, cells.Max = low, high
		chart.Add(plainCells{cells, cells}, cellValues{grid, low + 0.55*(high-low)})
		heading, _ := p.label(algo)
		heading, label := fmt.Sprintf("(%c) %s: NMSE (dB)", 'a'+algo%26, heading), chart.Y.Label.Text
		chart.Y.Label.Text = ""
		strips = append(strips, strip{mapHeight, func(c draw.Canvas) { paintChart(c, chart, heading, label) }})
	}
	return strips, nil
}

// plainCells is a heat map without the glyph boxes by which gonum would pad it.
type plainCells struct {
	plot.Plotter
	plot.DataRanger
}

// cellValues writes a map's numbers, in white where the mean is above dark.
type cellValues struct {
	nmseGrid
	dark float64
}

// Plot implements plot.Plotter.
func (v cellValues) Plot(c draw.Canvas, chart *plot.Plot) {
	toX, toY := chart.Transforms(&c)
	number := func(dB float64) string { return minus(strings.Replace(fmt.Sprintf("%.1f", dB), "-0.0", "0.0", 1)) }
	columns, rows := v.Dims()
	for i := 0; i < columns*rows && v.cellLines() > 0; i++ {
		s, at := v.summaries[i*len(v.Algo)+v.algo], vg.Point{X: toX(v.X(i / rows)), Y: toY(v.Y(i % rows))}
		style := textStyle(textSize, draw.XCenter, draw.YCenter)
		if s.NMSE.Mean > v.dark {
			style.Color = color.White
		}
		if v.cellLines() == 2 {
			small := style
			small.Font.Size = smallSize - 0.5
			c.FillText(small, at.Add(vg.Point{Y: -4}), number(s.Median)+", "+number(s.P95))
			at.Y += 4.5
		}
		c.FillText(style, at, number(s.NMSE.Mean))
	}
}
