package screen

import (
	"math"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"rislab/algos/format"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/plot"
)

func (p *painter) drawInspection(area canvas.Rect) {
	places := chartPlaces(area, 2)
	p.drawInspector(places[0])
	if len(places) > 1 {
		p.drawTerms(places[1])
	}
}

// column sets texts one under the other, with a gap at their right.
func column(align lipgloss.Position, gap int, texts ...string) string {
	return lipgloss.NewStyle().Align(align).PaddingRight(gap).Render(strings.Join(texts, "\n"))
}

// drawInspector shows the cursor's entry in the active run.
func (p *painter) drawInspector(area canvas.Rect) {
	r, at := p.Frame.Active(), p.display.Cursor
	area = p.heading("left", area, at.String(), p.Dim.Render("in ")+p.inks[p.Frame.For.Active].Render(r.Title()))
	if r.Err != nil {
		return
	}
	e, truth := r.Entry(at), "unknown"
	if p.Frame.HasTruth() {
		truth = format.Polar(p.Frame.Truth(at))
	}
	nonZero, zero := r.State.Precisions(at.M)
	names := each(p.Dim, "truth", "μ", "var τ", "T, θ", "α^NZ", "α^Z")
	values := each(p.Normal, truth, format.Polar(e.Mean), format.Number(e.Variance),
		format.Number(e.Statistic)+", "+format.Number(e.Threshold), format.Number(nonZero), format.Number(zero))
	facts := func(from, to int) string {
		return lipgloss.JoinHorizontal(lipgloss.Top, column(lipgloss.Left, 1, names[from:to]...), column(lipgloss.Left, 2, values[from:to]...))
	}
	table := canvas.Fit(area.W+2, lipgloss.JoinHorizontal(lipgloss.Top, facts(0, 3), facts(3, 6)), facts(0, 6))
	top, history := area.Top(lipgloss.Height(table))
	p.Print(top, table)
	p.drawHistory(history)
}

// drawHistory shows the entry's size, and its place in the support, by iteration.
func (p *painter) drawHistory(area canvas.Rect) {
	history, now := p.Frame.History, p.Frame.Active().Record().Iteration
	if len(history) == 0 {
		return
	}
	sizes, ink := make([]float64, len(history)), p.inks[p.Frame.For.Active]
	for i, e := range history {
		sizes[i] = e.Size
	}
	_, high := plot.Extent(sizes)
	if area.H >= 6 {
		ruler := plot.Ruler{First: now - len(sizes) + 1}
		plot.Curves{Series: []plot.Series{{Values: sizes, Style: ink, Label: ink.Render("|μ|")}}, Reached: len(sizes), High: high, Margin: 7, Lines: p.display.Lines, Ruler: ruler}.Draw(p.Canvas, area)
		return
	}
	labels := each(p.Dim, "|μ| so far", "in support")
	heights := strings.Split("▁▂▃▄▅▆▇█", "")
	if p.ASCII {
		heights = strings.Split("_.-~^", "")
	}
	var bars, bits string
	for _, e := range history[min(len(history), max(0, len(history)+lipgloss.Width(labels[0])+2-area.W)):] {
		bars += heights[when(e.Size > 0 && e.Size <= high, int(e.Size/high*float64(len(heights)-1)+0.5))]
		if e.InSupport {
			bits += p.Good.Render("#")
		} else {
			bits += p.Dim.Render(".")
		}
	}
	p.Print(area, lipgloss.JoinHorizontal(lipgloss.Top, column(lipgloss.Left, 1, labels...), ink.Render(bars)+"\n"+bits))
}

// drawTerms breaks the active run's ELBO into its terms.
func (p *painter) drawTerms(area canvas.Rect) {
	r := p.Frame.Active()
	if r.Err != nil || math.IsNaN(r.Record().ELBO) {
		p.Paragraphs(p.heading("right", area, "ELBO terms"), p.Dim.Render(r.Title()+" has no ELBO."))
		return
	}
	var names, meanings, values, changes []string
	for _, t := range r.Terms() {
		style, change := p.Normal.Bold(t.Name == "ELBO"), p.Dim.Render("0")
		if t.Change > 0 || t.Change < 0 {
			change = p.Normal.Render(when(t.Change > 0, "+") + format.Nats(t.Change))
		}
		names, meanings = append(names, style.Render(t.Name)), append(meanings, p.Dim.Render(t.Meaning))
		values, changes = append(values, style.Render(format.Nats(t.Value))), append(changes, change)
	}
	columns := []string{column(lipgloss.Left, 1, names...), column(lipgloss.Left, 1, meanings...), column(lipgloss.Right, 2, values...), column(lipgloss.Right, 0, changes...)}
	table := func(columns ...string) string { return lipgloss.JoinHorizontal(lipgloss.Top, columns...) }
	brief := slices.Delete(slices.Clone(columns), 1, 2)
	remark := when(lipgloss.Width(table(brief...)) <= area.W, p.Dim.Render("and their change"))
	p.Print(p.heading("right", area, "ELBO terms", remark), canvas.Fit(area.W, table(columns...), table(brief...), table(brief[:2]...)))
}
