package screen

import (
	"cmp"
	"slices"
	"strings"

	"charm.land/bubbles/v2/help"
	"charm.land/bubbles/v2/key"
	"charm.land/lipgloss/v2"

	"rislab/tui/internal/canvas"
)

// Hint is a key on the bottom row, or in the help.
type Hint struct {
	Key, Label, Name string // Key as pressed, Label as shown
	// Optional hints make way when the row is short.
	Optional bool
}

func (h Hint) binding() key.Binding {
	return key.NewBinding(key.WithKeys(h.Key), key.WithHelp(h.Label, h.Name))
}

// hasKey reports whether a key is on offer.
func (p *painter) hasKey(name string) bool {
	return slices.ContainsFunc(p.Hints, func(h Hint) bool { return h.Key == name })
}

// keyHelp returns the Bubbles component that sets keys beside their names.
func (p *painter) keyHelp() help.Model {
	return help.Model{ShortSeparator: "  ", FullSeparator: "  ", Styles: help.Styles{ShortKey: p.Accent, ShortDesc: p.Dim, FullKey: p.Accent, FullDesc: p.Normal}}
}

func (p *painter) drawKeys(row canvas.Rect) {
	if p.Prompt != nil {
		_, row = p.Text(row, p.Accent.Render(p.Prompt.Label))
		p.drawInput(row, *p.Prompt)
		return
	}
	hints, view := slices.Clone(p.Hints), p.keyHelp()
	var labels []string
	for _, h := range hints {
		labels = append(labels, view.ShortHelpView([]key.Binding{h.binding()}))
	}
	status := when(p.Status != "", " "+p.Good.Render(p.Status))
	width := func() int { return lipgloss.Width(strings.Join(labels, view.ShortSeparator)) }
	for i, h := range slices.Backward(p.Hints) {
		if h.Optional && width()+lipgloss.Width(status) > row.W {
			hints, labels = slices.Delete(hints, i, i+1), slices.Delete(labels, i, i+1)
		}
	}
	row, _ = p.TextRight(row, status)
	for i, h := range hints {
		if lipgloss.Width(labels[i]) > row.W { // only in the smallest windows, beside a long status
			return
		}
		var used canvas.Rect
		used, row = p.Text(row, labels[i])
		p.Button(used, press(h.Key))
		_, row = row.Left(len(view.ShortSeparator))
	}
}

// message returns the rows of text under the body: a notice, the help of what is being edited, or the sentence about the step.
func (p *painter) message(width int) []string {
	notice := p.Notice
	if notice.Text == "" && p.Page != nil {
		notice = p.Page.Verdict
	}
	var text string
	switch {
	case p.Prompt != nil && p.Prompt.Help != "":
		rows := canvas.Wrap(width, p.Dim.Render(p.Prompt.Help))
		return rows[:min(len(rows), 4)]
	case notice.Bad:
		text = p.Bad.Render(notice.Text)
	case notice.Text != "":
		text = p.Normal.Render(notice.Text)
	case p.Votes != nil || p.Join != "":
	case p.Sweep != nil:
		text = p.spread()
	case p.Form.Editing:
		text = p.fieldHelp(width)
	case p.Frame != nil && (p.Page == nil || !p.display.Alone && p.H >= 24):
		text = p.sentence(width)
	}
	if text == "" {
		return nil
	}
	return canvas.Wrap(width, text)
}

// sentenceRows is the room that the workbench keeps for its sentence.
func (p *painter) sentenceRows() int { return 2 + when(p.W < 80, 1) }

// messageRows returns the rows that the body leaves for a message. In the workbench a short one leaves some blank, so that nothing moves.
// A long one takes the place of the curves, or of part of a figure.
func (p *painter) messageRows(message []string) int {
	if p.Page != nil {
		return min(len(message), p.sentenceRows()+1)
	}
	const aroundIt = 2 + mapChrome + lowestMap // the header, the keys and the maps
	return max(p.sentenceRows(), min(len(message), p.H-aroundIt-when(p.spacious(), 3))) + when(p.spacious(), 1)
}

// drawMessage fills the area under the body. A message that is too long for it covers the bottom of the body.
func (p *painter) drawMessage(area, body canvas.Rect, message []string) {
	_, room := area.Top(body.H)
	if len(message) > room.H {
		_, room = area.Bottom(len(message) + 1)
		p.Fill(canvas.Rect{Y: room.Y, W: p.W, H: room.H}, " ", canvas.Pen{})
		p.Fill(room.Row(0), "─", canvas.PenOf(p.Border))
		_, room = room.Top(1)
	} else if p.Page == nil && p.spacious() && len(message) < room.H {
		_, room = room.Top(1)
	}
	p.Rows(room, message)
}

// sentence states the problem at the start, says what each step did, and at the end what the runs showed.
func (p *painter) sentence(width int) string {
	f, r := p.Frame, p.Frame.Active()
	if whole := cmp.Or(f.Problem(), f.Conclusion()); whole != "" && p.Page == nil {
		return p.withNames(whole)
	}
	sentence := f.Sentence()
	if p.Page != nil { // the remedy may be the answer to the page's question
		sentence = strings.TrimSuffix(sentence, " "+f.Remedy)
	}
	name := r.Title() + when(r.Fork != nil, " ("+r.Changes()+")")
	text := p.inks[f.For.Active].Bold(true).Render(name+": ") + p.Normal.Render(sentence)
	if advised := text + p.Dim.Render(p.advice()); len(canvas.Wrap(width, advised)) <= p.sentenceRows() {
		return advised
	}
	return text
}

// withNames returns a sentence with the names of the panes in their colours.
func (p *painter) withNames(sentence string) string {
	var pairs []string
	for i, r := range p.Frame.Runs {
		pairs = append(pairs, p.Normal.Render(r.Title()), p.inks[i].Bold(true).Render(r.Title()))
	}
	return strings.NewReplacer(pairs...).Replace(p.Normal.Render(sentence))
}

// advice tells somebody who has the keys how to look into a result.
func (p *painter) advice() string {
	switch r := p.Frame.Active(); {
	case r.Err != nil || p.Page != nil || !p.hasKey("space"):
		return ""
	case p.Frame.OffersRemedy():
		return " Press a to choose it."
	case r.Poor():
		return " Press H for the cause, or E to see where the error lies."
	case r.FindsPaths() && r.Stopped() && !p.upper.Picture:
		return " Press v to see the paths that it found."
	}
	return ""
}
