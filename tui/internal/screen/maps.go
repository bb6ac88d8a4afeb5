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

// tiling is how the users' maps fill a pane: one map, or a labelled one for each user.
type tiling struct {
	plot.Placement
	across, down int // both 0 for one map, in which all users stand one under the other if all are shown
}

func (t tiling) width() int {
	if t.across == 0 {
		return t.W
	}
	return t.across*(t.W+paneGap) - paneGap
}

func (t tiling) height() int {
	if t.across == 0 {
		return t.H
	}
	return t.down * (t.H + 1)
}

// tileMaps fits the maps of the users who are shown into so many cells.
func (p *painter) tileMaps(width, height int) tiling {
	d, at := p.Frame.Dims(), p.display.Cursor
	window := plot.Window{Rows: d.N, Cols: d.M, CursorRow: at.N, CursorCol: at.M, Zoom: p.display.Zoom}
	if d.M > width {
		window.Occupied = p.occupiedColumns()
	}
	if !p.showsAllUsers() || d.K == 1 {
		return tiling{Placement: window.Place(width, height, p.Pixels)}
	}
	var best tiling
	for across := 1; across <= d.K && across*(d.M+paneGap) <= width+paneGap && p.display.Zoom == 0; across++ {
		down := (d.K + across - 1) / across
		t := tiling{window.Place((width+paneGap)/across-paneGap, height/down-1, p.Pixels), across, down}
		if t.W > 0 && t.Share() == 1 && t.W*t.H > best.W*best.H {
			best = t
		}
	}
	if best.across > 0 {
		return best
	}
	window.Rows, window.CursorRow = d.K*d.N, at.K*d.N+at.N
	return tiling{Placement: window.Place(width, height, p.Pixels)}
}

// occupiedColumns says which columns hold a true path, so that a large map keeps its shape
// during a run. Without the truth, they are those in which the active run shows something.
func (p *painter) occupiedColumns() []bool {
	f, d := p.Frame, p.Frame.Dims()
	occupied, level := make([]bool, d.M), p.scale(f.Peak)
	for i := range d.K * d.N * d.M {
		switch k, n, m := d.Entry(i); {
		case occupied[m]:
		case f.HasTruth():
			occupied[m] = f.Instance.Truth.Support[i]
		case f.Active().Err == nil:
			occupied[m] = !level(model.Power(f.Active().State.Mean(k, n, m))).Blank()
		}
	}
	occupied[p.display.Cursor.M] = occupied[p.display.Cursor.M] || p.showsCursor()
	return occupied
}

// placeMaps lays out so many panes of maps in an area.
func (p *painter) placeMaps(area canvas.Rect, count int) (panes []pane, t tiling, strip canvas.Rect) {
	needed := p.Frame.Dims().N
	if p.Pixels {
		needed = (needed + 1) / 2
	}
	if needed >= area.H {
		needed = lowestMap
	}
	// Large maps leave room for all captions.
	needed = min(needed, max(area.H-mapChrome-1, 2*lowestMap/(1+when(p.Pixels, 1))))
	rows := p.rowsFor(area.H, needed+when(p.showsAllUsers(), 1))
	t = p.tileMaps(area.W/count-paneGap+when(area.W/count < narrowestPane, 1), rows.picture)
	rows.picture = max(t.height(), min(rows.picture, lowestMap))
	panes, strip = p.placePanes(area, count, rows, t.width())
	return panes, t, strip
}

// asMaps makes a view that draws a layer for the truth and each run, side by side.
func asMaps(layerOf func(*painter) layer) func(*painter, canvas.Rect) {
	return func(p *painter, area canvas.Rect) {
		l := layerOf(p)
		panes, t, strip := p.placeMaps(area, p.panes())
		pictures := []canvas.Rect{p.drawFirstPane(panes[0], t, l)}
		hasCounts := false
		for i, at := range panes[1:] {
			var captions []string
			var lack string
			if r := p.Frame.Runs[i]; r.Err == nil {
				captions, lack = l.captions(r), l.lacks(r)
				if whose, _ := p.whose(); l.marks != nil && r.Tallies != nil {
					captions, hasCounts = p.named(at, whose, 1, captions), true
				}
			}
			pictures = append(pictures, when(p.labelRun(at, i, l.name, captions, lack), at.picture))
		}
		if free := p.labelCaptions(panes, hasCounts); !l.onlySupport() {
			p.drawColourScale(free)
		}
		p.drawMaps(pictures, t, l)
		p.drawStrip(strip, l)
	}
}

// besideTruth makes a view whose picture takes the place of the runs' panes. The truth is there for the cursor.
func besideTruth(draw func(*painter, canvas.Rect)) func(*painter, canvas.Rect) {
	return func(p *painter, area canvas.Rect) {
		if !p.display.Alone {
			area.H-- // a gap above the curves
		}
		if p.showsCursor() {
			var truth canvas.Rect
			truth, area = area.Left(max(narrowestPane+1, area.W*3/10))
			panes, t, _ := p.placeMaps(truth, 1)
			p.labelCaptions(panes, false)
			l := p.magnitudeLayer()
			p.drawMaps([]canvas.Rect{p.drawFirstPane(panes[0], t, l)}, t, l)
		}
		draw(p, area)
	}
}

// drawFirstPane labels the truth and returns the place of its map, or else draws the residual that stands in for it.
func (p *painter) drawFirstPane(at pane, t tiling, l layer) canvas.Rect {
	f := p.Frame
	var remarks []string
	switch percent := min(99, max(1, 100*t.Share())); {
	case t.Share() < 1:
		remarks = []string{fmt.Sprintf("%.0f%% sample", percent), "sample"}
	case l.place != nil && f.HasTruth():
		remarks = []string{l.name}
	case p.display.Zoom > 0:
		remarks = []string{"zoomed in; Z zooms out", "zoomed in", "zoomed"}
	case t.HasGaps():
		remarks = []string{"with empty columns narrowed"}
	}
	p.labelTruth(at, remarks...)
	if f.HasTruth() || f.Residual == nil {
		return when(f.HasTruth(), at.picture)
	}
	d, level := f.Dims(), p.scale(f.DataPeak)
	h := plot.Heatmap{Grid: plot.Grid{Cols: d.M}, Placement: plot.Window{Rows: d.Q, Cols: d.M}.Place(t.width(), at.picture.H, p.Pixels)}
	for i := range d.Q * d.M {
		h.Entries = append(h.Entries, level(model.Power(f.Residual[p.display.Cursor.K].At(i/d.M, i%d.M))))
	}
	h.Draw(p.Canvas, at.picture)
	return canvas.Rect{}
}

// drawMaps fills the pictures that have a width, the truth's first.
func (p *painter) drawMaps(pictures []canvas.Rect, t tiling, l layer) {
	switch users := p.Frame.Dims().K; {
	case t.across > 0:
		for k := range users {
			tiles := slices.Clone(pictures)
			for i, whole := range pictures {
				if whole.W > 0 {
					label := canvas.Rect{X: whole.X + k%t.across*(t.W+paneGap), Y: whole.Y + k/t.across*(t.H+1), W: t.W + 1, H: 1}
					tiles[i].X, tiles[i].Y = label.X, label.Y+1
					defer p.Text(label, canvas.Fit(label.W, p.tileLabels(i-1, k)...)) // over the mark of a cursor in the tile above
				}
			}
			p.drawUsers(tiles, t, l, k, 1)
		}
	case p.showsAllUsers():
		p.drawUsers(pictures, t, l, 0, users)
	default:
		p.drawUsers(pictures, t, l, p.display.Cursor.K, 1)
	}
}

// tileLabels name a user above its map, in the truth's pane (−1) or with the error of a run.
func (p *painter) tileLabels(i, user int) []string {
	name := p.Dim.Render(fmt.Sprint("user ", user+1))
	if i < 0 || p.Frame.Runs[i].ByUser == nil || p.Frame.Runs[i].Own == 0 {
		return []string{name}
	}
	r := p.Frame.Runs[i]
	if r.Lags(user) {
		name = p.lagSigns(r, user)[0]
	}
	return []string{name + " " + format.DB(r.ByUser[user]) + " dB", name}
}

// drawUsers draws in each picture one map of some users, who stand one under the other if they are several.
func (p *painter) drawUsers(pictures []canvas.Rect, t tiling, l layer, first, users int) {
	d, cursor := p.Frame.Dims(), p.display.Cursor
	at := func(row, col int) engine.Entry {
		e := engine.Entry{K: first + row/d.N, N: row % d.N, M: col}
		if l.place != nil {
			return l.place(e)
		}
		return e
	}
	h := plot.Heatmap{Placement: t.Placement, Marks: l.marks}
	for row := range when(p.showsCursor(), users*d.N) {
		if at(row, cursor.M) == cursor {
			h.Cursor = &[2]int{row, cursor.M}
		}
	}
	for i, picture := range pictures {
		if picture.W == 0 || t.W == 0 {
			continue
		}
		shown := p.entries(i, l)
		h.Grid = plot.Grid{Cols: d.M, Entries: make([]plot.Entry, users*d.N*d.M)}
		for j := range h.Entries {
			h.Entries[j] = shown(at(j/d.M, j%d.M))
		}
		area := t.At(picture)
		p.numberUsers(area, t, users)
		h.Draw(p.Canvas, area)
		if i > 0 && p.Frame.Runs[i-1].Own == 0 && !slices.ContainsFunc(h.Entries, func(e plot.Entry) bool { return !e.Blank() }) {
			p.TextCentre(area.Centre(area.W, 1), canvas.Fit(area.W, append(each(p.OnMap(), "no estimate yet", "none yet"), "")...))
		}
		drawn := h
		p.Zone(canvas.Zone{Rect: area, Wheel: zoomByWheel, Click: func(x, y int) canvas.Action {
			action := point(at(drawn.Entry(x-area.X, y-area.Y)))
			action.Pane = i
			return action
		}})
	}
}

// numberUsers writes the last digit of each user's number beside the first of their rows in a map of several users.
func (p *painter) numberUsers(area canvas.Rect, t tiling, users int) {
	named := -1
	for y := range when(users > 1, area.H) {
		if user := t.RowAt(y) / p.Frame.Dims().N; user != named {
			named = user
			p.Put(area.X-1, area.Y+y, strconv.Itoa((user+1)%10), canvas.PenOf(p.Dim))
		}
	}
}

// entries returns what a pane shows of each entry: the truth's as pane 0, and then the runs'.
func (p *painter) entries(pane int, l layer) func(engine.Entry) plot.Entry {
	if pane > 0 {
		r := p.Frame.Runs[pane-1]
		return func(e engine.Entry) plot.Entry { return l.entry(r, e) }
	}
	level, support, d := p.scale(p.Frame.Peak), p.Frame.Instance.Truth.Support, p.Frame.Dims()
	return func(e engine.Entry) plot.Entry {
		entry := level(model.Power(p.Frame.Truth(e)))
		if support[e.Index(d)] {
			entry.Kind = uint8(engine.Found)
		} else if l.onlySupport() {
			return plot.Entry{}
		}
		return entry
	}
}
