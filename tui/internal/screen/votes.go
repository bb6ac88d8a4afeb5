package screen

import (
	"fmt"
	"strconv"

	"charm.land/lipgloss/v2"

	"rislab/algos/format"
	"rislab/tui/internal/canvas"
)

// Votes is a class's answers to a question. It covers the runs.
type Votes struct {
	Question string
	Choices  []string
	// Counts are by choice, and Earlier those of the time before, if the question has been asked again.
	Counts, Earlier []int
	Right           int // the right choice, from 1, once it has been revealed
	Chosen          int // the viewer's own, from 1
}

func total(counts []int) (sum int) {
	for _, n := range counts {
		sum += n
	}
	return sum
}

// drawVotes draws a bar for each choice, whose full length would be all the votes.
func (p *painter) drawVotes(area canvas.Rect) {
	v := p.Votes
	inside := p.heading("votes", area.Inset(0, 1), format.Count(total(v.Counts), "vote", "votes"))
	question := canvas.Wrap(inside.W, p.Bold.Render(v.Question))
	top, inside := inside.Top(min(len(question), max(0, inside.H-2*len(v.Choices))))
	p.Rows(top, question)
	inside = inside.Centre(inside.W, max(1, min(5, inside.H/len(v.Choices)))*len(v.Choices))
	for i, text := range v.Choices {
		band, style := inside.Band(i, len(v.Choices)), p.Accent
		if band.H > 2+when(v.Earlier != nil, 1) {
			_, band = band.Top(1)
		}
		if v.Right > 0 {
			if style = p.Dim; v.Right == i+1 {
				style = p.Good.Bold(true)
			}
		}
		label, bars := band.Top(1)
		if bars.H == 0 {
			label, bars = label.Left(label.W / 2)
		}
		p.Text(label, p.digit(i+1)+p.Normal.Render(" "+text)+p.Good.Bold(true).Render(when(v.Right == i+1, "  ✓ right"))+p.Dim.Render(when(v.Chosen == i+1, "  (yours)")))
		p.Button(band, press(strconv.Itoa(i+1)))
		if v.Earlier != nil && bars.H > 1 {
			var before canvas.Rect
			bars, before = bars.Bottom(1)
			p.drawBar(before, v.Earlier[i], total(v.Earlier), "░", p.Dim, " before")
		}
		p.drawBar(bars, v.Counts[i], total(v.Counts), "█", style, "")
	}
}

func (p *painter) drawBar(area canvas.Rect, count, all int, glyph string, style lipgloss.Style, remark string) {
	const numbers = len(" 1000 (100%) before")
	share := float64(count) / float64(max(all, 1))
	bar, rest := area.Left(max(min(count, 1), int(share*float64(area.W-numbers)+0.5)))
	p.Fill(bar, glyph, canvas.PenOf(style))
	p.Text(rest, style.Render(fmt.Sprintf(" %d (%.0f%%)%s", count, 100*share, remark)))
}
