package screen

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"rislab/model"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/desk"
	"rislab/tui/internal/plot"
	"rislab/tui/internal/spell"
)

// layer is one of desk.Maps.
type layer struct {
	name   string // beside the legend
	titled bool   // whether the runs' titles repeat it, lest their maps be taken for estimates
	// value is what the map shows of an entry, and level places it on the ramp.
	value func(desk.Run, desk.Entry) float64
	level func(float64) float64
	glyph func(float64) canvas.Cell
	// lacks says why a run has nothing to show, or returns "".
	lacks func(desk.Run) string
	// readout spells out a run's values at the cursor.
	readout func(desk.Run, desk.Entry) string
	// place, if set, gives the entry that is shown in the place of another, in every pane.
	place func(desk.Entry) desk.Entry
	// minus, if set, gives the run that is subtracted from another, or that run itself.
	minus  func(desk.Run) desk.Run
	legend canvas.Line
	stems  bool
	// width is the room for each map. It is the same in all panes, so that all are pooled alike.
	width int
	// picture, if set, takes the place of the runs' panes.
	picture func(canvas.Rect)
}

// whole reports whether the layer is something other than a grid of entries.
func (l layer) whole() bool { return l.stems || l.picture != nil }

func (p painter) layer() layer {
	l := p.magnitudeLayer()
	switch p.view.Map {
	case "support":
		return p.supportLayer(l)
	case "error":
		l.name, l.titled = "error", true
		l.value = func(r desk.Run, e desk.Entry) float64 {
			return model.Power(r.Mean(e) - p.Frame.Truth(e))
		}
		l.readout = func(r desk.Run, e desk.Entry) string { return "off by " + spell.Number(math.Sqrt(l.value(r, e))) }
		l.lacks = func(desk.Run) string { return when(!p.Frame.HasTruth(), "The error needs the true channel H.") }
	case "difference":
		return p.differenceLayer(l)
	case "statistic":
		return p.statisticLayer()
	case "precision":
		l.name, l.titled = "γ = 1/α", true
		l.value = func(r desk.Run, e desk.Entry) float64 { return r.Entry(e).PriorVariance }
		l.readout = precisionReadout
		l.lacks = func(r desk.Run) string { return when(math.IsNaN(l.value(r, desk.Entry{})), "It has no prior.") }
	case "aligned":
		return p.alignedLayer(l)
	case "scene":
		l.picture = p.drawScene
	case "ellipses":
		l.picture = p.drawEllipses
	case "column":
		l.name, l.stems = fmt.Sprint("column ", p.view.Cursor.M+1), true
		l.legend = canvas.Line{canvas.Plain("○"), p.Dim.Of(" true "), p.series(0).Of("●"), p.Dim.Of(" found "), p.Good.Strong().Of("#"), p.Dim.Of(" both; top " + spell.Number(p.stemsTop()))}
	}
	return l
}

// when returns the value if the condition holds, and else the zero value.
func when[T any](condition bool, value T) (none T) {
	if condition {
		return value
	}
	return none
}

func (p painter) magnitudeLayer() layer {
	return layer{
		name:    "|H̃|",
		value:   func(r desk.Run, e desk.Entry) float64 { return model.Power(r.Mean(e)) },
		level:   func(power float64) float64 { return 1 + model.DB(power/p.Frame.Peak)/float64(p.view.Range) },
		lacks:   func(desk.Run) string { return "" },
		readout: func(r desk.Run, e desk.Entry) string { return spell.Number(cmplx.Abs(r.Entry(e).Mean)) },
		legend:  plot.Legend(p.Theme, fmt.Sprint(-p.view.Range), "0 dB", func(share float64) float64 { return share }),
	}
}

// differenceLayer shows each pane less its baseline, and a baseline as it is.
func (p painter) differenceLayer(l layer) layer {
	baseline := func(r desk.Run) desk.Run {
		return p.Frame.Runs[p.Frame.Baseline(slices.Index(p.Frame.For.Panes, r.Pane))]
	}
	own := l.value
	l.name = "difference"
	l.lacks = func(r desk.Run) string { return when(baseline(r).Err != nil, "There is nothing to compare it with.") }
	l.value = func(r desk.Run, e desk.Entry) float64 {
		if base := baseline(r); base.Pane != r.Pane {
			return model.Power(r.Mean(e) - base.Mean(e))
		}
		return own(r, e)
	}
	l.minus = baseline
	l.readout = func(r desk.Run, e desk.Entry) string {
		return when(baseline(r).Pane != r.Pane, "differs by ") + spell.Number(math.Sqrt(l.value(r, e)))
	}
	return l
}

// alignedLayer undoes the shifts of the first run that has found any.
func (p painter) alignedLayer(l layer) layer {
	l.name = "aligned"
	for _, r := range p.Frame.Runs {
		if r.Err != nil || r.State.Alignment() == nil {
			continue
		}
		shifts, ris := r.State.Alignment(), p.Frame.Instance.Problem.RIS
		l.place = func(e desk.Entry) desk.Entry {
			if shifts.Scale[e.M] != 0 {
				e.N = ris.Shifted(e.N, shifts.Shift[e.M])
			}
			return e
		}
		return l
	}
	l.lacks = func(r desk.Run) string {
		if r.Algorithm == "shift-sbl" {
			return "No whole-bin shifts fit the data. Step back to see those tried."
		}
		return "No pane has shifts. Shift-SBL finds them: type :algo shift-sbl"
	}
	return l
}

func precisionReadout(r desk.Run, e desk.Entry) string {
	nonZero, zero := r.State.Precisions(e.M)
	if math.IsNaN(zero) {
		return "α " + spell.Number(1/r.Entry(e).PriorVariance)
	}
	return fmt.Sprintf("α^NZ %s α^Z %s", spell.Number(nonZero), spell.Number(zero))
}

// The outcomes of the support test. Errors are largest, so that pooling keeps them.
const (
	absent = iota
	hit
	falseAlarm
	missed
)

func (p painter) supportLayer(l layer) layer {
	cells := []canvas.Cell{{Text: "·", Style: p.Border}, {Text: "#", Style: p.Good}, {Text: "x", Style: p.Bad.Strong()}, {Text: "o", Style: canvas.Style{Bold: true}}}
	names, d := []string{"zero", "hit", "false alarm", "missed"}, p.Frame.Dims()
	l.name, l.legend = "", nil
	for _, outcome := range []int{hit, missed, falseAlarm} {
		l.legend = append(l.legend, cells[outcome].Of(cells[outcome].Text), p.Dim.Of(" "+names[outcome]+when(outcome != falseAlarm, " ")))
	}
	if !p.Frame.HasTruth() {
		names[hit] = "in the support"
		l.legend = canvas.Line{cells[hit].Of("#"), p.Dim.Of(" " + names[hit])}
	}
	l.glyph = func(outcome float64) canvas.Cell { return cells[int(outcome)] }
	l.lacks = func(r desk.Run) string { return when(r.State.Support() == nil, "It keeps no support.") }
	l.value = func(r desk.Run, e desk.Entry) float64 {
		found := r.State.Support()[e.Index(d)]
		switch truth := p.Frame.Instance.Truth.Support; {
		case found && (truth == nil || truth[e.Index(d)]):
			return hit
		case found:
			return falseAlarm
		case truth != nil && truth[e.Index(d)]:
			return missed
		}
		return absent
	}
	l.readout = func(r desk.Run, e desk.Entry) string { return names[int(l.value(r, e))] }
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
	return layer{
		name: "T/θ", titled: true,
		value: func(r desk.Run, e desk.Entry) float64 {
			entry := r.Entry(e)
			return entry.Statistic / entry.Threshold
		},
		level: func(ratio float64) float64 { return jump(0.5 + model.DB(ratio)/40) },
		lacks: func(r desk.Run) string {
			return when(math.IsNaN(r.Entry(desk.Entry{}).Threshold), "No support test has run.")
		},
		readout: func(r desk.Run, e desk.Entry) string {
			entry := r.Entry(e)
			if math.IsInf(entry.Threshold, 1) {
				return "noise column"
			}
			return fmt.Sprintf("T %s θ %s", spell.Number(entry.Statistic), spell.Number(entry.Threshold))
		},
		legend: plot.Legend(p.Theme, "fail", "pass", jump),
	}
}
