package screen

import (
	"fmt"

	"charm.land/lipgloss/v2"

	"rislab/algos/format"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/plot"
)

// saysWhose reports whether a run's captions have room to say whose they are.
func (at pane) saysWhose() bool { return at.title.W >= 30 }

// whose names the users on the screen, and all users, from the longest wording to the shortest. Both are nil if there is only one.
func (p *painter) whose() (shown, all []string) {
	user, users := p.display.Cursor.K+1, p.Frame.Dims().K
	all = []string{fmt.Sprintf("all %d users", users), "all users", "all"}
	switch {
	case users == 1:
		return nil, nil
	case p.showsAllUsers():
		return all, all
	}
	return []string{fmt.Sprintf("user %d of %d", user, users), fmt.Sprint("user ", user)}, all
}

// named returns the captions with a name before each, if the pane has room for that.
func (p *painter) named(at pane, names []string, choice int, captions []string) (texts []string) {
	if names == nil || !at.saysWhose() {
		return captions
	}
	for _, caption := range captions {
		texts = append(texts, p.Dim.Render(names[choice]+": ")+caption)
	}
	return texts
}

// labelCaptions names the user under the truth. Where the runs' captions have no room to say whose they are, it
// does so for them, close to the first run's. It returns what is left of the first row.
func (p *painter) labelCaptions(panes []pane, hasCounts bool) (free canvas.Rect) {
	truth := panes[0]
	whose, everybody := p.whose()
	if whose == nil {
		return truth.shown
	}
	labelsRows := len(panes) > 1 && !panes[1].saysWhose()
	label := func(row canvas.Rect, names []string) (rest, used canvas.Rect) {
		row.W = panes[1].title.X - 1 - row.X
		var texts []string
		for _, name := range names {
			texts = append(texts, "for "+name+":", name+":")
		}
		return p.TextRight(row, canvas.Fit(row.W, each(p.Dim, texts...)...))
	}
	if labelsRows && p.Frame.Step > 0 && (!hasCounts || !p.showsAllUsers()) {
		label(truth.all, everybody)
	}
	var used canvas.Rect
	if labelsRows && hasCounts {
		free, used = label(truth.shown, whose)
	} else {
		used, free = p.Text(truth.shown, canvas.Fit(truth.shown.W, each(p.Dim, whose...)...))
	}
	p.Button(used, press("u"))
	return free
}

// scores give a run's error over all users, or else its residual.
func (p *painter) scores(r engine.Run) []string {
	if !p.Frame.HasTruth() { // a bare number would be taken for the error
		value := p.Bold.Render(format.DB(r.Record().Residual) + " dB")
		return []string{p.Dim.Render("residual ") + value, p.Dim.Render("res. ") + value}
	}
	value := p.Bold.Render(format.DB(r.Record().NMSE) + " dB")
	return []string{p.Dim.Render("error ") + value, value}
}

// tallyCaptions count the mistakes in a run's support, for the users on the screen.
func (p *painter) tallyCaptions(r engine.Run, marks []plot.Mark) []string {
	if r.Tallies == nil {
		return when(r.Own > 0 && r.State.Support() == nil, each(p.Dim, "keeps no support", "no support"))
	}
	var t engine.Tally
	for k, tally := range r.Tallies {
		for o := range tally {
			t[o] += when(p.showsAllUsers() || k == p.display.Cursor.K, tally[o])
		}
	}
	switch found := t[engine.Found]; {
	case !p.Frame.HasTruth():
		return each(p.Dim, fmt.Sprint(found, " in the support"), fmt.Sprint("support ", found))
	case t[engine.Missed]+t[engine.FalseAlarm] == 0:
		return each(p.Dim, fmt.Sprintf("all %d paths found", found), fmt.Sprintf("all %d found", found), "all found")
	}
	// Where the marks are colours, the colour of the words can stand in for a sample of the mark.
	count := func(o engine.Outcome, word string, withSample bool) string {
		style := p.outcomeStyle(o)
		if t[o] == 0 {
			style = p.Dim
		}
		return when(withSample, p.sample(marks[o])+when(word != "", " ")) + style.Render(fmt.Sprint(t[o], word))
	}
	both := func(missed, gap, alarms string, withSamples bool) string {
		return count(engine.Missed, missed, withSamples) + gap + count(engine.FalseAlarm, alarms, withSamples)
	}
	return []string{
		both(" missed", "  ", " false", true), both(" missed", "  ", " false", false), both(" missed", " ", " false", false),
		both(" miss", " ", " false", false), both("", " ", "", true),
	}
}

// sample returns a mark as the maps draw it.
func (p *painter) sample(mark plot.Mark) string {
	if p.Pixels {
		return canvas.Cell{Text: "■", Pen: canvas.Pen{Fore: mark.Pen.Fore, Back: p.Color(0)}}.String()
	}
	return canvas.Cell{Text: mark.Glyph, Pen: mark.Pen}.String()
}

// drawColourScale draws the scale beside the maps, or else in a free part of the row under the truth if there is room.
func (p *painter) drawColourScale(free canvas.Rect) {
	scale := func(cells int) string {
		return plot.Legend(p.Theme, fmt.Sprint(-p.display.Range), "0 dB", cells, func(share float64) float64 { return share })
	}
	if beside := p.scaleRoom.Row(free.Y + 1 - p.scaleRoom.Y); beside.W > 0 && free.H > 0 {
		p.Text(beside, scale(5))
	} else if free = free.Inset(2, 0); free.W >= lipgloss.Width(scale(5)) {
		p.Text(free, canvas.Fit(free.W, scale(10), scale(5)))
	}
}
