package screen

import (
	"slices"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/plot"
)

func evidenceOf(r engine.Run, own int) float64 { return r.Records[own].Evidence }

// drawEvidence draws each run's log evidence above its ELBO, with the KL shaded between them. The runs share one axis.
func (p *painter) drawEvidence(area canvas.Rect) {
	s := p.span()
	var panes []int
	var all [][]float64
	for i, r := range p.Frame.Runs {
		if r.HasELBO() {
			panes, all = append(panes, i), append(all, s.values(r, evidenceOf), s.values(r, elboChart.value))
		}
	}
	if panes == nil {
		asCharts((*painter).errorCharts)(p, area)
		return
	}
	places := chartPlaces(area, len(panes))
	// Where not all fit, the active pane is among those that do.
	skipped := max(0, slices.Index(panes, p.Frame.For.Active)+1-len(places))
	for j, place := range places {
		i, evidence, elbo := panes[skipped+j], all[2*(skipped+j)], all[2*(skipped+j)+1]
		r, curves := p.Frame.Runs[i], p.curves(s, false, all...)
		curves.Series = []plot.Series{
			{Values: evidence, Style: p.Normal, Label: labelOf(&curves, "evidence", evidence, nats, p.Normal)},
			{Values: elbo, Style: p.inks[i], Label: labelOf(&curves, "ELBO", elbo, nats, p.inks[i])},
		}
		curves.Gap = labelOf(&curves, "KL", s.values(r, klChart.value), nats, p.Accent)
		p.drawCurves(p.heading(chartPart(j), place, r.Title(), each(p.Dim, "log evidence = ELBO + KL, in nats", "evidence = ELBO + KL")...), s, curves)
	}
}
