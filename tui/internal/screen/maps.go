package screen

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"rislab/algos"
	"rislab/model"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/desk"
	"rislab/tui/internal/plot"
)

// drawMaps draws the truth and each run side by side.
func (p painter) drawMaps(area canvas.Rect) {
	l, panes := p.layer(), 1+len(p.Frame.Runs)
	if l.picture != nil {
		panes = 3
	}
	pane := func(i int) canvas.Rect { return area.Column(i, panes) }
	l.width = area.W/panes - 2
	if p.Frame.HasTruth() {
		p.drawTruth(pane(0), l)
	} else {
		p.drawResidual(pane(0))
	}
	if l.picture != nil {
		_, rest := area.Left(pane(0).W)
		l.picture(rest)
		return
	}
	for i := range p.Frame.Runs {
		p.drawRun(pane(i+1), i, l)
	}
}

// paneBox draws a pane's border and scores, and returns the room for its map.
// Where the line of scores would cost a row of entries, the brief one joins the title.
func (p painter) paneBox(part string, area canvas.Rect, border canvas.Style, title canvas.Line, brief string, scores ...canvas.Line) canvas.Rect {
	tight := p.tight(area)
	if tight {
		with := func(line canvas.Line, text string) canvas.Line {
			return slices.Concat(line, canvas.Line{canvas.Plain(" " + text)})
		}
		title = p.Fit(area.W-4, slices.Concat(title, canvas.Line{canvas.Plain("  ")}, scores[max(0, len(scores)-2)]),
			with(title, brief), with(title, strings.TrimSuffix(brief, " dB")), with(title[len(title)-1:], brief),
			with(title[len(title)-1:], strings.TrimSuffix(brief, " dB")), title)
	}
	inside := p.box(part, area, border, title...)
	if !tight {
		var row canvas.Rect
		row, inside = inside.Top(1)
		p.TextCentre(row, p.Fit(row.W, scores...)...)
	}
	return inside
}

func (p painter) tight(pane canvas.Rect) bool { return pane.H == p.mapRows()+2 || pane.H <= 10 }

func (p painter) drawTruth(area canvas.Rect, l layer) {
	f, user := p.Frame, fmt.Sprintf("user %d of %d", p.view.Cursor.K+1, p.Frame.Dims().K)
	brief := fmt.Sprint("k=", p.view.Cursor.K+1)
	if p.view.Stacked && !l.stems {
		user, brief = "all users", "all"
	}
	title := "Truth |H̃|"
	value := func(e desk.Entry) float64 { return model.Power(f.Truth(e)) }
	if l.glyph != nil {
		d := f.Dims()
		title, value = "Truth", func(e desk.Entry) float64 {
			if f.Instance.Truth.Support[e.Index(d)] {
				return hit
			}
			return absent
		}
	}
	count := "%s · %d non-zero in all"
	if f.Leaks {
		count = "%s · %d in all hold 99%%"
	}
	inside := p.paneBox("truth", area, p.Border, canvas.Line{canvas.Style{Bold: true}.Of(title)}, brief,
		canvas.Line{p.Dim.Of(fmt.Sprintf(count, user, f.Instance.Truth.Support.Size()))}, canvas.Line{p.Dim.Of(user)}, canvas.Line{p.Dim.Of(brief)})
	p.Button(area, press("u"))
	if l.level = p.magnitudeLayer().level; l.stems {
		p.drawStems(inside, nil, canvas.Style{})
	} else {
		p.drawHeatmap(inside, 0, l, value)
	}
}

// drawResidual stands in for the truth when there is none.
func (p painter) drawResidual(area canvas.Rect) {
	f := p.Frame
	inside := p.paneBox("truth", area, p.Border, canvas.Line{canvas.Style{Bold: true}.Of("Residual")}, "", canvas.Line{p.Dim.Of("|Y − Aμ|, by pilot")}, canvas.Line{p.Dim.Of("|Y − Aμ|")})
	if f.Residual == nil {
		return
	}
	miss := f.Residual[p.view.Cursor.K]
	plot.Heatmap{
		Rows: f.Dims().Q, Cols: f.Dims().M, CursorRow: -1, CursorCol: p.view.Cursor.M, RowName: "q",
		Value:    func(q, m int) float64 { return model.Power(miss.At(q, m)) },
		Level:    func(power float64) float64 { return 1 + model.DB(power/f.DataPeak)/float64(p.view.Range) },
		RowLabel: func(q int) string { return strconv.Itoa(q + 1) },
	}.Draw(p.Canvas, inside, inside.Y+inside.H)
}

func (p painter) drawRun(area canvas.Rect, i int, l layer) {
	r, border := p.Frame.Runs[i], p.Border
	title := canvas.Line{plot.Swatch(p.Theme, i), canvas.Plain(" "), p.series(i).Strong().Of(r.Title())}
	if i == p.Frame.For.Active && len(p.Frame.Runs) > 1 {
		border, title[2].Style.Reverse = p.series(i), true
	}
	p.Button(area, run("pane %d", i+1))
	if r.Err != nil {
		p.Paragraphs(p.Box(area, border, title...), canvas.Line{p.Bad.Of(r.Err.Error())})
		return
	}
	if r.Fork != nil && !p.tight(area) {
		title = p.Fit(area.W-6, slices.Concat(title, canvas.Line{p.series(i).Of(" " + r.Changes())}), title)
	}
	if stop := r.Record().Stop; stop != algos.Running && !p.tight(area) {
		mark := p.Bad.Of(" !")
		if stop == algos.Converged {
			mark = p.Good.Of(" ✓")
		}
		title = p.Fit(area.W-4, slices.Concat(title, canvas.Line{mark.Style.Of(fmt.Sprintf(" %s at %d", stop, r.Record().Iteration))}), slices.Concat(title, canvas.Line{mark}))
	}
	brief, scores := p.scores(r)
	if l.minus != nil && l.minus(r).Pane != r.Pane {
		brief, scores = "minus "+l.minus(r).Brief(), []canvas.Line{{p.Dim.Of("minus " + l.minus(r).Title())}}
	}
	if p.tight(area) && p.Width(title[2], canvas.Plain(" "+strings.TrimSuffix(brief, " dB"))) > area.W-4 {
		title[2].Text = r.Brief()
	}
	if l.titled {
		title = p.Fit(area.W-6-when(p.tight(area), len(brief)), slices.Insert(slices.Clone(title), 3, canvas.Plain(" "+l.name)), title)
	}
	inside := p.paneBox(fmt.Sprint("pane", i+1), area, border, title, brief, scores...)
	switch lack := l.lacks(r); {
	case lack != "":
		p.Paragraphs(inside.Inset(1, 1), canvas.Line{p.Dim.Of(lack)})
	case l.stems:
		p.drawStems(inside, r.Mean, p.series(i))
	default:
		p.drawHeatmap(inside, i+1, l, func(e desk.Entry) float64 { return l.value(r, e) })
	}
}

// scores returns a run's errors in a word, and in lines from the longest to the shortest.
func (p painter) scores(r desk.Run) (string, []canvas.Line) {
	record := r.Record()
	name, brief := "NMSE ", fmt.Sprintf("%.1f dB", model.DB(record.NMSE))
	if !p.Frame.HasTruth() {
		name, brief = "residual ", fmt.Sprintf("%.1f dB", model.DB(record.Residual))
	}
	first := canvas.Line{p.Dim.Of(name), canvas.Style{Bold: true}.Of(brief)}
	lines := []canvas.Line{first, first[1:]}
	if !math.IsNaN(record.NSER) {
		second := canvas.Line{p.Dim.Of("NSER "), canvas.Plain(fmt.Sprintf("%.2f", record.NSER))}
		if p.view.Map == "support" {
			first, second, brief = second, first, "NSER "+strings.TrimPrefix(second[1].Text, "0")
		}
		lines = []canvas.Line{slices.Concat(first, canvas.Line{canvas.Plain("  ")}, second), first, first[1:]}
	}
	// The scores are over all users, and the map shows one.
	if k := p.view.Cursor.K; len(r.ByUser) > 1 && !p.view.Stacked && p.view.Map != "support" {
		own := p.Dim.Of(fmt.Sprintf(" (user %d: %.1f)", k+1, model.DB(r.ByUser[k])))
		lines = slices.Insert(lines, 0, slices.Insert(slices.Clone(lines[0]), len(first), own))
	}
	return brief, lines
}

// drawHeatmap draws the map of a pane, counted from 1, or of the truth as pane 0.
func (p painter) drawHeatmap(area canvas.Rect, pane int, l layer, value func(desk.Entry) float64) {
	d, cursor := p.Frame.Dims(), p.view.Cursor
	entry := func(row, col int) desk.Entry { return desk.Entry{K: cursor.K, N: row, M: col} }
	h := plot.Heatmap{
		Rows: p.mapRows(), Cols: d.M, Level: l.level, Glyph: l.glyph, Zoom: p.view.Zoom, CursorRow: cursor.N, CursorCol: cursor.M,
		RowName: "n", RowLabel: func(row int) string { return strconv.Itoa(row + 1) },
	}
	if p.view.Stacked {
		entry = func(row, col int) desk.Entry { return desk.Entry{K: row / d.N, N: row % d.N, M: col} }
		h.CursorRow, h.RowName, h.RowLabel = cursor.K*d.N+cursor.N, "", func(row int) string { return fmt.Sprint("k", row/d.N+1) }
	}
	if unmoved := entry; l.place != nil {
		entry = func(row, col int) desk.Entry { return l.place(unmoved(row, col)) }
		for row := range h.Rows {
			if entry(row, cursor.M) == cursor {
				h.CursorRow = row
			}
		}
	}
	h.Value = func(row, col int) float64 { return value(entry(row, col)) }
	area.W = min(area.W, l.width)
	placed := h.Draw(p.Canvas, area, area.Y+area.H)
	p.shown.pooled = p.shown.pooled || placed.Pooled()
	p.Zone(canvas.Zone{Rect: placed.Rect, Wheel: zoomByWheel, Click: func(x, y int) canvas.Action {
		action := point(entry(h.Entry(placed, x, y)))
		action.Pane = pane
		return action
	}})
}
