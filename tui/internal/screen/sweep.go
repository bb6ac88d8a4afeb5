package screen

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"charm.land/lipgloss/v2"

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
func (p *painter) spread() string {
	trials := p.Sweep.Trials()
	if len(trials) == 0 {
		return p.Dim.Render("Every point has the same draws.")
	}
	median := p.Sweep.Summaries[p.Sweep.Point*len(p.Sweep.Plan.Algo)+p.Sweep.Algo].Median
	text := fmt.Sprintf("Worst trial %s, median %s, best %s dB.",
		format.DB(trials[0].NMSE), format.DB(math.Pow(10, median/10)), format.DB(trials[len(trials)-1].NMSE))
	return p.Normal.Render(text) + p.Dim.Render(" One bad trial can spoil a mean.")
}

var sweepMarks = []string{"●", "○", "▲", "×"}

func (p *painter) drawSweep(area canvas.Rect) {
	s := p.Sweep
	axis, algorithms := s.Plan.Axes[0], len(s.Plan.Algo)
	ink := func(a int) lipgloss.Style { return p.Ink(engine.Pane{Algorithm: s.Plan.Algo[a]}.Color()) }
	draws := fmt.Sprintf("%d of %d draws%s", s.Done, s.Plan.Trials*len(axis.Values), s.timeLeft())
	inside, legend := p.heading("sweep", area, "NMSE in dB against "+axis.Key, each(p.Dim, "95% intervals, "+draws, draws)...).Bottom(1)
	inside, labels := inside.Bottom(1)
	low, high := math.Inf(1), math.Inf(-1)
	for _, summary := range s.Summaries {
		if e := summary.NMSE; !math.IsNaN(e.Mean) && !math.IsInf(e.Mean, 0) {
			low, high = min(low, e.Mean-2), max(high, e.Mean+2)
		}
	}
	var scale plot.Axis
	if low < high {
		scale = plot.NewAxis(low, high, inside.H, [2]float64{})
		inside = scale.Draw(p.Canvas, inside)
	}
	labels.X, labels.W = inside.X, inside.W
	share := func(value float64) float64 { return 1 - (scale.Height(value)+0.5)/float64(inside.H) }
	dots := plot.Dots{Canvas: p.Canvas, Area: inside}
	place := func(i int, value float64) plot.Point {
		x := (float64(i/algorithms)+0.5)/float64(len(axis.Values)) + (float64(i%algorithms)-float64(algorithms-1)/2)/float64(inside.W)
		return plot.Point{X: x, Y: min(max(share(value), 0), 0.999)}
	}
	for i := algorithms; i < len(s.Summaries); i++ {
		dots.Line(place(i-algorithms, s.Summaries[i-algorithms].NMSE.Mean), place(i, s.Summaries[i].NMSE.Mean), ".", canvas.PenOf(ink(i%algorithms)))
	}
	for i, summary := range s.Summaries {
		e, pen := summary.NMSE, canvas.PenOf(ink(summary.Algo))
		x, top, known := dots.Cell(place(i, e.Mean+e.Margin))
		if _, bottom, _ := dots.Cell(place(i, e.Mean-e.Margin)); known {
			p.Fill(canvas.Rect{X: x, Y: top, W: 1, H: bottom - top + 1}, "│", pen)
			if share(e.Mean+e.Margin) < 0 {
				p.Put(x, top, "┊", pen) // the bar goes on
			}
			if share(e.Mean-e.Margin) > 1 {
				p.Put(x, bottom, "┊", pen)
			}
		}
		dots.Mark(place(i, e.Mean), sweepMarks[summary.Algo], pen)
	}
	for i, value := range axis.Values {
		label := p.Dim.Render(value)
		if i == s.Point {
			label = p.Cursor.Render("[" + value + "]")
		}
		p.TextCentre(labels.Column(i, len(axis.Values)), label)
		column := inside.Column(i, len(axis.Values))
		column.H++
		p.Button(column, press(fmt.Sprint(i+1)))
	}
	var named, brief []string
	for a, name := range s.Plan.Algo {
		summary, pane := s.Summaries[s.Point*algorithms+a], engine.Pane{Algorithm: name}
		mark, style := ink(a).Render(sweepMarks[a]+" "), ink(a).Reverse(a == s.Algo && algorithms > 1)
		mean, failed := p.Normal.Render(" "+format.Number(summary.NMSE.Mean)), p.Bad.Render(when(summary.Failed > 0, fmt.Sprintf(", %d failed", summary.Failed)))
		named = append(named, mark+style.Render(pane.Title())+mean+p.Normal.Render(" ± "+format.Number(summary.NMSE.Margin))+failed)
		brief = append(brief, mark+style.Render(pane.Brief())+mean+failed)
	}
	at := p.Dim.Render("at " + axis.Values[s.Point] + ":  ")
	p.Text(legend, canvas.Fit(legend.W, at+joined(headerGap, named...), at+joined("  ", brief...), joined(" ", brief...)))
}
