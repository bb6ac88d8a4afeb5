package screen

import (
	"math"

	"rislab/algos/format"
	"rislab/tui/internal/canvas"
)

// drawEvidence draws each run's log evidence as a bar, split into the ELBO and
// the KL gap. The scale is that of the steps which the curves would show.
func (p painter) drawEvidence(area canvas.Rect) {
	inside := p.box("panel", area, p.Border, p.Fit(area.W-4,
		canvas.Line{canvas.Style{Bold: true}.Of("log evidence"), canvas.Plain(" = █ ELBO + ░ KL"), p.Dim.Of(", nats")},
		canvas.Line{canvas.Plain("█ ELBO + ░ KL")})...).Inset(1, 0)
	first, last := p.window(area.W/3, false)
	low, high := math.Inf(1), math.Inf(-1)
	for _, r := range p.Frame.Runs {
		for _, record := range r.Records[min(max(r.OwnAt(first), 1), len(r.Records)):min(r.OwnAt(last)+1, len(r.Records))] {
			if !math.IsNaN(record.ELBO + record.Evidence) {
				low, high = min(low, record.ELBO), max(high, record.Evidence)
			}
		}
	}
	if !(low < high) {
		p.Paragraphs(inside, canvas.Line{p.Dim.Of("There is no ELBO to show.")})
		return
	}
	low -= (high - low) / 10
	cells := func(v float64, bar canvas.Rect) int {
		return int(math.Round(min(max((v-low)/(high-low), 0), 1) * float64(bar.W)))
	}
	_, ruler := area.Inset(2, 0).Bottom(1)
	// With one row for each run, its numbers stand beside its bar and not above it.
	crowded, labelWidth := inside.H < 2*len(p.Frame.Runs), min(22, inside.W/2)
	if crowded {
		_, ruler = ruler.Left(labelWidth - 1)
	}
	start := format.Number(low) + " "
	p.Text(ruler, p.Fit(ruler.W-8, canvas.Line{p.Dim.Of(" the axis starts at " + start)}, canvas.Line{p.Dim.Of(" " + start)})...)
	p.TextRight(ruler, p.Dim.Of(" "+format.Number(high)))
	inside = inside.Centre(inside.W, 4*len(p.Frame.Runs))
	for i, r := range p.Frame.Runs {
		if r.Err != nil || math.IsNaN(r.Record().ELBO+r.Record().Evidence) {
			continue
		}
		b, name := r.Record(), p.series(i).Strong().Of(r.Title()+"  ")
		label, bar := inside.Band(i, len(p.Frame.Runs)).Top(1)
		if crowded {
			label, bar = label.Left(labelWidth)
		}
		p.Text(label, p.Fit(label.W,
			canvas.Line{name, p.Dim.Of("evidence "), canvas.Plain(format.Nats(b.Evidence)), p.Dim.Of(" = ELBO "), canvas.Plain(format.Nats(b.ELBO)), p.Dim.Of(" + KL "), canvas.Plain(format.Nats(b.KL))},
			canvas.Line{p.series(i).Strong().Of(r.Brief()), canvas.Plain(" " + format.Nats(b.ELBO) + " + " + format.Nats(b.KL))})...)
		bar, _ = bar.Top(min(2, max(1, inside.H/len(p.Frame.Runs)-1)))
		whole, _ := bar.Left(cells(b.Evidence, bar))
		elbo, gap := whole.Left(cells(b.ELBO, bar))
		p.Fill(elbo, "█", p.series(i))
		p.Fill(gap, "░", canvas.Style{})
	}
}
