package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"github.com/lucasb-eyer/go-colorful"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg/draw"

	"rislab/algos"
)

var markers = []draw.GlyphDrawer{draw.RingGlyph{}, draw.CrossGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.BoxGlyph{}, draw.PlusGlyph{}, draw.CircleGlyph{}, draw.PyramidGlyph{}}

// leastBanded is the fewest trials that get bands. With two, Student's t is 12.7, and the bands bury the curves.
const leastBanded = 3

// curve is one line with its intervals.
type curve struct {
	label       string
	rank, style int // the algorithm's place in the table, and the curve's among those of that algorithm
	ink         color.NRGBA
	x           []float64
	y           []Estimate
}

func (p *Plan) curves(summaries []Summary) (all []curve) {
	for _, s := range summaries {
		label, rank := p.label(s.Algo)
		name, _ := split(p.Algo[s.Algo])
		values, style := p.Points[s.Point].Values, 0
		for _, earlier := range p.Algo[:s.Algo] {
			if other, _ := split(earlier); other == name {
				style++
			}
		}
		// Every axis but the horizontal one splits an algorithm into several curves.
		for a, axis := range p.Axes {
			if a > 0 || p.byIteration() {
				label, style = fmt.Sprintf("%s, %s=%s", label, axis.Key, values[a]), style*len(axis.Values)+slices.Index(axis.Values, values[a])
			}
		}
		i := slices.IndexFunc(all, func(c curve) bool { return c.label == label })
		if i < 0 {
			i, all = len(all), append(all, curve{label: label, rank: rank, style: style})
		}
		c := &all[i]
		for iteration, e := range s.Curve {
			c.x, c.y = append(c.x, float64(iteration+1)), append(c.y, e)
		}
		if x := 0.0; !p.byIteration() {
			if len(p.Axes) > 0 {
				x = p.Axes[0].place(values[0])
			}
			c.x, c.y = append(c.x, x), append(c.y, map[string]Estimate{"": s.NMSE, "nmse": s.NMSE, "nser": s.NSER, "sum_se": s.SumSE, "seconds": s.Seconds}[p.Plot])
		}
	}
	alone := len(all) > 1 && !slices.ContainsFunc(all, func(c curve) bool { return c.rank != all[0].rank })
	for i := range all {
		rgb := algos.Algorithms()[all[i].rank].Definition().Color
		all[i].ink = color.NRGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff}
		if alone {
			all[i].ink = shade(all[i].ink, float64(i)/float64(len(all)-1))
		}
	}
	return all
}

// shade returns a colour of the same hue, from light at 0 to dark at 1. Shades
// tell the curves of one algorithm apart without taking another algorithm's colour.
func shade(ink color.NRGBA, darkness float64) color.NRGBA {
	original, _ := colorful.MakeColor(ink)
	hue, chroma, _ := original.Hcl()
	r, g, b := colorful.Hcl(hue, chroma, 0.72-0.5*darkness).Clamped().RGB255()
	return color.NRGBA{r, g, b, 0xff}
}

func (p *Plan) paintCurves(c draw.Canvas, summaries []Summary) error {
	chart, legend := plot.New(), plot.NewLegend()
	chart.Title.Text, chart.X.Label.Text = p.Title, "Iteration"
	chart.X.Tick.Marker, chart.Y.Tick.Marker = plot.TickerFunc(roundTicks), plot.TickerFunc(roundTicks)
	chart.Y.Label.Text = cmp.Or(map[string]string{
		"nser": "NSER", "nser_by_iteration": "NSER", "sum_se": "Sum-SE (bit/s/Hz)", "seconds": "Run time (s)", "kl_by_iteration": "KL to SM-SBL (nats)",
	}[p.Plot], "NMSE (dB)")
	if !p.byIteration() && len(p.Axes) > 0 {
		p.Axes[0].mark(&chart.X, p.Axes[0].place)
		if p.Axes[0].spansDecades() {
			chart.X.Scale = plot.LogScale{}
		}
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{0xe0}, color.Gray{0xe0}
	chart.Add(grid)
	logarithmic, trials := p.Plot == "kl_by_iteration", len(summaries[0].Outcomes)+summaries[0].Failed
	for _, line := range p.curves(summaries) {
		if err := line.addTo(chart, &legend, logarithmic, trials >= leastBanded); err != nil {
			return err
		}
	}
	if chart.X.Min >= chart.X.Max {
		chart.X.Scale = plot.LinearScale{} // with under two points, the range is padded to below zero
	}
	if p.Plot == "seconds" || strings.HasPrefix(p.Plot, "nser") {
		chart.Y.Min = 0 // which also cuts a band that reaches below
	}
	if logarithmic && chart.Y.Min < chart.Y.Max {
		chart.Y.Min, chart.Y.Max = math.Pow(10, math.Floor(math.Log10(chart.Y.Min))), math.Pow(10, math.Ceil(math.Log10(chart.Y.Max)))
		chart.Y.Scale, chart.Y.Tick.Marker = plot.LogScale{}, plot.TickerFunc(decadeTicks)
	}
	legend.Top, legend.Left, legend.TextStyle.Font.Size, legend.Padding, legend.ThumbnailWidth = true, true, 9, 3, 26
	if trials >= leastBanded {
		legend.Add(fmt.Sprintf("bands: 95%%, %d trials", trials))
	} else {
		legend.Add(fmt.Sprintf("trials: %d, too few for bands", trials))
	}
	legendWidth := min(legend.Rectangle(c).Size().X, c.Size().X/2)
	chart.Draw(draw.Crop(c, 0, -legendWidth-8, 0, 0))
	legend.Draw(draw.Crop(c, c.Size().X-legendWidth, 0, 0, -20))
	return nil
}

func (c curve) addTo(chart *plot.Plot, legend *plot.Legend, positive, banded bool) error {
	var points, upper, lower plotter.XYs
	for i, e := range c.y {
		if math.IsNaN(e.Mean) || math.IsInf(e.Mean, 0) || positive && e.Mean <= 0 {
			continue
		}
		if math.IsNaN(e.Margin) || !banded {
			e.Margin = 0
		}
		low := e.Mean - e.Margin
		if positive {
			low = max(low, e.Mean/10) // a band that reaches zero has no end on this axis
		}
		points, upper, lower = append(points, plotter.XY{X: c.x[i], Y: e.Mean}), append(upper, plotter.XY{X: c.x[i], Y: e.Mean + e.Margin}), append(lower, plotter.XY{X: c.x[i], Y: low})
	}
	if points == nil {
		return nil
	}
	for _, xys := range []plotter.XYs{points, upper, lower} {
		slices.SortStableFunc(xys, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	}
	slices.Reverse(lower)
	band, err1 := plotter.NewPolygon(append(upper, lower...))
	line, marks, err2 := plotter.NewLinePoints(points)
	if err := errors.Join(err1, err2); err != nil {
		return err
	}
	ink := c.ink
	line.Color, line.Width, line.Dashes = ink, 1.2, plotutil.Dashes(c.style)
	marks.Color, marks.Shape, marks.Radius = ink, markers[(c.rank+3*c.style)%len(markers)], 2.6
	marks.XYs = nil
	for i := 0; i < len(points); i += 1 + len(points)/12 {
		marks.XYs = append(marks.XYs, points[i])
	}
	ink.A = 0x20
	band.Color, band.Width, band.LineStyle.Color = ink, 0, color.Transparent
	chart.Add(band, line, marks)
	legend.Add(c.label, line, marks)
	return nil
}
