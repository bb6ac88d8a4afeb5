// Package screen draws the workbench: a pure function from what is to be shown
// to a canvas, with the zones that answer the mouse.
package screen

import (
	"fmt"
	"strings"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/plot"
)

// The smallest window that is drawn.
const minWidth, minHeight = 60, 18

// Content is everything on the screen.
type Content struct {
	State engine.State
	// Frame may lag behind State, and is nil before the first is ready.
	Frame   *engine.Frame
	Status  string // paused, playing, computing …
	Echo    string // the command that the latest key ran
	Link    string // the command line that opens the scenario
	Notice  Notice
	Form    Form
	Prompt  *Prompt
	Hints   []Hint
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
	Content
	display      engine.Display // with its cursor inside the frame's problem
	upper, lower View
	users        arrangement
	strip        canvas.Rect // the row under the maps
	inks         []canvas.Style
	shown        *shown
}

// shown is what has been drawn so far.
type shown struct {
	maps   plot.Placement // of the first pane
	curves bool
}

func newPainter(width, height int, theme *canvas.Theme, content Content) painter {
	p := painter{Canvas: canvas.New(width, height, theme), Content: content, display: content.State.Display, shown: new(shown)}
	p.upper, p.lower = Shown(p.display, false, p.Frame), Shown(p.display, true, p.Frame)
	p.users.all = p.display.Users == engine.AllUsers
	if p.Frame != nil {
		p.display.Cursor = p.display.Cursor.Within(p.Frame.Dims())
		for _, r := range p.Frame.Runs {
			p.inks = append(p.inks, theme.Ink(r.Color()))
		}
	}
	return p
}

// ShowsAllUsers reports whether the maps of a screen would show all users.
func ShowsAllUsers(width, height int, theme *canvas.Theme, content Content) bool {
	p := newPainter(width, height, theme, content)
	if p.Frame == nil {
		return p.users.all
	}
	return p.layOut(p.drawPage(p.body())).users.all
}

// body is the screen without the two rows at its top and the three at its bottom.
func (p painter) body() canvas.Rect {
	_, rest := p.Top(2)
	body, _ := rest.Bottom(3)
	return body
}

// Draw returns the screen.
func Draw(width, height int, theme *canvas.Theme, content Content) *canvas.Canvas {
	p := newPainter(width, height, theme, content)
	if width < minWidth || height < minHeight {
		text := fmt.Sprintf("The window is too small: %dx%d. rislab needs %dx%d, and likes 80x24. Enlarge it, or press q to quit.", width, height, minWidth, minHeight)
		rows := p.Wrap(width, canvas.Line{canvas.Plain(text)})
		p.Rows(p.Centre(width, len(rows)), rows)
		return p.Canvas
	}
	header, _ := p.Top(2)
	_, footer := p.Bottom(3)
	message, hints := footer.Top(2)
	body := p.body()
	p.drawTitle(header.Row(0))
	if _, below := p.Top(1); p.Join != "" {
		below, _ = below.Bottom(1)
		p.drawJoin(below)
		message = canvas.Rect{}
	} else if p.Votes != nil {
		body, _ = below.Bottom(3)
		p.drawVotes(body)
	} else if p.Sweep != nil {
		body, _ = below.Bottom(2)
		p.drawSweep(body)
		_, message = message.Top(1)
	} else if p.Frame != nil {
		p.drawPosition(header.Row(1))
		p.drawRuns(body)
	} else {
		p.TextCentre(body.Centre(body.W, 1), p.Dim.Of(strings.Replace(p.Status, "paused", "getting ready", 1)+" …"))
	}
	if message.H > 0 {
		p.drawMessage(body, message)
	}
	p.drawHints(hints)
	if p.Overlay != nil {
		above, _ := p.Bottom(1)
		p.drawOverlay(above)
	}
	return p.Canvas
}

func (p painter) drawRuns(area canvas.Rect) {
	runs, form := p.drawPage(area)
	l := p.layOut(runs, form)
	if form.W == 0 {
		area = runs
	}
	if p.users, p.strip = l.users, l.strip; l.upper.W > 0 {
		p.upper.draw(p, l.upper)
	}
	if p.shown.curves = l.lower.W > 0; p.shown.curves {
		p.drawLower(l.lower)
	}
	if l.form.W > 0 {
		p.drawForm(l.form, area)
	}
}

// box is Box, with a heavy border if a lesson points at that part.
func (p painter) box(part string, area canvas.Rect, border canvas.Style, title ...canvas.Span) canvas.Rect {
	if p.display.Focus == part || p.display.Focus == "panel" && (part == "left" || part == "right") {
		return p.HeavyBox(area, p.Cursor, title...)
	}
	return p.Box(area, border, title...)
}

// series returns the style of a pane's name and curves.
func (p painter) series(i int) canvas.Style { return p.inks[i] }
