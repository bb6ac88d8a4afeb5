package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"rislab/algos"
	"rislab/scenario/files"
)

// inks are the Okabe–Ito colours and three more, one for each algorithm in the table's order.
var inks = []color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xd5, 0x5e, 0x00, 0xff},
	{0x00, 0x00, 0x00, 0xff}, {0xcc, 0x79, 0xa7, 0xff}, {0x88, 0x88, 0x88, 0xff}, {0x99, 0x88, 0x00, 0xff},
	{0x66, 0x33, 0xaa, 0xff},
}

var markers = []draw.GlyphDrawer{draw.RingGlyph{}, draw.CrossGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.BoxGlyph{}, draw.PlusGlyph{}, draw.CircleGlyph{}, draw.PyramidGlyph{}}

// draw writes the plot as stem.png, stem.svg and stem.pdf.
func (p *Plan) draw(stem string, summaries []Summary) error {
	width, height, paint := 6.6*vg.Inch, 3.4*vg.Inch, p.paintCurves
	if p.Plot == "nmse_map" {
		width, paint = vg.Length(len(p.Algo))*3.3*vg.Inch, p.paintMaps
	}
	var problems []error
	for ending, canvas := range map[string]vg.CanvasWriterTo{
		".png": vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(200))},
		".svg": vgsvg.New(width, height), ".pdf": vgpdf.New(width, height),
	} {
		problems = append(problems, files.Write(stem+ending, func(w io.Writer) error {
			if err := paint(draw.Crop(draw.New(canvas), 4, -4, 4, -4), summaries); err != nil {
				return err
			}
			_, err := canvas.WriteTo(w)
			return err
		}))
	}
	return errors.Join(problems...)
}

// label names an algorithm for a reader, and returns its place in the table.
func (p *Plan) label(algo int) (text string, rank int) {
	name, changes := split(p.Algo[algo])
	rank = slices.IndexFunc(algos.Algorithms(), func(a algos.Algorithm) bool { return a.Name == name })
	if text = algos.Algorithms()[rank].Title; strings.HasPrefix(name, "shift") {
		text += " (not the paper's)"
	}
	for _, change := range changes {
		if value, ok := strings.CutPrefix(change, "rules="); ok {
			change = value + " rules"
		} else if value, ok := strings.CutPrefix(change, "max_iterations="); ok {
			change = value + " iterations"
		}
		text += ", " + change
	}
	return text, rank
}

// curve is one line with its intervals.
type curve struct {
	label      string
	ink, style int
	x          []float64
	y          []Estimate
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
			i, all = len(all), append(all, curve{label: label, ink: rank, style: style})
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
	return all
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
	logarithmic := p.Plot == "kl_by_iteration"
	for _, line := range p.curves(summaries) {
		if err := line.addTo(chart, &legend, logarithmic); err != nil {
			return err
		}
	}
	if chart.X.Min >= chart.X.Max {
		chart.X.Scale = plot.LinearScale{} // with under two points, the range is padded to below zero
	}
	if p.Plot == "seconds" || strings.HasPrefix(p.Plot, "nser") {
		chart.Y.Min = min(chart.Y.Min, 0)
	}
	if logarithmic && chart.Y.Min < chart.Y.Max {
		chart.Y.Min = math.Pow(10, math.Floor(math.Log10(chart.Y.Min)))
		chart.Y.Scale, chart.Y.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: 1}
	}
	legend.Top, legend.Left, legend.TextStyle.Font.Size, legend.Padding, legend.ThumbnailWidth = true, true, 9, 3, 26
	legend.Add(fmt.Sprintf("bands: 95%%, %d trials", len(summaries[0].Outcomes)+summaries[0].Failed))
	legendWidth := min(legend.Rectangle(c).Size().X, c.Size().X/2)
	chart.Draw(draw.Crop(c, 0, -legendWidth-8, 0, 0))
	legend.Draw(draw.Crop(c, c.Size().X-legendWidth, 0, 0, -20))
	return nil
}

func (c curve) addTo(chart *plot.Plot, legend *plot.Legend, positive bool) error {
	var points, upper, lower plotter.XYs
	for i, e := range c.y {
		if math.IsNaN(e.Mean) || math.IsInf(e.Mean, 0) || positive && e.Mean <= 0 {
			continue
		}
		if math.IsNaN(e.Margin) {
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
	ink := inks[c.ink%len(inks)]
	line.Color, line.Width, line.Dashes = ink, 1.2, plotutil.Dashes(c.style)
	marks.Color, marks.Shape, marks.Radius = ink, markers[(c.ink+3*c.style)%len(markers)], 2.6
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
