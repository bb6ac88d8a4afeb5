package screen

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"rislab/algos/format"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/plot"
)

func (p painter) drawInspection(area canvas.Rect) {
	first, second := halves(area)
	p.drawInspector(first)
	p.drawTerms(second)
}

// drawInspector shows the cursor's entry in the active run.
func (p painter) drawInspector(area canvas.Rect) {
	r, at := p.Frame.Active(), p.display.Cursor
	name := p.Cursor.Of(at.String())
	inside := p.box("left", area, p.Border, p.Fit(area.W-4, canvas.Line{name, p.Dim.Of(" in "), p.series(p.Frame.For.Active).Of(r.Title())}, canvas.Line{name})...)
	if r.Err != nil {
		return
	}
	e, truth := r.Entry(at), "unknown"
	if p.Frame.HasTruth() {
		truth = format.Polar(p.Frame.Truth(at))
	}
	nonZero, zero := r.State.Precisions(at.M)
	facts := [][2]string{
		{"truth", truth}, {"μ", format.Polar(e.Mean)},
		{"var τ", format.Number(e.Variance)}, {"T", format.Number(e.Statistic) + ", θ " + format.Number(e.Threshold)},
		{"α^NZ", format.Number(nonZero)}, {"α^Z", format.Number(zero)},
	}
	columns := min(2, max(1, inside.W/18))
	table, history := inside.Top(len(facts) / columns)
	for i, fact := range facts {
		cell, name := table.Column(i%columns, columns).Row(i/columns), p.Dim.Of(fact[0]+" ")
		size, _, _ := strings.Cut(fact[1], "∠")
		p.Text(cell, p.Fit(cell.W-when(i%columns+1 < columns, 1), canvas.Line{name, canvas.Plain(fact[1])}, canvas.Line{name, canvas.Plain(size)})...)
	}
	p.drawHistory(history)
}

// drawHistory shows the entry's size, and its place in the support, by iteration.
func (p painter) drawHistory(area canvas.Rect) {
	history, now := p.Frame.History, p.Frame.Active().Record().Iteration
	if len(history) == 0 {
		return
	}
	sizes := make([]float64, len(history))
	for i, e := range history {
		sizes[i] = e.Size
	}
	if area.H >= 5 {
		area, ruler := area.Bottom(1)
		series := plot.Series{Values: sizes, Style: p.series(p.Frame.For.Active), Stroke: p.Frame.For.Active}
		plot.Curves{Series: []plot.Series{series}, Cursor: -1, Scale: plot.LinearFromZero, Name: "|μ| by iteration", First: now - len(sizes) + 1}.Draw(p.Canvas, area, ruler.Y)
		return
	}
	_, bars := p.Text(area.Row(0), p.Dim.Of("|μ| so far "))
	_, bits := p.Text(area.Row(1), p.Dim.Of("in support "))
	skip := max(0, len(history)-bars.W)
	plot.Sparkline(p.Canvas, bars, sizes[skip:], p.series(p.Frame.For.Active))
	for i, e := range history[skip:] {
		_, cell := bits.Left(i)
		if e.InSupport {
			p.Text(cell, p.Good.Of("#"))
		} else {
			p.Text(cell, p.Dim.Of("·"))
		}
	}
}

// drawTerms breaks the active run's ELBO into its terms.
func (p painter) drawTerms(area canvas.Rect) {
	title := canvas.Line{canvas.Style{Bold: true}.Of("ELBO terms")}
	inside := p.box("right", area, p.Border, p.Fit(area.W-4, slices.Concat(title, canvas.Line{p.Dim.Of(", and their change")}), title)...)
	r := p.Frame.Active()
	if r.Err != nil || math.IsNaN(r.Record().ELBO) {
		p.Paragraphs(inside, canvas.Line{p.Dim.Of(r.Title() + " has no ELBO.")})
		return
	}
	width := min(12, (inside.W-7)/2)
	changeWidth := width
	if width < 9 {
		width, changeWidth = inside.W-9, 0
	}
	for i, t := range r.Terms() {
		change := p.Dim.Of("0")
		if t.Change > 0 {
			change = canvas.Plain("+" + format.Nats(t.Change))
		} else if t.Change < 0 {
			change = canvas.Plain(format.Nats(t.Change))
		}
		row, changes := inside.Row(i).Right(changeWidth)
		row, values := row.Right(width)
		p.TextRight(changes, change)
		p.TextRight(values, canvas.Style{Bold: t.Name == "ELBO"}.Of(format.Nats(t.Value)))
		name := canvas.Style{Bold: t.Name == "ELBO"}.Of(t.Name)
		p.Text(row, p.Fit(row.W, canvas.Line{name.Style.Of(fmt.Sprintf("%-9s", t.Name)), p.Dim.Of(when(row.W >= 21, t.Meaning))}, canvas.Line{name})...)
	}
}
