package screen

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"rislab/algos"
	"rislab/model"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/desk"
	"rislab/tui/internal/plot"
	"rislab/tui/internal/spell"
)

// drawPanel draws the chosen panel, and a second one if there is room.
func (p painter) drawPanel(area canvas.Rect) {
	if area.H < 18 || area.W < 70 || p.view.Near && p.Page != nil { // a page that looks closely needs the height
		p.drawOnePanel(area, p.view.Panel)
		return
	}
	second := "bounds"
	if p.view.Panel == second {
		second = "errors"
	}
	p.drawOnePanel(area.Band(0, 2), p.view.Panel)
	p.view.Focus = ""
	p.drawOnePanel(area.Band(1, 2), second)
}

// halves splits a panel side by side, or one above the other if it is narrow.
func halves(area canvas.Rect) (first, second canvas.Rect) {
	if area.W < 50 && area.H >= 12 {
		return area.Band(0, 2), area.Band(1, 2)
	}
	return area.Column(0, 2), area.Column(1, 2)
}

// drawOnePanel draws one of desk.Panels.
func (p painter) drawOnePanel(area canvas.Rect, name string) {
	first, second := halves(area)
	p.Button(area, press("c"))
	switch name {
	case "bounds":
		p.drawChart("left", first, elboChart)
		p.drawChart("right", second, klChart)
	case "errors":
		if p.Frame.HasTruth() {
			p.drawChart("left", first, nmseChart)
			p.drawChart("right", second, nserChart)
		} else {
			p.drawChart("left", first, residualChart)
			p.drawChart("right", second, supportChart)
		}
	case "distance":
		p.drawChart("left", first, divergenceChart)
		p.drawChart("right", second, deltaChart)
	case "evidence":
		p.drawEvidence(area)
	case "equation":
		p.drawEquation(area)
	case "inspector":
		p.drawInspector(first)
		p.drawTerms(second)
	}
}

// chart is one quantity over the steps.
type chart struct {
	name, unit string
	log, dips  bool
	value      func(r desk.Run, own int) float64
	format     func(float64) string
}

func decimals(n int) func(float64) string {
	return func(v float64) string { return strconv.FormatFloat(v, 'f', n, 64) }
}

var (
	elboChart = chart{name: "ELBO", unit: "nats", dips: true, format: spell.Nats,
		value: func(r desk.Run, own int) float64 { return r.Records[own].ELBO }}
	klChart = chart{name: "KL", unit: "nats (log)", log: true, format: spell.Nats,
		value: func(r desk.Run, own int) float64 { return r.Records[own].KL }}
	nmseChart = chart{name: "NMSE", unit: "dB", format: decimals(2),
		value: func(r desk.Run, own int) float64 { return model.DB(r.Records[own].NMSE) }}
	nserChart = chart{name: "NSER", unit: "wrong/true", format: decimals(3),
		value: func(r desk.Run, own int) float64 { return r.Records[own].NSER }}
	residualChart = chart{name: "Residual", unit: "dB", format: decimals(2),
		value: func(r desk.Run, own int) float64 { return model.DB(r.Records[own].Residual) }}
	supportChart = chart{name: "Support", unit: "entries", format: decimals(0),
		value: func(r desk.Run, own int) float64 { return float64(r.Records[own].SupportSize) }}
	deltaChart = chart{name: "log10 Δ", unit: "the mean's move", format: decimals(2),
		value: func(r desk.Run, own int) float64 { return math.Log10(r.Records[own].Delta) }}
	divergenceChart = chart{name: "KL to SM-SBL", unit: "nats (log)", log: true, format: spell.Nats,
		value: func(r desk.Run, own int) float64 {
			if own >= len(r.Divergences) {
				return math.NaN()
			}
			return r.Divergences[own]
		}}
)

// window returns the steps that curves show. The start is left out: its ELBO,
// that of the bare prior, would flatten all the rest.
func (p painter) window(width int) (first, last desk.Step) {
	f := p.Frame
	if !p.view.Near {
		return 1, max(f.Last, desk.Slots)
	}
	size := max(4, (width-12)/2/desk.Slots) // iterations, two columns a step
	from := max(0, min(f.Step.Iteration()-(size+1)/2, f.Last.Iteration()-size))
	return desk.EndOf(from) + 1, desk.EndOf(from + size)
}

func (p painter) drawChart(part string, area canvas.Rect, c chart) {
	first, last := p.window(area.W)
	curves := plot.Curves{
		Cursor: int(p.Frame.Step - first), Ahead: p.Frame.Step < first, Log: c.log, FromZero: c.log && p.Page != nil, Dips: c.dips, Group: desk.Slots,
		First: strconv.Itoa(first.Iteration()), Name: "iteration", Last: strconv.Itoa(last.Iteration()),
	}
	for _, r := range p.Frame.Runs {
		values := make([]float64, last-first+1)
		for i := range values {
			values[i] = math.NaN()
			own, last := r.Pane.Own(first+desk.Step(i)), len(r.Records)-1
			if last == 1 && r.Records[last].Phase == algos.Solve {
				values[i] = c.value(r, last) // a level to compare with
			} else if own > 0 && own <= last && first+desk.Step(i) <= r.Shared(last) {
				values[i] = c.value(r, own)
			}
		}
		if p.Page != nil && p.Page.Predicting && !curves.Ahead {
			for i := curves.Cursor + 1; i < len(values); i++ {
				values[i] = math.NaN()
			}
		}
		curves.Series = append(curves.Series, values)
	}
	inside := p.box(part, area, p.Border, p.chartTitle(area.W-4, c)...)
	pointAt := curves.Draw(p.Canvas, inside, inside.Y+inside.H)
	if pointAt == nil {
		p.TextCentre(inside.Centre(inside.W, 1), p.Dim.Of(when(p.Frame.Complete && p.Frame.Serves(p.State), fmt.Sprintf("no %s here", c.name))))
		return
	}
	p.Zone(canvas.Zone{Rect: inside, Wheel: stepByWheel, Click: func(x, _ int) canvas.Action { return goTo(first + desk.Step(pointAt(x))) }})
}

// chartTitle names the chart and gives each run's value at the step shown.
func (p painter) chartTitle(width int, c chart) canvas.Line {
	title := func(unit bool, label func(i int) canvas.Line) canvas.Line {
		line := canvas.Line{canvas.Style{Bold: true}.Of(c.name), p.Dim.Of(when(unit, ", "+c.unit))}
		for i, r := range p.Frame.Runs {
			if label != nil && r.Own > 0 && !math.IsNaN(c.value(r, r.Own)) {
				line = slices.Concat(line, canvas.Line{canvas.Plain(when(unit, " ") + " ")}, label(i), canvas.Line{p.series(i).Of(" " + c.format(c.value(r, r.Own)))})
			}
		}
		return line
	}
	keyed := func(i int) canvas.Line {
		return canvas.Line{plot.Swatch(p.Theme, i), p.series(i).Of(" " + p.Frame.Runs[i].Title())}
	}
	brief := func(i int) canvas.Line { return canvas.Line{p.series(i).Of(p.Frame.Runs[i].Brief())} }
	swatch := func(i int) canvas.Line { return when(!p.ASCII, canvas.Line{plot.Swatch(p.Theme, i)}) }
	if p.ASCII {
		keyed = func(i int) canvas.Line { return canvas.Line{p.series(i).Of(p.Frame.Runs[i].Title())} } // - and = would read as arithmetic
	}
	titles := []canvas.Line{title(true, keyed), title(false, keyed), title(true, brief), title(false, brief)}
	c.format = spell.Number // which has fewer digits
	return p.Fit(width, append(titles, title(false, brief), title(false, swatch), title(true, nil), title(false, nil))...)
}
