package screen

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"rislab/algos/format"
	"rislab/scenario/sweep"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/plot"
)

// Sweep is a sweep of one parameter, as far as it has got. It covers the runs.
type Sweep struct {
	Plan      *sweep.Plan
	Summaries []sweep.Summary
	Done      int           // tasks
	Left      time.Duration // an estimate, or 0 before the first task and after the last
	Point     int           // the chosen one
	Algo      int
}

// Trials returns those of the chosen point and algorithm, the worst first.
func (s *Sweep) Trials() []sweep.Outcome {
	chosen := s.Summaries[s.Point*len(s.Plan.Algo)+s.Algo]
	return slices.SortedFunc(slices.Values(chosen.Outcomes), func(a, b sweep.Outcome) int { return cmp.Compare(b.NMSE, a.NMSE) })
}

// timeLeft rounds the estimate up, to no more digits than it deserves.
func (s *Sweep) timeLeft() string {
	switch {
	case s.Left <= 0:
		return ""
	case s.Left < 100*time.Second:
		return fmt.Sprintf(", about %.0f s left", math.Ceil(s.Left.Seconds()))
	}
	return fmt.Sprintf(", about %.0f min left", math.Ceil(s.Left.Minutes()))
}

// spread says how far apart the chosen point's trials lie, which a mean hides.
func (p painter) spread(width int) canvas.Line {
	trials := p.Sweep.Trials()
	if len(trials) == 0 {
		return canvas.Line{p.Dim.Of("Every point has the same draws.")}
	}
	median := p.Sweep.Summaries[p.Sweep.Point*len(p.Sweep.Plan.Algo)+p.Sweep.Algo].Median
	text := fmt.Sprintf("Worst trial %s, median %s, best %s dB.",
		format.DB(trials[0].NMSE), format.DB(math.Pow(10, median/10)), format.DB(trials[len(trials)-1].NMSE))
	return p.Fit(width, canvas.Line{p.Dim.Of(text + " One bad trial can spoil a mean.")}, canvas.Line{p.Dim.Of(text)})
}

var sweepMarks = []string{"●", "○", "▲", "×"}

func (p painter) drawSweep(area canvas.Rect) {
	s := p.Sweep
	axis, algorithms := s.Plan.Axes[0], len(s.Plan.Algo)
	ink := func(a int) canvas.Style { return p.Ink(engine.Pane{Algorithm: s.Plan.Algo[a]}.Color()) }
	name, draws := canvas.Style{Bold: true}.Of("NMSE in dB against "+axis.Key), p.Dim.Of(fmt.Sprintf(": %d of %d draws%s", s.Done, s.Plan.Trials*len(axis.Values), s.timeLeft()))
	title := p.Fit(area.W-4, canvas.Line{name, p.Dim.Of(", with 95% intervals"), draws}, canvas.Line{name, draws})
	inside, legend := p.Box(area, p.Accent, title...).Inset(1, 0).Bottom(1)
	inside, labels := inside.Bottom(1)
	low, high := math.Inf(1), math.Inf(-1)
	for _, summary := range s.Summaries {
		if e := summary.NMSE; !math.IsNaN(e.Mean) && !math.IsInf(e.Mean, 0) {
			low, high = min(low, e.Mean-2), max(high, e.Mean+2)
		}
	}
	gutter, inside := inside.Left(6)
	_, labels = labels.Left(6)
	for y := 0; y < inside.H && low < high; y += 2 {
		p.TextRight(gutter.Row(y), p.Dim.Of(format.Fixed(high-(high-low)*(float64(y)+0.5)/float64(inside.H), 1)), p.Border.Of("┤"))
	}
	dots := plot.Dots{Canvas: p.Canvas, Area: inside}
	place := func(i int, value float64) plot.Point {
		x := (float64(i/algorithms)+0.5)/float64(len(axis.Values)) + (float64(i%algorithms)-float64(algorithms-1)/2)/float64(inside.W)
		return plot.Point{X: x, Y: min(max((high-value)/(high-low), 0), 0.999)}
	}
	for i := algorithms; i < len(s.Summaries); i++ {
		dots.Line(place(i-algorithms, s.Summaries[i-algorithms].NMSE.Mean), place(i, s.Summaries[i].NMSE.Mean), 1, ".", ink(i%algorithms))
	}
	for i, summary := range s.Summaries {
		e, style := summary.NMSE, ink(summary.Algo)
		x, top, known := dots.Cell(place(i, e.Mean+e.Margin))
		if _, bottom, _ := dots.Cell(place(i, e.Mean-e.Margin)); known {
			p.Fill(canvas.Rect{X: x, Y: top, W: 1, H: bottom - top + 1}, "│", style)
			if e.Mean+e.Margin > high {
				p.Put(x, top, "┊", style) // the bar goes on
			}
			if e.Mean-e.Margin < low {
				p.Put(x, bottom, "┊", style)
			}
		}
		dots.Mark(place(i, e.Mean), sweepMarks[summary.Algo], style)
	}
	for i, value := range axis.Values {
		label := p.Dim.Of(value)
		if i == s.Point {
			label = p.Cursor.Of("[" + value + "]")
		}
		p.TextCentre(labels.Column(i, len(axis.Values)), label)
		column := inside.Column(i, len(axis.Values))
		column.H++
		p.Button(column, press(fmt.Sprint(i+1)))
	}
	for a, name := range s.Plan.Algo {
		summary, style := s.Summaries[s.Point*algorithms+a], ink(a)
		style.Reverse = a == s.Algo && algorithms > 1
		_, legend = p.Text(legend, ink(a).Of(sweepMarks[a]+" "), style.Of(engine.Pane{Algorithm: name}.Title()),
			canvas.Plain(fmt.Sprintf(" %s ± %s", format.Number(summary.NMSE.Mean), format.Number(summary.NMSE.Margin))),
			p.Bad.Of(when(summary.Failed > 0, fmt.Sprintf(", %d failed", summary.Failed))), canvas.Plain("   "))
	}
}
