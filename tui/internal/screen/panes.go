package screen

import (
	"fmt"
	"math"
	"slices"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/plot"
)

// key explains a pane's picture. Each part is given as wordings, from the longest to the shortest.
type key struct{ main, detail []canvas.Line }

// pane is a box that is ready for its picture.
type pane struct {
	canvas.Rect             // the room for the picture; empty if there is none to draw
	ruler       bool        // whether the border under it is free
	border      canvas.Cell // a bare piece of that border
}

// paneBox draws a pane's border, title and key. The key stands on the first row; what does not fit there
// goes on the bottom border, as does all of it where that row would cost a row of entries.
func (p painter) paneBox(part string, area canvas.Rect, border canvas.Style, title canvas.Line, k key) pane {
	inside := p.box(part, area, border, title...)
	below, bare := k.detail, p.At(inside.X, inside.Y+inside.H)
	if area.H == p.mapRows()+2 || area.H <= 10 {
		if below == nil {
			below = k.main
		}
	} else if k.main != nil {
		var row canvas.Rect
		row, inside = inside.Top(1)
		line := p.Fit(row.W, k.main...)
		for _, detail := range k.detail[:min(2, len(k.detail))] {
			if both := slices.Concat(line, words("  "), detail); below != nil && p.Width(both...) <= row.W {
				line, below = both, nil
			}
		}
		p.TextCentre(row, line...)
	}
	p.onBottomBorder(inside, below...)
	return pane{inside, below == nil, bare}
}

// onBottomBorder writes the first line that fits on the border under the inside of a box.
func (p painter) onBottomBorder(inside canvas.Rect, lines ...canvas.Line) {
	if lines == nil {
		return
	}
	row, line := canvas.Rect{X: inside.X, Y: inside.Y + inside.H, W: inside.W, H: 1}, p.Fit(inside.W, lines...)
	p.TextCentre(row, p.Fit(row.W, slices.Concat(words(" "), line, words(" ")), line)...)
}

// truthPane draws the box of the truth, whose picture shows one user or all.
func (p painter) truthPane(area canvas.Rect, allUsers bool, k key) pane {
	f, name := p.Frame, canvas.Style{Bold: true}.Of("Truth")
	user, users := p.display.Cursor.K+1, f.Dims().K
	whose := []string{fmt.Sprintf("user %d of %d", user, users), fmt.Sprintf("user %d/%d", user, users), fmt.Sprint("user ", user)}
	if allUsers {
		whose = []string{"all users"}
	}
	share := format.Fixed(100*float64(f.Instance.Truth.Support.Size())/float64(len(f.Instance.Truth.Support)), 0) + "% non-zero"
	titles := []canvas.Line{{name, canvas.Plain(" " + whose[0]), p.Dim.Of(when(!f.Leaks && share[0] != '0', ", "+share))}}
	for _, text := range whose {
		titles = append(titles, canvas.Line{name, canvas.Plain(" " + text)})
	}
	p.Button(area, press("u"))
	return p.paneBox("truth", area, p.Border, p.Fit(area.W-4, titles...), k)
}

// runPane draws the box of a run. If there is a reason why it has no picture, the box gives that.
func (p painter) runPane(area canvas.Rect, i int, k key, lack string) pane {
	r, border := p.Frame.Runs[i], p.Border
	name := p.series(i).Strong().Of(r.Title())
	if i == p.Frame.For.Active && len(p.Frame.Runs) > 1 {
		border, name.Style.Reverse = p.series(i), true
	}
	p.Button(area, run("pane %d", i+1))
	if r.Err != nil {
		style := p.Bad
		if r.Pending() {
			style = p.Dim
		}
		p.Paragraphs(p.Box(area, border, name), canvas.Lines(r.Err.Error(), style)...)
		return pane{}
	}
	part, title := fmt.Sprint("pane", i+1), p.Fit(area.W-4, p.runTitles(i, name)...)
	if lack != "" {
		p.Paragraphs(p.box(part, area, border, title...).Inset(2, 2), canvas.Line{p.Dim.Of(lack)})
		return pane{}
	}
	if user, lags := r.Lagging(); lags && p.users.across == 0 {
		sign := canvas.Line{p.lagSign(r, user)}
		if !p.users.all && user != p.display.Cursor.K && r.Stopped() { // lest the map be taken for that user's
			sign = p.Fit(area.W-2, canvas.Line{p.Bad.Strong().Of(fmt.Sprint("see failing user ", user+1))}, sign)
		}
		k.main = []canvas.Line{slices.Concat(sign, words("  "), k.main[0]), sign}
	}
	return p.paneBox(part, area, border, title, k)
}

// lagSign says that a run does badly for a user.
func (p painter) lagSign(r engine.Run, user int) canvas.Span {
	if !r.Stopped() {
		return p.Bad.Of(fmt.Sprintf("user %d lags", user+1))
	}
	style := p.Bad.Strong()
	style.Reverse = true
	return style.Of(fmt.Sprintf(" user %d fails ", user+1))
}

// runTitles give a run's name and error, and as room allows how it stopped, from the longest to the shortest.
func (p painter) runTitles(i int, name canvas.Span) []canvas.Line {
	r := p.Frame.Runs[i]
	record, measure, ratio := r.Record(), "NMSE", r.Record().NMSE
	if !p.Frame.HasTruth() {
		measure, ratio = "residual", record.Residual
	}
	bold, nothing := canvas.Style{Bold: true}, canvas.Plain("")
	swatch, changes := p.series(i).Of(when(!p.ASCII, plot.Swatch(p.Theme, i)+" ")), p.series(i).Of(when(r.Fork != nil, " "+r.Changes()))
	label, value, unit := p.Dim.Of("  "+measure), bold.Of(" "+format.DB(ratio)), bold.Of(" dB")
	nser := p.Dim.Of(when(r.Tallies != nil && !math.IsNaN(record.NSER), "  NSER "+format.Fixed(record.NSER, 2)))
	stop, alarm := nothing, nothing
	if r.Stopped() && record.Stop != algos.Converged && record.Stop != algos.Ended {
		stop, alarm = p.Bad.Of("  "+string(record.Stop)), p.Bad.Strong().Of("!")
	}
	brief := name.Style.Of(r.Brief())
	titles := []canvas.Line{
		{swatch, name, changes, label, value, unit, nser, stop}, {swatch, name, changes, label, value, unit, stop},
		{swatch, name, label, value, unit, stop}, {name, alarm, label, value, unit},
	}
	if !p.Frame.HasTruth() { // a bare number would be taken for the NMSE
		return append(titles, canvas.Line{brief, alarm, p.Dim.Of(" resid."), value}, canvas.Line{brief, alarm})
	}
	return append(titles, canvas.Line{name, alarm, value, unit}, canvas.Line{brief, alarm, value, unit}, canvas.Line{brief, alarm, value})
}

// swatch returns a sample of a mark as the maps draw it.
func (p painter) swatch(mark plot.Mark) canvas.Span {
	if p.Pixels {
		return canvas.Style{Fore: mark.Style.Fore, Back: p.Color(0)}.Of("■")
	}
	return mark.Style.Of(mark.Glyph)
}

// tallyKey counts the outcomes of a run's support, for the users on the screen.
func (p painter) tallyKey(r engine.Run, marks []plot.Mark) key {
	var t engine.Tally
	for k, tally := range r.Tallies {
		for o := range tally {
			t[o] += when(p.users.all || k == p.display.Cursor.K, tally[o])
		}
	}
	var sample canvas.Line
	if marks[engine.Found].Glyph != "" {
		sample = canvas.Line{p.swatch(marks[engine.Found]), canvas.Plain(" ")}
	}
	if !p.Frame.HasTruth() {
		return key{main: []canvas.Line{append(sample, canvas.Plain(fmt.Sprint(t[engine.Found], " in the support"))), words(fmt.Sprint("support ", t[engine.Found]))}}
	}
	paths := t[engine.Found] + t[engine.Missed]
	share := canvas.Plain(fmt.Sprintf("%d%% found", 100*t[engine.Found]/max(paths, 1))) // rounded down, so that 100% means all
	found := canvas.Plain(fmt.Sprintf("%d of %d found", t[engine.Found], paths))
	if paths >= 100 {
		found = share
	}
	// The title's error is over all users, so counts for one of them must say so.
	whose := p.Dim.Of(when(!p.users.all && len(r.Tallies) > 1, fmt.Sprintf("user %d: ", p.display.Cursor.K+1)))
	main := []canvas.Line{slices.Concat(canvas.Line{whose}, sample, canvas.Line{found}), {whose, found}, {whose, share}, {share}}
	return key{main: main, detail: p.errorCounts(t, marks)}
}

// errorCounts gives the numbers of misses and false alarms, each in the colour of its mark.
func (p painter) errorCounts(t engine.Tally, marks []plot.Mark) []canvas.Line {
	wording := func(swatches bool, gap, missed, alarms string) (line canvas.Line) {
		for i, o := range []engine.Outcome{engine.Missed, engine.FalseAlarm} {
			style := canvas.Style{Fore: marks[o].Style.Fore}
			if t[o] == 0 {
				style = p.Dim
			}
			count := style.Of(fmt.Sprint(gap, t[o], []string{missed, alarms}[i]))
			line = append(line, canvas.Plain(when(i > 0, " ")), when(swatches, p.swatch(marks[o])), count)
		}
		return line
	}
	// Where the marks are colours, the colour of the words can stand in for a swatch.
	gap := when(!p.Pixels, ":")
	return []canvas.Line{
		wording(true, " ", " missed", " false"), wording(true, gap, " missed", " false"), wording(!p.Pixels, gap, " missed", " false"),
		wording(!p.Pixels, gap, " miss", " false"), wording(true, gap, "", ""),
	}
}
