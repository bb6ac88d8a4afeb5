// Package screen draws the workbench: a pure function from what is to be shown to a canvas, with the zones
// that answer the mouse. Lip Gloss and Bubbles set its text, lists and overlays, and the package plot draws its figures.
package screen

import (
	"cmp"
	"fmt"
	"strings"

	"charm.land/lipgloss/v2"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

// The smallest window that is drawn.
const minWidth, minHeight = 60, 18

// TextWidth returns the width of a message in a window, which has a margin of one cell at each side.
func TextWidth(window int) int { return max(0, window-2) }

// Content is everything on the screen.
type Content struct {
	State engine.State
	// Frame may lag behind State, and is nil before the first is ready.
	Frame   *engine.Frame
	Status  string // what is being computed, and how the viewer stands in a class
	Notice  Notice
	Form    Form
	Prompt  *Prompt
	Hints   []Hint
	Help    []Hint // the keys that matter, if the help is open
	Sweep   *Sweep
	Overlay *Overlay
	Votes   *Votes
	Join    string // the line that joins a class, if it is to cover the runs
	Page    *Page  // of a lesson
}

// Notice takes the place of the sentence about the step.
type Notice struct {
	Text string
	Bad  bool
}

// painter draws one frame.
type painter struct {
	*canvas.Canvas
	*Content
	display      engine.Display // with its cursor inside the frame's problem
	upper, lower View
	inks         []lipgloss.Style // of each pane's name and curves
	scaleRoom    canvas.Rect      // a place for the colour scale beside the maps, if there is one
}

func newPainter(width, height int, theme *canvas.Theme, content Content) *painter {
	p := &painter{Canvas: canvas.New(width, height, theme), Content: &content, display: content.State.Display}
	p.upper, p.lower = Shown(p.display, false, p.Frame), Shown(p.display, true, p.Frame)
	if p.Frame != nil {
		p.display.Cursor = p.display.Cursor.Within(p.Frame.Dims())
		for _, r := range p.Frame.Runs {
			p.inks = append(p.inks, theme.Ink(r.Color()))
		}
	}
	return p
}

// Draw returns the screen.
func Draw(width, height int, theme *canvas.Theme, content Content) *canvas.Canvas {
	p := newPainter(width, height, theme, content)
	if width < minWidth || height < minHeight {
		p.drawCentred(p.Rect, fmt.Sprintf("The window is too small: %dx%d. rislab needs %dx%d, and likes 80x24. Enlarge it, or press q to quit.", width, height, minWidth, minHeight))
		return p.Canvas
	}
	above, keys := p.Inset(1, 0).Bottom(1)
	header, below := above.Top(1)
	if p.spacious() {
		_, below = below.Top(1)
		below.H -= when(p.H >= 40 || p.Page != nil, 1)
	}
	message := p.message(below.W)
	body, _ := below.Bottom(p.messageRows(message))
	switch {
	case p.Help != nil:
		p.drawHelp(above)
	case p.Overlay != nil:
		p.drawOverlay(above)
	default:
		p.drawBody(header, body)
		p.drawMessage(below, body, message)
		p.drawMatches(above)
	}
	p.drawKeys(keys)
	return p.Canvas
}

// spacious reports whether the window has rows to spare between its parts.
func (p *painter) spacious() bool { return p.H >= 30 }

func (p *painter) drawBody(header, body canvas.Rect) {
	showsMaps := false
	switch {
	case p.Join != "":
		p.drawJoin(body)
	case p.Votes != nil:
		p.drawVotes(body)
	case p.Sweep != nil:
		p.drawSweep(body)
	case p.Frame == nil:
		p.drawCentred(body, p.Dim.Render(cmp.Or(strings.TrimSpace(p.Status), "getting ready")+" …"))
	case p.Page != nil:
		showsMaps = p.drawPage(body)
	default:
		showsMaps = p.drawRuns(body)
	}
	if p.Page != nil {
		p.drawPageHeader(header, showsMaps)
	} else {
		p.drawHeader(header, showsMaps)
	}
}

// drawCentred wraps text, and draws it in the middle of the area.
func (p *painter) drawCentred(area canvas.Rect, text string) {
	rows := canvas.Wrap(area.W, text)
	p.Rows(area.Centre(lipgloss.Width(strings.Join(rows, "\n")), len(rows)), rows)
}

// titleStyle returns the style for the title of a part, which stands out if a lesson points at that part.
func (p *painter) titleStyle(part string, style lipgloss.Style) lipgloss.Style {
	pointedAt := p.display.Focus == part || p.display.Focus == "panel" && (part == "left" || part == "right")
	return style.Bold(true).Reverse(pointedAt)
}

// heading writes a part's title and the first of the remarks that fits beside it, and returns the area under them.
func (p *painter) heading(part string, area canvas.Rect, title string, remarks ...string) canvas.Rect {
	row, rest := area.Top(1)
	_, row = p.Text(row, p.titleStyle(part, p.Normal).Render(title))
	_, row = row.Left(2)
	p.Text(row, canvas.Fit(row.W, append(remarks, "")...))
	return rest
}

// each returns the texts in a style.
func each(style lipgloss.Style, texts ...string) []string {
	styled := make([]string, len(texts))
	for i, text := range texts {
		styled[i] = style.Render(text)
	}
	return styled
}

// when returns the value if the condition holds, and else the zero value.
func when[T any](condition bool, value T) (none T) {
	if condition {
		return value
	}
	return none
}
