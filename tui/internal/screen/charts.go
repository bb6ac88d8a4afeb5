package screen

import (
	"fmt"
	"math"
	"slices"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/model"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/plot"
)

// asCharts makes a view of two charts, or of the first alone where there is room for only one.
func asCharts(first, second chart) func(painter, canvas.Rect) {
	return func(p painter, area canvas.Rect) {
		left, right := halves(area)
		if left.W < 18 {
			p.drawChart("left", area, first)
			return
		}
		p.drawChart("left", left, first)
		p.drawChart("right", right, second)
	}
}

func (p painter) drawErrors(area canvas.Rect) {
	if p.Frame.HasTruth() {
		asCharts(nmseChart, nserChart)(p, area)
	} else {
		asCharts(residualChart, supportChart)(p, area)
	}
}

// chart is one quantity over the steps.
type chart struct {
	name, unit string
	scale      plot.Scale
	// rises is whether higher is better, so that falls are marked.
	rises bool
	// sawtooth is whether it moves within an iteration, so that each phase needs a column.
	sawtooth bool
	value    func(r engine.Run, own int) float64
	text     func(float64) string
}

func decimals(n int) func(float64) string {
	return func(v float64) string { return format.Fixed(v, n) }
}

var (
	elboChart = chart{name: "ELBO", unit: "nats", scale: plot.LogBelowBest, rises: true, sawtooth: true, text: format.Nats,
		value: func(r engine.Run, own int) float64 { return r.Records[own].ELBO }}
	klChart = chart{name: "KL", unit: "nats", scale: plot.LogFromZero, sawtooth: true, text: format.Nats,
		value: func(r engine.Run, own int) float64 { return r.Records[own].KL }}
	nmseChart = chart{name: "NMSE", unit: "dB", text: decimals(2),
		value: func(r engine.Run, own int) float64 { return model.DB(r.Records[own].NMSE) }}
	nserChart = chart{name: "NSER", unit: "wrong/true", scale: plot.LinearFromZero, text: decimals(3),
		value: func(r engine.Run, own int) float64 { return r.Records[own].NSER }}
	residualChart = chart{name: "Residual", unit: "dB", text: decimals(2),
		value: func(r engine.Run, own int) float64 { return model.DB(r.Records[own].Residual) }}
	supportChart = chart{name: "Support", unit: "entries", text: decimals(0),
		value: func(r engine.Run, own int) float64 { return float64(r.Records[own].SupportSize) }}
	deltaChart = chart{name: "log10 Δ", unit: "the mean's move", text: decimals(2),
		value: func(r engine.Run, own int) float64 { return math.Log10(r.Records[own].Delta) }}
	divergenceChart = chart{name: "KL to SM-SBL", unit: "nats", scale: plot.LogFromZero, text: format.Nats,
		value: func(r engine.Run, own int) float64 {
			if own >= len(r.Divergences) {
				return math.NaN()
			}
			return r.Divergences[own]
		}}
)

// window returns the steps that curves show. The start is left out: its ELBO,
// that of the bare prior, would flatten all the rest.
func (p painter) window(width int, sawtooth bool) (first, last engine.Step) {
	f, span, slots := p.Frame, p.display.Span, p.Frame.For.Slots()
	const labelsAndBorders = 8
	stepping := sawtooth && f.Step > 0 && !f.AtEnd() && f.Last.Index(slots) > width-labelsAndBorders
	if span == engine.WholeRun || span == engine.AutoSpan && !stepping {
		return 1, engine.EndOf(max(f.Last.Iteration(), 1))
	}
	// The window moves by pages that overlap in one iteration, so that the picture mostly stands still.
	size := max(4, (width-labelsAndBorders)/2/slots)
	from := max(0, min((f.Step.Iteration()-2)/(size-1)*(size-1), f.Last.Iteration()-size))
	return engine.EndOf(from) + 1, engine.EndOf(from + size)
}

func (p painter) drawChart(part string, area canvas.Rect, c chart) {
	first, last := p.window(area.W, c.sawtooth)
	slots := p.Frame.For.Slots()
	curves := plot.Curves{
		Cursor: p.point(p.Frame.Step, first), Ahead: p.Frame.Step < first, Scale: c.scale, Braille: p.display.Braille,
		Dips: c.rises, Group: slots, Name: "iteration", First: first.Iteration(),
	}
	if p.display.Linear {
		curves.Scale = when(c.scale == plot.LogFromZero || c.scale == plot.LinearFromZero, plot.LinearFromZero)
	}
	known := last
	if p.Page != nil && p.Page.Predicting {
		known = p.Frame.Step
	}
	var falls []fall
	for i := range p.Frame.Runs {
		series := p.curve(i, c, first, last, known)
		if c.rises {
			falls = append(falls, p.markFalls(&series, i, c, first, known)...)
		}
		curves.Series = append(curves.Series, series)
	}
	// A window is a part of the whole run's axis, on which its largest fall should show as a dip.
	if c.rises && (first > 1 || last < p.Frame.Last) {
		if curves.Best = new(p.best(c)); falls != nil {
			curves.Apart = largestFall(falls).between
		}
	}
	inside := p.box(part, area, p.Border)
	title := p.chartTitle(area.W-2, c)
	p.Text(area.Inset(1, 0), p.Fit(area.W-2, slices.Concat(words(" "), title, words(" ")), title)...)
	drawn, ok := curves.Draw(p.Canvas, inside, inside.Y+inside.H)
	if !ok {
		p.TextCentre(inside.Centre(inside.W, 1), p.Dim.Of(p.noCurves(c, known < first)))
		return
	}
	if !curves.Ahead {
		drawn.Note(p.Canvas, drawn.H, p.fallNotes(falls)...)
	}
	for _, wordings := range axisNotes(curves.Scale, c.sawtooth && !c.rises && drawn.OnlyEnds) {
		var notes []canvas.Line
		for _, note := range wordings {
			notes = append(notes, canvas.Line{p.Dim.Of(note + " ")})
		}
		drawn.Note(p.Canvas, max(2, drawn.H/3)+when(!c.rises, drawn.H), notes...)
	}
	p.Zone(canvas.Zone{Rect: inside, Wheel: stepByWheel, Click: func(x, _ int) canvas.Action { return goTo(engine.StepAt(first.Index(slots)+drawn.PointAt(x), slots)) }})
}

// noCurves says why a chart is empty, unless its curves are only still being computed.
func (p painter) noCurves(c chart, hidden bool) string {
	if hidden {
		return "hidden until the answer"
	}
	return when(p.Frame.Complete && p.Frame.Serves(p.State), fmt.Sprintf("no %s here", c.name))
}

// best returns the highest value that any run reaches.
func (p painter) best(c chart) float64 {
	best := math.Inf(-1)
	for _, r := range p.Frame.Runs {
		for own := 1; own < len(r.Records); own++ {
			if v := c.value(r, own); v > best && !math.IsInf(v, 1) {
				best = v
			}
		}
	}
	return best
}

// axisNotes say what a reader could not guess from the axes. Each has wordings from the longest to the shortest.
func axisNotes(scale plot.Scale, onlyEnds bool) (notes [][]string) {
	if onlyEnds {
		notes = append(notes, []string{"at the end of each iteration", "after each iteration"})
	}
	switch scale {
	case plot.LogBelowBest:
		notes = append(notes, []string{"axis stretched near the top", "uneven axis"})
	case plot.LogFromZero:
		notes = append(notes, []string{"log axis"})
	}
	return notes
}

// point returns the place of a step on a chart that begins at the first.
func (p painter) point(step, first engine.Step) int {
	slots := p.Frame.For.Slots()
	return step.Index(slots) - first.Index(slots)
}

// curve returns a run's values from the first step to the last, of which those after the
// known one are left out. A run that has stopped keeps its last value, to be compared with.
func (p painter) curve(i int, c chart, first, last, known engine.Step) plot.Series {
	r := p.Frame.Runs[i]
	series := plot.Series{Values: slices.Repeat([]float64{math.NaN()}, p.point(last, first)+1), Style: p.series(i), Stroke: i}
	end := len(r.Records) - 1
	if end < 1 {
		return series
	}
	ended, oneStep := r.Records[end].Stop != algos.Running, r.OneStep()
	slots := p.Frame.For.Slots()
	for point := range max(0, p.point(known, first)+1) {
		if own := r.OwnAt(engine.StepAt(first.Index(slots)+point, slots)); oneStep {
			series.Values[point] = c.value(r, end)
		} else if own > 0 && (own <= end || ended) {
			series.Values[point] = c.value(r, min(own, end))
		}
	}
	if ended && !oneStep {
		series.Held = max(0, p.point(last, r.Shared(end)))
	}
	return series
}

// chartTitle names the chart and gives each run's value at the step shown.
func (p painter) chartTitle(width int, c chart) canvas.Line {
	title := func(unit bool, label func(i int) canvas.Line) canvas.Line {
		line := canvas.Line{canvas.Style{Bold: true}.Of(c.name), p.Dim.Of(when(unit, ", "+c.unit))}
		for i, r := range p.Frame.Runs {
			if label != nil && r.Own > 0 && !math.IsNaN(c.value(r, r.Own)) {
				line = slices.Concat(line, canvas.Line{canvas.Plain(when(unit, " ") + " ")}, label(i), canvas.Line{p.series(i).Of(" " + c.text(c.value(r, r.Own)))})
			}
		}
		return line
	}
	keyed := func(i int) canvas.Line {
		return canvas.Line{p.series(i).Of(plot.Swatch(p.Theme, i) + " " + p.Frame.Runs[i].Title())}
	}
	brief := func(i int) canvas.Line { return canvas.Line{p.series(i).Of(p.Frame.Runs[i].Brief())} }
	swatch := func(i int) canvas.Line { return when(!p.ASCII, canvas.Line{p.series(i).Of(plot.Swatch(p.Theme, i))}) }
	named := func(i int) canvas.Line { return canvas.Line{p.series(i).Of(p.Frame.Runs[i].Title())} }
	if p.ASCII {
		keyed = named // - and = would read as arithmetic
	}
	titles := []canvas.Line{title(true, keyed), title(false, keyed), title(false, named), title(true, brief), title(false, brief)}
	c.text = format.Number // which has fewer digits
	return p.Fit(width, append(titles, title(false, brief), title(false, swatch), title(true, nil), title(false, nil))...)
}
