package screen

import (
	"cmp"
	"math"
	"slices"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"rislab/algos/format"
	"rislab/model"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/plot"
)

// chart is one quantity over the steps.
type chart struct {
	name     string
	meanings []string // from the longest to the shortest
	fromZero bool     // whether its axis reaches down to 0
	isELBO   bool
	value    func(r engine.Run, own int) float64
	text     func(float64) string
}

func decimals(n int) func(float64) string {
	return func(v float64) string { return format.Fixed(v, n) }
}

// nats writes a bound or a divergence with the digits that an axis over a whole run can show.
func nats(v float64) string {
	if size := math.Abs(v); size >= 100 || size == 0 {
		return format.Number(v)
	}
	return format.Fixed(v, 1)
}

var (
	elboChart = chart{name: "ELBO", meanings: []string{"a bound on the evidence, in nats; higher is better", "the bound; higher is better", "the bound"}, isELBO: true, text: nats,
		value: func(r engine.Run, own int) float64 { return r.Records[own].ELBO }}
	klChart = chart{name: "KL", meanings: []string{"the gap to the exact posterior, in nats", "the gap to the exact posterior", "gap to posterior"}, fromZero: true, text: nats,
		value: func(r engine.Run, own int) float64 { return r.Records[own].KL }}
	nmseChart = chart{name: "Error", meanings: []string{"the NMSE of all users, in dB", "NMSE in dB"}, text: decimals(1),
		value: func(r engine.Run, own int) float64 { return model.DB(r.Records[own].NMSE) }}
	nserChart = chart{name: "NSER", meanings: []string{"all users' wrong entries per true one", "wrong entries per true one", "wrong per true"}, fromZero: true, text: decimals(2),
		value: func(r engine.Run, own int) float64 { return r.Records[own].NSER }}
	residualChart = chart{name: "Residual", meanings: []string{"the data left unexplained, in dB", "in dB"}, text: decimals(1),
		value: func(r engine.Run, own int) float64 { return model.DB(r.Records[own].Residual) }}
	supportChart = chart{name: "Support", meanings: []string{"entries of all users"}, fromZero: true, text: decimals(0),
		value: func(r engine.Run, own int) float64 { return float64(r.Records[own].SupportSize) }}
	deltaChart = chart{name: "log10 Δ", meanings: []string{"how far the mean moves"}, text: decimals(1),
		value: func(r engine.Run, own int) float64 { return math.Log10(r.Records[own].Delta) }}
	divergenceChart = chart{name: "KL", meanings: []string{"to SM-SBL's final posterior", "to SM-SBL's end"}, fromZero: true, text: nats,
		value: func(r engine.Run, own int) float64 {
			if own >= len(r.Divergences) {
				return math.NaN()
			}
			return r.Divergences[own]
		}}
)

func fixedCharts(charts ...chart) func(*painter) []chart {
	return func(*painter) []chart { return charts }
}

// boundCharts are the ELBO and the KL. A pane that has neither brings in a chart that it does have.
func (p *painter) boundCharts() []chart {
	hasKL := func(r engine.Run) bool { return r.HasELBO() && !math.IsNaN(r.Records[len(r.Records)-1].KL) }
	switch {
	case !anELBO.met(p.Frame):
		return p.errorCharts()
	case !slices.ContainsFunc(p.Frame.Runs, hasKL):
		return []chart{elboChart, p.errorCharts()[0]}
	case slices.ContainsFunc(p.Frame.Runs, func(r engine.Run) bool { return r.Err == nil && !r.HasELBO() }):
		return []chart{elboChart, p.errorCharts()[0], klChart}
	}
	return []chart{elboChart, klChart}
}

func (p *painter) errorCharts() []chart {
	switch hasSupport := aSupport.met(p.Frame); {
	case p.Frame.HasTruth() && hasSupport:
		return []chart{nmseChart, nserChart}
	case p.Frame.HasTruth():
		return []chart{nmseChart, residualChart}
	case hasSupport:
		return []chart{residualChart, supportChart}
	}
	return []chart{residualChart}
}

// asCharts makes a view of as many charts as there is room for.
func asCharts(chartsOf func(*painter) []chart) func(*painter, canvas.Rect) {
	return func(p *painter, area canvas.Rect) {
		charts := chartsOf(p)
		for i, place := range chartPlaces(area, len(charts)) {
			p.drawChart(chartPart(i), place, charts[i])
		}
	}
}

// chartPart returns the name by which a lesson points at a chart.
func chartPart(i int) string { return []string{"left", "right", "panel"}[min(i, 2)] }

// chartPlaces divides an area among at most so many charts: side by side, or one above the other if it is narrow.
func chartPlaces(area canvas.Rect, most int) (places []canvas.Rect) {
	const narrowest, comfortable = 27, 36
	if count := min(most, max(2, area.W/comfortable)); area.W/count >= narrowest {
		for i := range count {
			place := area.Column(i, count)
			place.W -= when(i+1 < count, 1)
			places = append(places, place)
		}
		return places
	}
	count := min(most, max(1, area.H/lowestCurves))
	for i := range count {
		places = append(places, area.Band(i, count))
	}
	return places
}

// preview labels the curves of a run that has yet to be played.
const preview = "preview"

// curves returns curves without series, whose axis holds the values.
func (p *painter) curves(s span, fromZero bool, all ...[]float64) plot.Curves {
	curves := plot.Curves{Margin: 1 + len(preview), Reached: when(p.Frame.Step >= s.first, s.point(p.Frame.Step)+1), Lines: p.display.Lines}
	curves.Ruler = plot.Ruler{First: s.first.Iteration(), Phases: make([]string, s.slots)}
	if r := p.Frame.Active(); p.display.Near && r.Err == nil && int(r.Cycle) == s.slots {
		curves.Ruler.NamesPhases = true
		for i, phase := range r.State.PhaseInfos() {
			curves.Ruler.Phases[i] = cmp.Or(phase.Part, phase.Title, phase.Name)
		}
	}
	held := slices.Clone(all)
	for i := range when(p.display.Plateau, len(held)) {
		held[i] = held[i][max(0, s.point(s.known))/3:]
	}
	if curves.Low, curves.High = plot.Extent(held...); fromZero {
		curves.Low = min(curves.Low, 0)
	}
	return curves
}

// labelOf returns a series' value at the step shown after its name, and makes sure that the margin can hold any of its labels.
func labelOf(curves *plot.Curves, name string, values []float64, text func(float64) string, style lipgloss.Style) string {
	low, high := plot.Extent(values)
	if low > high {
		return ""
	}
	// A number near zero may have more digits than either end of the range.
	for _, v := range []float64{low, high, min(max(low, -99), high), max(min(high, 99), low)} {
		curves.Margin = max(curves.Margin, 1+lipgloss.Width(style.Render(joined(" ", name, text(v)))))
	}
	for _, v := range slices.Backward(values[:min(curves.Reached, len(values))]) {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			return style.Bold(true).Render(joined(" ", name, text(v)))
		}
	}
	return ""
}

// curveName returns the name by which a run's curve is labelled in a chart of a width.
func (p *painter) curveName(r engine.Run, width int) string {
	const wide, longest = 56, 12
	if width < wide {
		return when(len(p.Frame.Runs) > 1, ansi.Truncate(r.Brief(), longest/2+1, ""))
	}
	return ansi.Truncate(r.Title(), longest+1, "")
}

func (p *painter) drawChart(part string, area canvas.Rect, c chart) {
	s := p.span()
	var all [][]float64
	for _, r := range p.Frame.Runs {
		all = append(all, s.values(r, c.value))
	}
	curves, remarks := p.curves(s, c.fromZero, all...), each(p.Dim, c.meanings...)
	if p.display.Plateau {
		if remarks = each(p.Dim, c.meanings[0]+"; zoomed in", "zoomed in on the plateau", "zoomed in"); c.isELBO {
			c.text = format.Nats
		}
	}
	for i, r := range p.Frame.Runs {
		label := labelOf(&curves, p.curveName(r, area.W), all[i], c.text, p.inks[i])
		curves.Series = append(curves.Series, plot.Series{Values: all[i], Style: p.inks[i], Label: label})
	}
	if p.Frame.Step == 0 {
		curves.Series[0].Label = p.Dim.Render(preview)
	}
	fall, marked := p.fallToMark(s, curves)
	if marked = marked && c.isELBO; marked {
		remarks = append(p.fallRemarks(fall), remarks...)
	}
	drawn, ok := p.drawCurves(p.heading(part, area, c.name, remarks...), s, curves)
	if ok && marked {
		p.markFall(drawn, s, fall, all[fall.pane])
	}
}

// drawCurves draws curves that answer the mouse, or says why there are none.
func (p *painter) drawCurves(area canvas.Rect, s span, curves plot.Curves) (plot.Chart, bool) {
	drawn, ok := curves.Draw(p.Canvas, area)
	switch {
	case ok:
		p.Zone(canvas.Zone{Rect: area, Wheel: stepByWheel, Click: func(x, _ int) canvas.Action { return goTo(s.step(drawn.PointAt(x))) }})
	case s.known < s.first:
		p.drawCentred(area, p.Dim.Render("hidden until the answer"))
	case p.Frame.Complete && p.Frame.Serves(p.State):
		p.drawCentred(area, p.Dim.Render("no pane has this"))
	}
	return drawn, ok
}
