package screen

import (
	"fmt"
	"math"
	"slices"

	"rislab/algos/format"
	"rislab/model"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

// drawDirections draws the true and the found paths over the DFT grid: those that reach
// the base station, and at the surface those of the cascade that the cursor is on.
func (p painter) drawDirections(area canvas.Rect) {
	finder := p.Frame.PathFinder()
	atBS, atSurface := p.Frame.Directions(finder, p.display.Cursor)
	name, user := canvas.Style{Bold: true}, p.display.Cursor.K+1
	var found, score canvas.Span
	if finder >= 0 {
		r := p.Frame.Runs[finder]
		found, score = p.series(finder).Strong().Of(" "+r.Title()), canvas.Plain(when(p.Frame.HasTruth(), " "+format.DB(r.Record().NMSE)+" dB"))
	}
	p.drawPlane(area.Column(0, 2), atBS, finder,
		canvas.Line{name.Of("At the base station"), found, score}, canvas.Line{name.Of("Base station"), found, score}, canvas.Line{name.Of("Base station")})
	highlighted := canvas.Style{Reverse: true}.Of("highlighted")
	p.drawPlane(area.Column(1, 2), atSurface, finder,
		canvas.Line{name.Of("At the surface"), canvas.Plain(fmt.Sprintf(" user %d, going on by the ", user)), highlighted, canvas.Plain(" path")},
		canvas.Line{name.Of("Surface"), canvas.Plain(fmt.Sprintf(" user %d, ", user)), highlighted, canvas.Plain(" path")},
		canvas.Line{name.Of("Surface"), canvas.Plain(fmt.Sprint(" user ", user))})
	p.drawStrip(p.magnitudeLayer())
}

// drawPlane draws one array's plane of directions, with the paths that the run in the pane finder has found, unless that is −1.
func (p painter) drawPlane(area canvas.Rect, plane engine.Plane, finder int, titles ...canvas.Line) {
	inside := p.box("picture", area, p.Border, p.Fit(area.W-4, titles...)...)
	if plane.Shape.Size() == 0 {
		p.Paragraphs(inside.Inset(1, 1), canvas.Line{p.Dim.Of("The data does not give this array's shape.")})
		return
	}
	keyRow, picture := inside.Top(1)
	if p.Page != nil && inside.H <= 8 { // the page explains the marks, and the picture needs the row
		keyRow, picture = inside.Top(0)
	}
	var found canvas.Span
	if finder >= 0 {
		found = p.series(finder).Strong().Of("●")
	}
	truth, both := canvas.Style{Bold: true}.Of("○"), p.Good.Strong().Of("#")
	known := p.Frame.Instance.Channel != nil
	legend := func(gap, grid string, cursor bool) canvas.Line {
		entry := func(shown bool, mark canvas.Span, text string) canvas.Line {
			return when(shown, canvas.Line{mark, p.Dim.Of(" " + text)})
		}
		return slices.Concat(entry(known, truth, "true"+gap), entry(finder >= 0, found, "found"+gap), entry(known && finder >= 0, both, "both"+gap),
			entry(cursor, p.Cursor.Of("+"), "cursor"+gap), entry(true, p.Dim.Of("·"), grid))
	}
	p.TextCentre(keyRow, p.Fit(keyRow.W, legend("  ", "DFT grid", true), legend(" ", "grid", true), legend(" ", "grid", false))...)
	p.onBottomBorder(inside, planeCaptions(plane, known, finder >= 0)...)

	cells := placeOnPlane(picture, plane, p.display.Zoom)
	put := func(d model.Direction, mark canvas.Span) {
		if x, y, ok := cells.of(d); ok {
			mark.Style.Reverse = plane.Chosen != nil && slices.Contains([]canvas.Span{truth, found, both}, mark) && d == *plane.Chosen
			p.Put(x, y, mark.Text, mark.Style)
		}
	}
	for _, d := range cells.grid() {
		put(d, p.Dim.Of("·"))
	}
	put(plane.Cursor, p.Cursor.Of("+"))
	for _, d := range plane.Found {
		if !slices.ContainsFunc(plane.True, cells.touches(d)) {
			put(d, found)
		}
	}
	for _, d := range plane.True {
		if slices.ContainsFunc(plane.Found, cells.touches(d)) {
			put(d, both)
		} else {
			put(d, truth)
		}
	}
}

// planeCaptions count the paths and say how near the found ones are, from the longest wording to the shortest.
func planeCaptions(plane engine.Plane, known, sought bool) []canvas.Line {
	switch {
	case !sought:
		return []canvas.Line{words(format.Count(len(plane.True), "path", "paths"))}
	case !known || len(plane.True) == 0:
		return []canvas.Line{words(format.Count(len(plane.Found), "path", "paths") + " found")}
	}
	hits, distance := plane.Match()
	count := fmt.Sprintf("%d of %d found", hits, len(plane.True))
	extra := when(len(plane.Found) > hits, fmt.Sprintf(", %d extra", len(plane.Found)-hits))
	return []canvas.Line{
		words(count + when(hits > 0, ", on average "+format.Fixed(distance, 3)+" bins away") + extra),
		words(count + when(hits > 0, ", "+format.Fixed(distance, 3)+" bins off") + extra),
		words(count + extra),
	}
}

// planeAxis places the directions along one side of an array, which wrap around, on a run of cells.
type planeAxis struct {
	size        int     // the elements on this side
	first, bins int     // the grid points that are shown
	origin      int     // the first cell
	pitch       float64 // cells for each bin; a whole number if there is room for the grid
}

// newPlaneAxis shows all bins, or when zoomed in those around the centre.
func newPlaneAxis(size int, centre float64, zoom, origin, cells int) planeAxis {
	a := planeAxis{size: size, bins: max(size>>zoom, min(size, 2))}
	if a.bins < size {
		a.first = int(centre) - (a.bins-1)/2
	}
	if a.pitch = float64(cells) / float64(a.bins); a.pitch >= 1 {
		a.pitch = math.Floor(a.pitch)
	}
	a.origin = origin + (cells-int(a.pitch*float64(a.bins)))/2
	return a
}

func (a planeAxis) cell(direction float64) (cell int, shown bool) {
	if a.size == 1 { // one element can't tell directions apart
		direction = 0
	}
	around := a.pitch * float64(a.size)
	at := math.Mod(math.Floor((direction-float64(a.first))*a.pitch+0.5)+math.Floor(a.pitch/2), around)
	if at < 0 {
		at += around
	}
	return a.origin + int(at), at < a.pitch*float64(a.bins)
}

// cells returns the length of a difference of directions, the short way round.
func (a planeAxis) cells(difference float64) float64 {
	return math.Abs(math.Remainder(difference, float64(a.size))) * a.pitch
}

// planeCells places directions in an area, with the array's longer side across.
type planeCells struct {
	across, down planeAxis
	turned       bool // whether the columns are that side
}

func placeOnPlane(area canvas.Rect, plane engine.Plane, zoom int) planeCells {
	s, centre := plane.Shape, plane.Cursor
	turned := s.Cols > s.Rows
	if turned {
		s.Rows, s.Cols, centre.Row, centre.Col = s.Cols, s.Rows, centre.Col, centre.Row
	}
	return planeCells{newPlaneAxis(s.Rows, centre.Row, zoom, area.X, area.W), newPlaneAxis(s.Cols, centre.Col, zoom, area.Y, area.H), turned}
}

func (c planeCells) of(d model.Direction) (x, y int, shown bool) {
	if c.turned {
		d.Row, d.Col = d.Col, d.Row
	}
	x, inX := c.across.cell(d.Row)
	y, inY := c.down.cell(d.Col)
	return x, y, inX && inY
}

// touches returns a test for directions that are too near to d to be drawn apart: in its cell, or within half a cell of it.
func (c planeCells) touches(d model.Direction) func(model.Direction) bool {
	x, y, _ := c.of(d)
	return func(other model.Direction) bool {
		across, down := d.Row-other.Row, d.Col-other.Col
		if c.turned {
			across, down = down, across
		}
		otherX, otherY, _ := c.of(other)
		return (x == otherX || c.across.cells(across) < 0.5) && (y == otherY || c.down.cells(down) < 0.5)
	}
}

// grid returns the grid points that are shown, or none if they would fill every cell of a row.
func (c planeCells) grid() (points []model.Direction) {
	if c.across.pitch < 2 || c.down.pitch < 1 {
		return nil
	}
	for i := range c.across.bins * c.down.bins {
		d := model.Direction{Row: float64(c.across.first + i/c.down.bins), Col: float64(c.down.first + i%c.down.bins)}
		if c.turned {
			d.Row, d.Col = d.Col, d.Row
		}
		points = append(points, d)
	}
	return points
}
