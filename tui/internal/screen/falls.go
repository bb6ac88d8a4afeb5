package screen

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"rislab/algos/format"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/plot"
)

// fall is a step in which a run's ELBO fell.
type fall struct {
	pane    int
	step    engine.Step
	by      float64
	between [2]float64 // the values before and after
	slight  bool
}

// slightFall is the share of the ELBO's whole range below which a fall gets
// the small mark. A settling run has one in most iterations.
const slightFall = 1e-3

func (f fall) glyph() string {
	if f.slight {
		return "▾"
	}
	return "▼"
}

// markFalls marks every fall from the first step to the last on the run's curve, and returns them.
func (p painter) markFalls(series *plot.Series, i int, c chart, first, last engine.Step) (falls []fall) {
	r := p.Frame.Runs[i]
	low, high := math.Inf(1), math.Inf(-1)
	for own := 1; own < len(r.Records); own++ {
		v, step := c.value(r, own), r.Shared(own)
		if !math.IsNaN(v) {
			low, high = min(low, v), max(high, v)
		}
		if by := c.value(r, own-1) - v; own > 1 && by > 1e-9*math.Abs(v) && step >= first && step <= last {
			falls = append(falls, fall{pane: i, step: step, by: by, between: [2]float64{v + by, v}})
		}
	}
	slices.SortStableFunc(falls, func(a, b fall) int { return cmp.Compare(a.by, b.by) })
	for j := range falls {
		falls[j].slight = falls[j].by < slightFall*(high-low)
		series.Marks = append(series.Marks, plot.PointMark{Point: p.point(falls[j].step, first), Glyph: falls[j].glyph()})
	}
	return falls
}

func largestFall(falls []fall) fall {
	return slices.MaxFunc(falls, func(a, b fall) int { return cmp.Compare(a.by, b.by) })
}

// fallNotes say what the marks mean, and where the largest fall is, from the longest wording to the shortest.
func (p painter) fallNotes(falls []fall) []canvas.Line {
	if falls == nil {
		return nil
	}
	largest := largestFall(falls)
	var notes []canvas.Line
	fell, where := "fell ("+largest.glyph()+")", largest.step.Iteration()
	at := fell + when(len(falls) > 1, " most") + " at"
	for _, text := range []string{
		fmt.Sprintf("%s %s iteration %d, by %s", p.Frame.Runs[largest.pane].Title(), at, where, format.Nats(largest.by)),
		fmt.Sprintf("%s iteration %d", at, where), fmt.Sprintf("%s %d", at, where), fell,
	} {
		notes = append(notes, canvas.Line{p.series(largest.pane).Of(text)})
	}
	return notes
}
