package screen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rislab/tui/internal/canvas"
)

// Hint is a key on the bottom row.
type Hint struct {
	Key, Label, Name string // Key as pressed, Label as shown
	// Optional hints make way when the row is short.
	Optional bool
}

// Prompt is a line being typed.
type Prompt struct {
	Label, Text string
	Cursor      int    // in characters
	Help        string // shown above it
}

// drawMessage fills the message rows. A long notice grows upwards over the body.
func (p painter) drawMessage(body, area canvas.Rect) {
	var lines []canvas.Line
	if p.Notice.Text == "" && p.Page != nil {
		p.Notice = p.Page.Verdict
	}
	switch {
	case p.Prompt != nil && p.Prompt.Help != "":
		p.Paragraphs(area, canvas.Lines(p.Prompt.Help, p.Dim)...)
		return
	case p.Notice.Bad:
		lines = canvas.Lines(p.Notice.Text, p.Bad)
	case p.Notice.Text != "":
		lines = canvas.Lines(p.Notice.Text, canvas.Style{})
	case p.Votes != nil:
	case p.Sweep != nil:
		lines = []canvas.Line{p.spread(area.W)}
	case p.Form.Editing:
		p.Paragraphs(area, p.fieldHelp()...)
		return
	case p.Frame != nil:
		r := p.Frame.Active()
		name := r.Title() + when(r.Fork != nil, " ("+r.Changes()+")")
		sentence := p.Frame.Sentence()
		if p.Page != nil { // the remedy may be the answer to the page's question
			sentence = strings.TrimSuffix(sentence, " "+p.Frame.Remedy)
		}
		line := canvas.Line{p.series(p.Frame.For.Active).Strong().Of(name + ": "), canvas.Plain(sentence), p.Dim.Of(p.advice())}
		if p.Frame.Step > 0 && len(p.Wrap(area.W, line)) > area.H {
			line = line[:2]
		}
		p.Paragraphs(area, line)
		return
	}
	rows := p.Wrap(area.W, lines...)
	if len(rows) > area.H {
		_, area = canvas.Rect{X: body.X, Y: body.Y, W: body.W, H: body.H + area.H}.Bottom(len(rows) + 1)
		p.Fill(area, " ", canvas.Style{})
		p.Fill(area.Row(0), "─", p.Accent)
		p.TextRight(area.Inset(2, 0), p.Dim.Of(" esc closes this "))
		_, area = area.Top(1)
	}
	p.Rows(area, rows)
}

// advice tells somebody who has the keys how to begin, or how to look into a poor result.
func (p painter) advice() string {
	const begin = " Press space to play, n to step, or L for lessons."
	switch r := p.Frame.Active(); {
	case r.Err != nil || p.Page != nil || !slices.ContainsFunc(p.Hints, func(h Hint) bool { return h.Key == "space" }):
		return ""
	case p.Frame.OffersRemedy():
		return " Press a to choose it."
	case r.Poor():
		return " Press H for the cause, or E to see where the error lies."
	case r.FindsPaths() && r.Stopped() && !p.upper.Picture:
		return " Press v to see the paths that it found."
	case p.Frame.Step > 0:
		return cmp.Or(p.summaryAdvice(), when(r.Stopped() && r.Record().Iteration < p.Frame.Step.Iteration(), " Another pane ran longer."))
	case !p.shown.curves:
		return begin + " c shows the curves."
	case p.summaryAdvice() != "":
		return begin + " z zooms in on the maps, which show a sample."
	}
	return begin + " Faint curves show where the run will go."
}

// summaryAdvice says what the maps leave out, if anything.
func (p painter) summaryAdvice() string {
	switch placed := p.shown.maps; {
	case placed.Folded > 0 && placed.EntriesPerPixel() > 1:
		return fmt.Sprintf(" The maps hide %d empty columns and show a fair sample of the rest; z zooms in.", placed.Folded)
	case placed.Folded > 0:
		return fmt.Sprintf(" The maps hide %d empty columns.", placed.Folded)
	case placed.EntriesPerPixel() > 1:
		return " The maps show a fair sample of the entries; z zooms in."
	}
	return ""
}

func (p painter) drawHints(row canvas.Rect) {
	if p.Prompt != nil {
		_, row = p.Text(row, p.Accent.Of(p.Prompt.Label))
		p.drawInput(row, *p.Prompt)
		return
	}
	hints, width := slices.Clone(p.Hints), -2
	line := func(h Hint) canvas.Line { return canvas.Line{p.Accent.Of(h.Label), p.Dim.Of(" " + h.Name)} }
	for _, h := range hints {
		width += p.Width(line(h)...) + 2
	}
	for i, h := range slices.Backward(p.Hints) {
		if h.Optional && width > row.W {
			width -= p.Width(line(h)...) + 2
			hints = slices.Delete(hints, i, i+1)
		}
	}
	for _, h := range hints {
		var used canvas.Rect
		used, row = p.Text(row, line(h)...)
		p.Button(used, press(h.Key))
		if _, row = row.Left(1); width <= p.W {
			_, row = row.Left(1)
		}
	}
}

// drawInput draws typed text, scrolled so that its cursor is in the row.
func (p painter) drawInput(row canvas.Rect, input Prompt) {
	text := []rune(input.Text + " ")
	cursor := min(input.Cursor, len(text)-1)
	before := text[max(0, cursor-row.W):cursor]
	for len(before) > 0 && p.Width(canvas.Plain(string(before)))+2 > row.W {
		before = before[1:]
	}
	p.Text(row, canvas.Plain(string(before)), canvas.Style{Reverse: true}.Of(string(text[cursor])), canvas.Plain(string(text[cursor+1:])))
}
