package screen

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"rislab/algos/format"
	"rislab/model"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/plot"
)

// layer is what a view with a map in each pane shows of an entry.
type layer struct {
	entry func(engine.Run, engine.Entry) plot.Entry
	marks []plot.Mark // by engine.Outcome; the truth's entries count as found
	// key says what a run's map means, and truthKey what the truth's does.
	key      func(engine.Run) key
	truthKey key
	// lacks says why a run has nothing to show, or returns "".
	lacks func(engine.Run) string
	// readout spells out a run's values at the cursor.
	readout func(engine.Run, engine.Entry) canvas.Line
	// place, if set, gives the entry that is shown in the place of another, in every pane.
	place func(engine.Entry) engine.Entry
}

// when returns the value if the condition holds, and else the zero value.
func when[T any](condition bool, value T) (none T) {
	if condition {
		return value
	}
	return none
}

func words(text string) canvas.Line { return canvas.Line{canvas.Plain(text)} }

// scale returns the function that places a power on the ramp, whose top is the peak.
func (p painter) scale(peak float64) func(power float64) plot.Entry {
	depth := float64(p.display.Range)
	floor := peak * math.Pow(10, -depth/10)
	return func(power float64) plot.Entry {
		if !(power > floor) {
			return plot.Entry{}
		}
		return plot.Entry{Level: float32(min(1, 1+model.DB(power/peak)/depth))}
	}
}

// powerLayer shows a power on the scale that the truth's map has, under a name.
func (p painter) powerLayer(name string, power func(engine.Run, engine.Entry) float64, readout string) layer {
	level := p.scale(p.Frame.Peak)
	ramp := plot.Legend(p.Theme, fmt.Sprint(-p.display.Range), "0 dB", func(share float64) float64 { return share })
	return layer{
		entry:    func(r engine.Run, e engine.Entry) plot.Entry { return level(power(r, e)) },
		key:      func(engine.Run) key { return key{main: []canvas.Line{words(name), words(strings.Fields(name)[0])}} },
		truthKey: key{main: []canvas.Line{slices.Concat(words("|H̃|  "), ramp), ramp, slices.Delete(slices.Clone(ramp), 1, 3), slices.Concat(ramp[:1], ramp[2:3], ramp[5:6], ramp[7:8], ramp[9:])}},
		lacks:    func(engine.Run) string { return "" },
		readout: func(r engine.Run, e engine.Entry) canvas.Line {
			return words(readout + format.Number(math.Sqrt(power(r, e))))
		},
	}
}

func meanPower(r engine.Run, e engine.Entry) float64 { return model.Power(r.Mean(e)) }

func (p painter) magnitudeLayer() layer { return p.powerLayer("estimate of |H̃|", meanPower, "") }

// markedLayer shows the magnitudes, and the errors of the support in their place.
func (p painter) markedLayer() layer {
	l := p.magnitudeLayer()
	plain := l
	l.marks = []plot.Mark{engine.FalseAlarm: {Glyph: "x", Style: p.FalseAlarm}, engine.Missed: {Glyph: "o", Style: p.Missed}}
	l.entry = func(r engine.Run, e engine.Entry) plot.Entry {
		entry := plain.entry(r, e)
		if r.Tallies != nil {
			entry.Kind = uint8(p.Frame.Outcome(r, e))
		}
		return entry
	}
	l.key = func(r engine.Run) key {
		if r.Tallies == nil {
			return plain.key(r)
		}
		return p.tallyKey(r, l.marks)
	}
	l.readout = func(r engine.Run, e engine.Entry) canvas.Line {
		line := plain.readout(r, e)
		if o := engine.Outcome(l.entry(r, e).Kind); l.marks[o].Glyph != "" {
			line = append(line, l.marks[o].Style.Of(" "+o.String()))
		}
		return line
	}
	return l
}

func (p painter) supportLayer() layer {
	l := p.markedLayer()
	marked, marks := l.entry, l.marks
	marks[engine.Found] = plot.Mark{Glyph: "#", Style: p.Good}
	l.entry = func(r engine.Run, e engine.Entry) plot.Entry {
		entry := marked(r, e)
		return when(entry.Kind != uint8(engine.Zero), entry)
	}
	l.truthKey = key{main: []canvas.Line{{p.swatch(marks[engine.Found]), canvas.Plain(" true support")}}}
	l.key = func(r engine.Run) key { return p.tallyKey(r, marks) }
	l.lacks = func(r engine.Run) string {
		switch {
		case r.State.Support() == nil:
			return "It keeps no support."
		case r.Tallies == nil:
			return "It has not chosen a support yet."
		}
		return ""
	}
	l.readout = func(r engine.Run, e engine.Entry) canvas.Line {
		o := p.Frame.Outcome(r, e)
		if o == engine.Found && !p.Frame.HasTruth() {
			return words("in the support")
		}
		return canvas.Line{marks[o].Style.Of(o.String())}
	}
	return l
}

func (p painter) errorLayer() layer {
	l := p.powerLayer("error |μ − h|", func(r engine.Run, e engine.Entry) float64 { return model.Power(r.Mean(e) - p.Frame.Truth(e)) }, "off by ")
	l.lacks = func(engine.Run) string { return when(!p.Frame.HasTruth(), "The error needs the true channel H.") }
	return l
}

// differenceLayer shows each pane less its baseline, and a baseline as it is.
func (p painter) differenceLayer() layer {
	baseline := func(r engine.Run) engine.Run {
		return p.Frame.Runs[p.Frame.Baseline(slices.Index(p.Frame.For.Panes, r.Pane))]
	}
	l := p.powerLayer("difference", func(r engine.Run, e engine.Entry) float64 {
		if base := baseline(r); base.Pane != r.Pane {
			return model.Power(r.Mean(e) - base.Mean(e))
		}
		return meanPower(r, e)
	}, "")
	size := l.readout
	l.lacks = func(r engine.Run) string { return when(baseline(r).Err != nil, "There is nothing to compare it with.") }
	l.key = func(r engine.Run) key {
		if base := baseline(r); base.Pane != r.Pane {
			return key{main: []canvas.Line{words("minus " + base.Title()), words("minus " + base.Brief())}}
		}
		return p.magnitudeLayer().key(r)
	}
	l.readout = func(r engine.Run, e engine.Entry) canvas.Line {
		return slices.Concat(words(when(baseline(r).Pane != r.Pane, "differs by ")), size(r, e))
	}
	return l
}

// alignedLayer undoes the shifts of the first run that has found any.
func (p painter) alignedLayer() layer {
	l := p.powerLayer("aligned columns", meanPower, "")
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

func (p painter) precisionLayer() layer {
	l := p.powerLayer("prior γ = 1/α", func(r engine.Run, e engine.Entry) float64 { return r.Entry(e).PriorVariance }, "")
	l.lacks = func(r engine.Run) string { return when(!hasPrior(r), "It has no prior.") }
	l.readout = func(r engine.Run, e engine.Entry) canvas.Line {
		nonZero, zero := r.State.Precisions(e.M)
		if math.IsNaN(zero) {
			return words("α " + format.Number(1/r.Entry(e).PriorVariance))
		}
		return words(fmt.Sprintf("α^NZ %s α^Z %s", format.Number(nonZero), format.Number(zero)))
	}
	return l
}

// statisticLayer shows T/θ from −20 to 20 dB. The ramp jumps at the threshold.
func (p painter) statisticLayer() layer {
	jump := func(share float64) float64 {
		if share < 0.5 {
			return 0.7 * share
		}
		return 0.4 + 0.6*share
	}
	l, ramp := p.magnitudeLayer(), plot.Legend(p.Theme, "fail", "pass", jump)
	l.entry = func(r engine.Run, e engine.Entry) plot.Entry {
		entry := r.Entry(e)
		return plot.Entry{Level: float32(min(1, max(0, jump(0.5+model.DB(entry.Statistic/entry.Threshold)/40))))}
	}
	l.key = func(engine.Run) key {
		return key{main: []canvas.Line{words("statistic T/θ")}, detail: []canvas.Line{ramp, slices.Delete(slices.Clone(ramp), 2, 4)}}
	}
	l.lacks = func(r engine.Run) string { return when(!hasTest(r), "No support test has run.") }
	l.readout = func(r engine.Run, e engine.Entry) canvas.Line {
		entry := r.Entry(e)
		if math.IsInf(entry.Threshold, 1) {
			return words("noise column")
		}
		return words(fmt.Sprintf("T %s θ %s", format.Number(entry.Statistic), format.Number(entry.Threshold)))
	}
	return l
}

// trueSize is the truth's part of a readout.
func (p painter) trueSize(e engine.Entry) string { return format.Number(cmplx.Abs(p.Frame.Truth(e))) }
