package screen

import (
	"fmt"
	"slices"
	"strconv"

	"rislab/algos/format"
	"rislab/model"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/plot"
)

// asMaps makes a view that draws a layer for the truth and each run, side by side.
func asMaps(layerOf func(painter) layer) func(painter, canvas.Rect) {
	return func(p painter, area canvas.Rect) {
		l, count := layerOf(p), 1+len(p.Frame.Runs)
		panes := []pane{p.firstPane(area.Column(0, count), p.users.all, l.truthKey)}
		for i, r := range p.Frame.Runs {
			var k key
			var lack string
			if r.Err == nil {
				k, lack = l.key(r), l.lacks(r)
			}
			panes = append(panes, p.runPane(area.Column(i+1, count), i, k, lack))
		}
		for i := range panes {
			panes[i].W = min(panes[i].W, area.W/count-2) // maps of one size are sampled alike
		}
		p.drawMaps(panes, l)
		p.drawStrip(l)
	}
}

// besideTruth makes a view whose picture takes the place of the runs' panes.
func besideTruth(draw func(painter, canvas.Rect)) func(painter, canvas.Rect) {
	return func(p painter, area canvas.Rect) {
		truth, rest := area.Left(area.W / 3)
		l := p.magnitudeLayer()
		p.drawMaps([]pane{p.firstPane(truth, p.users.all, l.truthKey)}, l)
		draw(p, rest)
		p.drawStrip(l)
	}
}

// firstPane draws the box of the truth, or the whole of the residual that stands in for it.
func (p painter) firstPane(area canvas.Rect, allUsers bool, k key) pane {
	f := p.Frame
	if f.HasTruth() {
		return p.truthPane(area, allUsers, k)
	}
	name, user := canvas.Style{Bold: true}.Of("Residual"), p.display.Cursor.K
	ramp := p.magnitudeLayer().truthKey.main[1:]
	box := p.paneBox("truth", area, p.Border, p.Fit(area.W-4, canvas.Line{name, canvas.Plain(fmt.Sprint(" |Y − Aμ|, user ", user+1))}, canvas.Line{name, canvas.Plain(fmt.Sprint(" user ", user+1))}), key{main: ramp})
	if f.Residual == nil {
		return pane{}
	}
	grid, level := plot.Grid{Rows: f.Dims().Q, Cols: f.Dims().M}, p.scale(f.DataPeak)
	for i := range grid.Rows * grid.Cols {
		grid.Entries = append(grid.Entries, level(model.Power(f.Residual[user].At(i/grid.Cols, i%grid.Cols))))
	}
	placed := plot.Heatmap{Grid: grid, CursorRow: -1, CursorCol: p.display.Cursor.M, RowName: "q", RowLabel: countFromOne}.Draw(p.Canvas, box.Rect)
	if box.ruler {
		placed.DrawRuler(p.Canvas, box.Y+box.H)
	}
	return pane{}
}

func countFromOne(i int) string { return strconv.Itoa(i + 1) }

// drawMaps fills the panes, the truth's first: with one map each, or with a labelled map for every user.
func (p painter) drawMaps(panes []pane, l layer) {
	d := p.Frame.Dims()
	switch across := p.users.across; {
	case across > 0:
		down := (d.K + across - 1) / across
		for k := range d.K {
			tiles := slices.Clone(panes)
			for i, whole := range panes {
				var label canvas.Rect
				label, tiles[i].Rect = whole.Band(k/across, down).Column(k%across, across).Top(1)
				tiles[i].ruler = whole.ruler && k/across == down-1
				if whole.W > 0 {
					p.TextCentre(label, p.Fit(label.W, p.tileLabels(i-1, k, l)...)...)
				}
			}
			p.drawUsers(tiles, l, k, 1)
		}
	case p.users.all:
		p.drawUsers(panes, l, 0, d.K)
	default:
		p.drawUsers(panes, l, p.display.Cursor.K, 1)
	}
}

// tileLabels name a user above its map, in the truth's pane (−1) or with the errors of a run.
func (p painter) tileLabels(i, user int, l layer) []canvas.Line {
	name := canvas.Line{p.Dim.Of(fmt.Sprint("user ", user+1))}
	if i < 0 || p.Frame.Runs[i].ByUser == nil {
		return []canvas.Line{name}
	}
	r := p.Frame.Runs[i]
	if r.Lags(user) {
		name = canvas.Line{p.lagSign(r, user)}
	}
	scored := append(name, canvas.Plain(" "+format.DB(r.ByUser[user])+" dB"))
	if l.marks == nil || r.Tallies == nil {
		return []canvas.Line{scored, name}
	}
	var labels []canvas.Line
	for _, counts := range p.errorCounts(r.Tallies[user], l.marks)[:3] {
		labels = append(labels, slices.Concat(scored, words("  "), counts))
	}
	return append(labels, scored, name)
}

// drawUsers draws in each pane one map of some users, stacked if they are several.
func (p painter) drawUsers(panes []pane, l layer, first, users int) {
	d, cursor := p.Frame.Dims(), p.display.Cursor
	at := func(row, col int) engine.Entry {
		e := engine.Entry{K: first + row/d.N, N: row % d.N, M: col}
		if l.place != nil {
			return l.place(e)
		}
		return e
	}
	h := plot.Heatmap{Marks: l.marks, Occupied: make([]bool, d.M), Zoom: p.display.Zoom, CursorRow: -1, CursorCol: cursor.M, RowName: "n", RowLabel: countFromOne}
	if users > 1 {
		h.RowName, h.RowLabel = "", func(row int) string { return fmt.Sprint("k", row/d.N+1) }
	}
	for row := range users * d.N {
		if at(row, cursor.M) == cursor {
			h.CursorRow = row
		}
	}
	grids := make([]plot.Grid, len(panes))
	for i, pane := range panes {
		if pane.W > 0 {
			grids[i] = fillGrid(users*d.N, h.Occupied, at, p.entries(i, l))
		}
	}
	for i, pane := range panes {
		if pane.W == 0 {
			continue
		}
		h.Grid = grids[i]
		placed, drawn := h.Draw(p.Canvas, pane.Rect), h
		p.Zone(canvas.Zone{Rect: placed.Rect, Wheel: zoomByWheel, Click: func(x, y int) canvas.Action {
			action := point(at(drawn.Entry(placed, x, y)))
			action.Pane = i
			return action
		}})
		isFirst := h.Like.W == 0
		if isFirst {
			h.Like, p.shown.maps = placed, placed
		}
		if notes := p.summaryNotes(placed); isFirst && notes != nil {
			p.Fill(canvas.Rect{X: pane.X, Y: pane.Y + pane.H, W: pane.W, H: 1}, pane.border.Text, pane.border.Style)
			p.onBottomBorder(pane.Rect, notes...)
		} else if pane.ruler {
			placed.DrawRuler(p.Canvas, pane.Y+pane.H)
		}
	}
}

// entries returns what a pane shows of each entry: the truth's as pane 0, and then the runs'.
func (p painter) entries(pane int, l layer) func(engine.Entry) plot.Entry {
	if pane > 0 {
		r := p.Frame.Runs[pane-1]
		return func(e engine.Entry) plot.Entry { return l.entry(r, e) }
	}
	level, support, d := p.scale(p.Frame.Peak), p.Frame.Instance.Truth.Support, p.Frame.Dims()
	onlySupport := l.marks != nil && l.marks[engine.Found].Glyph != ""
	return func(e engine.Entry) plot.Entry {
		entry := level(model.Power(p.Frame.Truth(e)))
		if support[e.Index(d)] {
			entry.Kind = uint8(engine.Found)
		} else if onlySupport {
			return plot.Entry{}
		}
		return entry
	}
}

// fillGrid makes a grid with a column for each of occupied, and sets those in which something shows.
func fillGrid(rows int, occupied []bool, at func(row, col int) engine.Entry, shown func(engine.Entry) plot.Entry) plot.Grid {
	grid := plot.Grid{Rows: rows, Cols: len(occupied), Entries: make([]plot.Entry, rows*len(occupied))}
	for col := range grid.Cols {
		for row := range rows {
			entry := shown(at(row, col))
			grid.Entries[row*grid.Cols+col], occupied[col] = entry, occupied[col] || !entry.Blank()
		}
	}
	return grid
}

// summaryNotes say how a map leaves entries out, or are nil if it leaves none out.
func (p painter) summaryNotes(placed plot.Placement) []canvas.Line {
	var notes []string
	if placed.Folded > 0 {
		notes = append(notes, fmt.Sprintf("%d of %d columns", placed.Columns(), placed.Columns()+placed.Folded))
	}
	if ratio := placed.EntriesPerPixel(); ratio > 1 {
		notes = append(notes, fmt.Sprintf("%.0f%% sample", min(99, max(1, 100/ratio))))
	}
	switch len(notes) {
	case 0:
		return nil
	case 2:
		notes = []string{notes[0] + ", " + notes[1], notes[0], notes[1]}
	}
	var lines []canvas.Line
	for _, note := range notes {
		lines = append(lines, canvas.Line{p.Dim.Of(note)})
	}
	return lines
}
