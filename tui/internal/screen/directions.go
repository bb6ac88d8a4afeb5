package screen

import (
	"fmt"
	"math"
	"slices"

	"charm.land/lipgloss/v2"

	"rislab/algos/format"
	"rislab/model"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

// drawDirections draws the true and the found paths over the DFT grid: those that reach
// the base station, and at the surface those of the cascade that the cursor is on.
func (p *painter) drawDirections(area canvas.Rect) {
	finder := p.Frame.PathFinder()
	atBS, atSurface := p.Frame.Directions(finder, p.display.Cursor)
	if !p.display.Alone {
		area.H-- // a gap above the curves
	}
	area, legend := area.Bottom(1)
	marks := pathMarks{truth: canvas.Cell{Text: "○", Pen: canvas.Pen{Bold: true}}, both: canvas.Cell{Text: "#", Pen: canvas.PenOf(p.Good.Bold(true))}}
	known := p.Frame.Instance.Channel != nil
	keys := []string{when(known, marks.truth.String()+p.Dim.Render(" true"))}
	var score string
	if finder >= 0 {
		r := p.Frame.Runs[finder]
		marks.found = canvas.Cell{Text: "●", Pen: canvas.PenOf(p.inks[finder].Bold(true))}
		keys = append(keys, marks.found.String()+p.Dim.Render(" found"), when(known, marks.both.String()+p.Dim.Render(" both")))
		score = when(r.Own > 0, p.inks[finder].Bold(true).Render(r.Title())+" "+p.scores(r)[0])
	}
	line, axes := joined("  ", append(keys, p.Dim.Render("· grid"))...), p.Dim.Render("a direction's two angles run across and down")
	p.Text(legend, canvas.Fit(legend.W, joined(headerGap, line, score, axes), joined(headerGap, line, score), line))

	left, right := area.Column(0, 2), area.Column(1, 2)
	left.W -= paneGap
	p.drawPlane(p.heading("picture", left, canvas.Fit(left.W, "At the base station", "Base station")), atBS, marks, known)
	user := fmt.Sprint("user ", p.display.Cursor.K+1)
	remarks := each(p.Dim, user+", by the highlighted path", user)
	p.drawPlane(p.heading("picture", right, "At the surface", remarks[when(atBS.Chosen == nil, 1):]...), atSurface, marks, known)
}

// pathMarks are how a plane shows a true path, a found one, and the two together. Without a run that finds paths, found is empty.
type pathMarks struct{ truth, found, both canvas.Cell }

// drawPlane draws one array's plane of directions, with a caption under it.
func (p *painter) drawPlane(area canvas.Rect, plane engine.Plane, marks pathMarks, known bool) {
	if plane.Shape.Size() == 0 {
		p.drawCentred(area, p.Dim.Render("The data does not give this array's shape."))
		return
	}
	area, caption := area.Bottom(1)
	p.Text(caption, canvas.Fit(caption.W, planeCaptions(plane, known, marks.found.Text != "")...))
	if area.H >= 10 {
		p.Print(area, lipgloss.NewStyle().Border(lipgloss.NormalBorder()).BorderForeground(p.Border.GetForeground()).Width(area.W).Height(area.H).Render(""))
		area = area.Inset(1, 1)
	}
	cells := placeOnPlane(area, plane, p.display.Zoom)
	put := func(d model.Direction, mark canvas.Cell, isPath bool) {
		if x, y, ok := cells.of(d); ok {
			mark.Reverse = isPath && plane.Chosen != nil && d == *plane.Chosen
			p.Put(x, y, mark.Text, mark.Pen)
		}
	}
	for _, d := range cells.grid() {
		put(d, canvas.Cell{Text: "·", Pen: canvas.PenOf(p.Dim)}, false)
	}
	if p.showsCursor() {
		put(plane.Cursor, canvas.Cell{Text: "+", Pen: canvas.PenOf(p.Cursor)}, false)
	}
	for _, d := range plane.Found {
		if !slices.ContainsFunc(plane.True, cells.touches(d)) {
			put(d, marks.found, true)
		}
	}
	for _, d := range plane.True {
		if slices.ContainsFunc(plane.Found, cells.touches(d)) {
			put(d, marks.both, true)
		} else {
			put(d, marks.truth, true)
		}
	}
}

// planeCaptions count the paths and say how near the found ones are, from the longest wording to the shortest.
func planeCaptions(plane engine.Plane, known, sought bool) []string {
	switch {
	case !sought:
		return []string{format.Count(len(plane.True), "path", "paths")}
	case !known || len(plane.True) == 0:
		return []string{format.Count(len(plane.Found), "path", "paths") + " found"}
	}
	hits, distance := plane.Match()
	count := fmt.Sprintf("%d of %d found", hits, len(plane.True))
	extra := when(len(plane.Found) > hits, fmt.Sprintf(", %d extra", len(plane.Found)-hits))
	return []string{
		count + when(hits > 0, ", on average "+format.Fixed(distance, 3)+" bins away") + extra,
		count + when(hits > 0, ", "+format.Fixed(distance, 3)+" bins off") + extra,
		count + extra,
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
