package screen

import (
	"slices"

	"rislab/tui/internal/canvas"
)

// Page is a page of a lesson.
type Page struct {
	Title string
	Place []string // ways to say which page it is, the longest first
	// Question, if any, is what Text answers. It stands above it where there is room.
	Question string
	Text     []canvas.Line
	// Choices are the answers on offer, of which the viewer may have Chosen one, from 1.
	Choices []string
	Chosen  int
	// Verdict, if any, says whether that was right. It takes the place of the sentence about the step.
	Verdict Notice
	// Prompt says what to do next, and Done whether a challenge has been met.
	Prompt string
	Done   bool
	// Predicting hides the part of the curves that is still to come, which would give the answer away.
	Predicting bool
	Scroll     int // in screens; it wraps around
	// Elsewhere leaves the whole screen to the runs, for a handout that sets the text itself.
	Elsewhere bool
}

// The room that the maps, or the form, need under a page.
const leastRunRows, leastForm = 11, 5

// drawPage draws the lesson beside the runs, or above it in a narrow window,
// and returns the room that is left. It may leave the form a place under the page.
func (p painter) drawPage(body canvas.Rect) (runs, form canvas.Rect) {
	if p.Page == nil || p.Page.Elsewhere {
		return body, form
	}
	var area canvas.Rect
	glyphs := !p.Pixels && !p.display.PreferLower && !p.upper.Picture
	switch mapsWidth := (narrowestPane + 1) * (1 + len(p.Frame.Runs)); {
	case body.W >= 120:
		area, runs = body.Left(min((body.W-4)/3, 64))
	case glyphs && body.W-mapsWidth >= 40 && body.H < 30:
		// Glyph maps need the height.
		if area, runs = body.Right(mapsWidth); p.Form.Editing {
			area, form = area.Top(min(len(p.Wrap(area.W-4, p.pageText(area.W-4, area.H-leastForm-2)...))+2, area.H-leastForm))
		}
	default:
		rows := len(p.Wrap(body.W-4, p.pageText(body.W-4, body.H-leastRunRows-2)...))
		area, runs = body.Top(max(min(rows+2, body.H-leastRunRows), min(8, body.H/2)))
	}
	title := canvas.Style{Bold: true}.Of(p.Page.Title)
	inside := p.Box(area, p.Accent, title).Inset(1, 0)
	p.drawPlace(area.Inset(2, 0), title)
	lines := p.pageText(inside.W, inside.H)
	if both := slices.Concat(canvas.Lines(p.Page.Question+"\n", p.Dim), lines); p.Page.Question != "" && len(p.Wrap(inside.W, both...)) <= inside.H {
		lines = both
	}
	if len(p.Wrap(inside.W, lines...)) > inside.H {
		lines = slices.DeleteFunc(slices.Clone(lines), func(l canvas.Line) bool { return len(l) == 0 })
	} else if len(p.Wrap(inside.W, lines...))+4 <= inside.H {
		inside = inside.Inset(0, 1)
	}
	rows, prompt, key := p.Wrap(inside.W, lines...), p.Accent.Of(" "+p.Page.Prompt+" "), "]"
	if p.Page.Done {
		prompt.Style = p.Good.Strong()
	}
	if screens := (len(rows) + inside.H - 1) / max(inside.H, 1); screens > 1 {
		rows = rows[p.Page.Scroll%screens*inside.H:]
		if len(rows) > inside.H {
			rows, prompt.Text, key, p.Unread = rows[:inside.H], " ▼ press m for more ", "m", true
		}
	}
	p.Rows(inside, rows)
	p.addChoiceButtons(inside)
	_, used := p.TextRight(area.Inset(2, 0).Row(area.H-1), prompt)
	p.Button(used, press(key))
	return runs, form
}

// drawPlace puts the page's number on the border that has room for most of it.
func (p painter) drawPlace(area canvas.Rect, title canvas.Span) {
	for _, text := range p.Page.Place {
		place := p.Dim.Of(" " + text + " ")
		if p.Width(title, place)+2 <= area.W {
			p.TextRight(area, place)
			return
		}
		if p.Width(canvas.Plain(p.Page.Prompt), place)+2 <= area.W {
			p.Text(area.Row(area.H-1), place)
			return
		}
	}
}
