// Package screen draws the workbench: a pure function from what is to be shown
// to a canvas, with the zones that answer the mouse.
package screen

import (
	"fmt"
	"strings"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/desk"
)

// The smallest window that is drawn.
const minWidth, minHeight = 60, 18

// Content is everything on the screen.
type Content struct {
	State desk.State
	// Frame may lag behind State, and is nil before the first is ready.
	Frame  *desk.Frame
	Status string // paused, playing, computing …
	Echo   string // the command that the latest key ran
	Link   string // the command line that opens the scenario
	Notice Notice
	Form   Form
	Prompt *Prompt
	Hints  []Hint
	Sweep  *Sweep
	Sheet  *Sheet
	Page   *Page // of a lesson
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
	view  desk.View // with its cursor inside the frame's problem
	shown *shown
}

// shown is what has been drawn so far.
type shown struct {
	pooled bool // a map with several entries in one place
	panel  bool
}

// Draw returns the screen.
func Draw(width, height int, theme *canvas.Theme, content Content) *canvas.Canvas {
	p := painter{Canvas: canvas.New(width, height, theme), Content: content, view: content.State.View, shown: new(shown)}
	if width < minWidth || height < minHeight {
		text := fmt.Sprintf("The window is too small: %dx%d. rislab needs %dx%d, and likes 80x24. Enlarge it, or press q to quit.", width, height, minWidth, minHeight)
		rows := p.Wrap(width, canvas.Line{canvas.Plain(text)})
		p.Rows(p.Centre(width, len(rows)), rows)
		return p.Canvas
	}
	header, rest := p.Top(2)
	rest, hints := rest.Bottom(1)
	body, message := rest.Bottom(2)
	p.drawTitle(header.Row(0))
	if p.Sweep != nil {
		_, below := p.Top(1)
		body, _ = below.Bottom(2)
		p.drawSweep(body)
		_, message = message.Top(1)
	} else if p.Frame != nil {
		p.view.Cursor = p.view.Cursor.Within(p.Frame.Dims())
		p.drawTransport(header.Row(1))
		p.drawBench(body)
	} else {
		p.TextCentre(body.Centre(body.W, 1), p.Dim.Of(strings.Replace(p.Status, "paused", "getting ready", 1)+" …"))
	}
	p.drawMessage(body, message)
	p.drawHints(hints)
	if p.Sheet != nil {
		above, _ := p.Bottom(1)
		p.drawSheet(above)
	}
	return p.Canvas
}

func (p painter) drawBench(area canvas.Rect) {
	area, legend := area.Bottom(1)
	bench, form := p.drawPage(area)
	l := p.layOut(bench, form)
	if form.W == 0 {
		area = bench
	}
	if l.maps.W > 0 {
		p.drawMaps(l.maps)
		p.drawLegend(legend)
	} else {
		l.panel.H, l.form.H = l.panel.H+legend.H, l.form.H+legend.H
	}
	if p.shown.panel = l.panel.W > 0; p.shown.panel {
		p.drawPanel(l.panel)
	}
	if l.form.W > 0 {
		p.drawForm(l.form, area)
	}
}

// box is Box, with a heavy border if the view points at that part.
func (p painter) box(part string, area canvas.Rect, border canvas.Style, title ...canvas.Span) canvas.Rect {
	if p.view.Focus == part || p.view.Focus == "panel" && (part == "left" || part == "right") {
		return p.HeavyBox(area, p.Cursor, title...)
	}
	return p.Box(area, border, title...)
}

func (p painter) series(i int) canvas.Style { return p.Series[i%len(p.Series)] }
