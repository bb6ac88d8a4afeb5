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

// paintMaps draws a map for each algorithm, on one scale, with the value in each cell.
func (p *Plan) paintMaps(c draw.Canvas, summaries []Summary) error {
	shades, err := brewer.GetPalette(brewer.TypeSequential, "YlGnBu", 9)
	if err != nil {
		return err
	}
	low, high := -1.0, 0.0
	for _, s := range summaries {
		if v := s.NMSE.Mean; !math.IsNaN(v) && !math.IsInf(v, 0) {
			low, high = min(low, v), max(high, v)
		}
	}
	if style := plot.New().Title.TextStyle; p.Title != "" {
		c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y + style.FontExtents().Descent}, p.Title)
		c = draw.Crop(c, 0, 0, 0, -style.Height(p.Title)-4)
	}
	for algo := range p.Algo {
		grid, chart := nmseGrid{p, summaries, algo}, plot.New()
		label, _ := p.label(algo)
		chart.Title.Text = label + ": NMSE (dB)"
		for i, to := range []*plot.Axis{&chart.X, &chart.Y} {
			p.Axes[i].mark(to, func(value string) float64 { return float64(slices.Index(p.Axes[i].Values, value)) })
		}
		cells := plotter.NewHeatMap(grid, shades)
		cells.Min, cells.Max = low, high
		var values plotter.XYLabels
		columns, rows := grid.Dims()
		for i := 0; i < columns*rows && columns <= 10 && rows <= 14; i++ {
			values.XYs = append(values.XYs, plotter.XY{X: grid.X(i / rows), Y: grid.Y(i % rows)})
			values.Labels = append(values.Labels, strings.Replace(fmt.Sprintf("%.1f", grid.Z(i/rows, i%rows)), "-0.0", "0.0", 1))
		}
		labels, err := plotter.NewLabels(values)
		if err != nil {
			return err
		}
		for i := range labels.TextStyle {
			style := &labels.TextStyle[i]
			if style.XAlign, style.YAlign = draw.XCenter, draw.YCenter; grid.Z(i/rows, i%rows) > low+0.55*(high-low) {
				style.Color = color.White
			}
		}
		chart.Add(cells, labels)
		chart.Draw(draw.Tiles{Cols: len(p.Algo), Rows: 1, PadX: 14}.At(c, algo, 0))
	}
	return nil
}
