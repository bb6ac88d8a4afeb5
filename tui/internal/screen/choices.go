package screen

import (
	"fmt"
	"slices"
	"strconv"

	"rislab/algos/format"

	"rislab/tui/internal/canvas"
)

// digitStyle marks the digit of a choice, by which a click finds it wherever the text has wrapped.
func (p painter) digitStyle() canvas.Style {
	style := p.Accent
	style.Reverse = true
	return style
}

func (p painter) choiceLine(i int) canvas.Line {
	text := canvas.Plain(" " + p.Page.Choices[i])
	if i+1 == p.Page.Chosen {
		text = p.Accent.Of(" [" + p.Page.Choices[i] + "]")
	}
	return canvas.Line{p.digitStyle().Of(strconv.Itoa(i + 1)), text}
}

// pageText returns a page's text and its choices: one on each line if the height allows, and else side by side.
func (p painter) pageText(width, height int) []canvas.Line {
	if p.Page.Choices == nil {
		return p.Page.Text
	}
	listed, packed := append(slices.Clone(p.Page.Text), nil), slices.Clone(p.Page.Text)
	for i := range p.Page.Choices {
		line := p.choiceLine(i)
		listed = append(listed, line)
		// The brackets of a chosen answer must not make the rows break differently.
		if last := len(packed) - 1; i > 0 && p.Width(packed[last]...)+p.Width(line...)+3+when(p.Page.Chosen == 0, 2) <= width {
			packed[last] = slices.Concat(packed[last], words("   "), line)
		} else {
			packed = append(packed, line)
		}
	}
	if len(p.Wrap(width, listed...)) <= height {
		return listed
	}
	return packed
}

// addChoiceButtons lets a click on a choice that has been drawn in the area press its digit.
func (p painter) addChoiceButtons(area canvas.Rect) {
	for i := range area.W * area.H {
		x, y := area.X+i%area.W, area.Y+i/area.W
		cell := p.At(x, y)
		if digit, err := strconv.Atoi(cell.Text); err == nil && cell.Style == p.digitStyle() && digit >= 1 && digit <= len(p.Page.Choices) {
			p.Button(canvas.Rect{X: x, Y: y, W: min(p.Width(p.choiceLine(digit-1)...), area.X+area.W-x), H: 1}, press(cell.Text))
		}
	}
}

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
func (p painter) drawVotes(area canvas.Rect) {
	v := p.Votes
	inside := p.Box(area, p.Accent, canvas.Style{Bold: true}.Of(format.Count(total(v.Counts), "vote", "votes"))).Inset(2, 0)
	question := p.Wrap(inside.W, canvas.Line{canvas.Style{Bold: true}.Of(v.Question)})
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
				style = p.Good.Strong()
			}
		}
		label, bars := band.Top(1)
		if bars.H == 0 {
			label, bars = label.Left(label.W / 2)
		}
		p.Text(label, p.digitStyle().Of(strconv.Itoa(i+1)), canvas.Plain(" "+text), p.Good.Strong().Of(when(v.Right == i+1, "  ✓ right")), p.Dim.Of(when(v.Chosen == i+1, "  (yours)")))
		p.Button(band, press(strconv.Itoa(i+1)))
		if v.Earlier != nil && bars.H > 1 {
			var before canvas.Rect
			bars, before = bars.Bottom(1)
			p.drawBar(before, v.Earlier[i], total(v.Earlier), "░", p.Dim, " before")
		}
		p.drawBar(bars, v.Counts[i], total(v.Counts), "█", style, "")
	}
}

func (p painter) drawBar(area canvas.Rect, count, all int, glyph string, style canvas.Style, remark string) {
	const numbers = len(" 1000 (100%) before")
	share := float64(count) / float64(max(all, 1))
	bar, rest := area.Left(max(min(count, 1), int(share*float64(area.W-numbers)+0.5)))
	p.Fill(bar, glyph, style)
	p.Text(rest, style.Of(fmt.Sprintf(" %d (%.0f%%)%s", count, 100*share, remark)))
}
