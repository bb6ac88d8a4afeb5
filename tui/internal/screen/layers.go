package screen

import (
	"fmt"
	"math"
	"slices"

	"charm.land/lipgloss/v2"

	"rislab/algos/format"
	"rislab/model"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/plot"
)

// layer is what a view with a map in each pane shows of an entry.
type layer struct {
	name  string // one word, for the title of a run's pane
	entry func(engine.Run, engine.Entry) plot.Entry
	marks []plot.Mark // by engine.Outcome; the truth's entries count as found
	// captions say what a run's map shows of the user on the screen, from the longest wording to the shortest.
	captions func(engine.Run) []string
	// lacks says why a run has nothing to show, or returns "".
	lacks func(engine.Run) string
	// readout spells out a run's values at the cursor.
	readout func(engine.Run, engine.Entry) string
	// place, if set, gives the entry that is shown in the place of another, in every pane.
	place func(engine.Entry) engine.Entry
}

// onlySupport reports whether the layer shows where the entries are, and not their sizes.
func (l layer) onlySupport() bool { return l.marks != nil && l.marks[engine.Found].Glyph != "" }

// scale returns the function that places a power on the ramp, whose top is the peak.
func (p *painter) scale(peak float64) func(power float64) plot.Entry {
	depth := float64(p.display.Range)
	floor := peak * math.Pow(10, -depth/10)
	return func(power float64) plot.Entry {
		if !(power > floor) {
			return plot.Entry{}
		}
		return plot.Entry{Level: float32(min(1, 1+model.DB(power/peak)/depth))}
	}
}

// powerLayer shows a power on the scale that the truth's map has.
func (p *painter) powerLayer(name, formula string, power func(engine.Run, engine.Entry) float64, readout string) layer {
	level := p.scale(p.Frame.Peak)
	return layer{
		name:     name,
		entry:    func(r engine.Run, e engine.Entry) plot.Entry { return level(power(r, e)) },
		captions: func(engine.Run) []string { return each(p.Dim, formula, "") },
		lacks:    func(engine.Run) string { return "" },
		readout: func(r engine.Run, e engine.Entry) string {
			return p.Normal.Render(readout + format.Number(math.Sqrt(power(r, e))))
		},
	}
}

func meanPower(r engine.Run, e engine.Entry) float64 { return model.Power(r.Mean(e)) }

func (p *painter) magnitudeLayer() layer { return p.powerLayer("estimate", "", meanPower, "") }

// markedLayer shows the magnitudes, and the errors of the support in their place.
func (p *painter) markedLayer() layer {
	l := p.magnitudeLayer()
	plain := l
	l.marks = []plot.Mark{engine.FalseAlarm: {Glyph: "x", Pen: canvas.PenOf(p.FalseAlarm)}, engine.Missed: {Glyph: "o", Pen: canvas.PenOf(p.Missed)}}
	l.entry = func(r engine.Run, e engine.Entry) plot.Entry {
		entry := plain.entry(r, e)
		if r.Tallies != nil {
			entry.Kind = uint8(p.Frame.Outcome(r, e))
		}
		return entry
	}
	l.captions = func(r engine.Run) []string { return p.tallyCaptions(r, l.marks) }
	l.readout = func(r engine.Run, e engine.Entry) string {
		text := plain.readout(r, e)
		switch o := engine.Outcome(l.entry(r, e).Kind); o {
		case engine.Missed, engine.FalseAlarm:
			return text + " " + p.outcomeStyle(o).Render(o.String())
		}
		return text
	}
	return l
}

func (p *painter) outcomeStyle(o engine.Outcome) lipgloss.Style {
	return [...]lipgloss.Style{engine.Zero: p.Normal, engine.Found: p.Good, engine.FalseAlarm: p.FalseAlarm, engine.Missed: p.Missed}[o]
}

func (p *painter) supportLayer() layer {
	l := p.markedLayer()
	marked := l.entry
	l.name, l.marks[engine.Found] = "support", plot.Mark{Glyph: "#", Pen: canvas.PenOf(p.Good)}
	if p.Pixels { // only the mistakes need more than a colour
		l.marks[engine.Found].Glyph = " "
	}
	l.entry = func(r engine.Run, e engine.Entry) plot.Entry {
		entry := marked(r, e)
		return when(entry.Kind != uint8(engine.Zero), entry)
	}
	l.lacks = func(r engine.Run) string {
		switch {
		case r.State.Support() == nil:
			return "It keeps no support."
		case r.Tallies == nil:
			return "It has not chosen a support yet."
		}
		return ""
	}
	l.readout = func(r engine.Run, e engine.Entry) string {
		o := p.Frame.Outcome(r, e)
		if o == engine.Found && !p.Frame.HasTruth() {
			return "in the support"
		}
		return p.outcomeStyle(o).Render(o.String())
	}
	return l
}

func (p *painter) errorLayer() layer {
	l := p.powerLayer("error", "|estimate − truth|", func(r engine.Run, e engine.Entry) float64 { return model.Power(r.Mean(e) - p.Frame.Truth(e)) }, "off by ")
	l.lacks = func(engine.Run) string { return when(!p.Frame.HasTruth(), "The error needs the true channel H.") }
	return l
}

// differenceLayer shows each pane less its baseline, and a baseline as it is.
func (p *painter) differenceLayer() layer {
	baseline := func(r engine.Run) engine.Run {
		return p.Frame.Runs[p.Frame.Baseline(slices.Index(p.Frame.For.Panes, r.Pane))]
	}
	l := p.powerLayer("", "", func(r engine.Run, e engine.Entry) float64 {
		if base := baseline(r); base.Pane != r.Pane {
			return model.Power(r.Mean(e) - base.Mean(e))
		}
		return meanPower(r, e)
	}, "")
	size := l.readout
	l.lacks = func(r engine.Run) string { return when(baseline(r).Err != nil, "There is nothing to compare it with.") }
	l.captions = func(r engine.Run) []string {
		if base := baseline(r); base.Pane != r.Pane {
			return each(p.Normal, "minus "+base.Title(), "minus "+base.Brief())
		}
		return each(p.Dim, "estimate")
	}
	l.readout = func(r engine.Run, e engine.Entry) string {
		return when(baseline(r).Pane != r.Pane, "differs by ") + size(r, e)
	}
	return l
}

// alignedLayer undoes the shifts of the first run that has found any.
func (p *painter) alignedLayer() layer {
	l := p.powerLayer("aligned", "", meanPower, "")
	for _, r := range p.Frame.Runs {
		if r.Err != nil || r.State.Alignment() == nil {
			continue
		}
		shifts, ris := r.State.Alignment(), p.Frame.Instance.Problem.RIS
		l.place = func(e engine.Entry) engine.Entry {
			if shifts.Scale[e.M] != 0 {
				e.N = ris.Shifted(e.N, shifts.Shift[e.M])
			}
			return e
		}
		return l
	}
	l.lacks = func(engine.Run) string { return "No pane has shifts at this step. Shift-SBL finds them, if any fit." }
	return l
}

func hasPrior(r engine.Run) bool { return !math.IsNaN(r.Entry(engine.Entry{}).PriorVariance) }
func hasTest(r engine.Run) bool  { return !math.IsNaN(r.Entry(engine.Entry{}).Threshold) }

func (p *painter) precisionLayer() layer {
	l := p.powerLayer("prior", "variance γ = 1/α", func(r engine.Run, e engine.Entry) float64 { return r.Entry(e).PriorVariance }, "")
	l.lacks = func(r engine.Run) string { return when(!hasPrior(r), "It has no prior.") }
	l.readout = func(r engine.Run, e engine.Entry) string {
		nonZero, zero := r.State.Precisions(e.M)
		if math.IsNaN(zero) {
			return p.Normal.Render("α " + format.Number(1/r.Entry(e).PriorVariance))
		}
		return p.Normal.Render(fmt.Sprintf("α^NZ %s α^Z %s", format.Number(nonZero), format.Number(zero)))
	}
	return l
}

// statisticLayer shows T/θ from −20 to 20 dB. The ramp jumps at the threshold.
func (p *painter) statisticLayer() layer {
	jump := func(share float64) float64 {
		if share < 0.5 {
			return 0.7 * share
		}
		return 0.4 + 0.6*share
	}
	l := p.magnitudeLayer()
	l.name = "test T/θ"
	l.entry = func(r engine.Run, e engine.Entry) plot.Entry {
		entry := r.Entry(e)
		return plot.Entry{Level: float32(min(1, max(0, jump(0.5+model.DB(entry.Statistic/entry.Threshold)/40))))}
	}
	l.captions = func(engine.Run) []string {
		return []string{plot.Legend(p.Theme, "fail", "pass", 6, jump), plot.Legend(p.Theme, "no", "yes", 2, jump)}
	}
	l.lacks = func(r engine.Run) string { return when(!hasTest(r), "No support test has run.") }
	l.readout = func(r engine.Run, e engine.Entry) string {
		entry := r.Entry(e)
		if math.IsInf(entry.Threshold, 1) {
			return p.Normal.Render("noise column")
		}
		return p.Normal.Render(fmt.Sprintf("T %s θ %s", format.Number(entry.Statistic), format.Number(entry.Threshold)))
	}
	return l
}
