package screen

import (
	"cmp"
	"fmt"

	"rislab/model"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/plot"
)

// crowd is the most paths of one link that are all drawn as lines.
const crowd = 8

// drawScene sketches the links: users on the right, the surface in the middle,
// the base station on the left. A scatterer's height is its path's direction.
func (p painter) drawScene(area canvas.Rect) {
	inside := p.box("picture", area, p.Border, canvas.Style{Bold: true}.Of("Scene"))
	channel, at := p.Frame.Instance.Channel, p.display.Cursor
	if channel == nil {
		p.Paragraphs(inside.Inset(1, 1), canvas.Line{p.Dim.Of("A data file does not say where its paths run.")})
		return
	}
	lit, userLit := p.Frame.PathsOf(at)
	caption := p.Dim.Of(" No path lands on this entry. ")
	if lit >= 0 {
		caption = p.Cursor.Of(fmt.Sprintf(" user path %d × BS path %d%s ", userLit+1, lit+1, when(userLit < channel.Geometry.Paths.Common, ", common")))
	}
	p.TextCentre(area.Inset(1, 0).Row(area.H-1), caption)

	inside, labels := inside.Inset(1, 0).Bottom(1)
	dots, users := plot.Dots{Canvas: p.Canvas, Area: inside}, p.Frame.Dims().K
	station, surface := plot.Point{X: 0.03, Y: 0.5}, plot.Point{X: 0.5, Y: 0.5}
	user := func(k int) plot.Point { return plot.Point{X: 0.95, Y: (float64(k) + 0.5) / float64(users)} }
	place := func(x float64, i int, s model.Shape, d model.Direction) plot.Point {
		// Staggered, so that two scatterers on one row stay apart.
		return plot.Point{X: x + 0.04*(float64(i%4)-1.5), Y: (float64(s.Nearest(d)) + 0.5) / float64(s.Size())}
	}
	var routes [2][][3]plot.Point
	for i, path := range channel.BSPaths {
		routes[0] = append(routes[0], [3]plot.Point{station, place(0.26, i, channel.Geometry.BS, path.AtBS), surface})
	}
	for i, path := range channel.UserPaths[at.K] {
		routes[1] = append(routes[1], [3]plot.Point{surface, place(0.73, i, channel.Geometry.RIS, path.AtRIS), user(at.K)})
	}
	for link, chosen := range []int{lit, userLit} {
		p.drawRoutes(dots, routes[link], chosen, link*channel.Geometry.Paths.Common)
	}
	for k := range users {
		if k != at.K {
			dots.Mark(user(k), fmt.Sprint((k+1)%10), p.Dim)
		}
	}
	dots.Mark(user(at.K), fmt.Sprint((at.K+1)%10), canvas.Style{Bold: true, Reverse: true})
	dots.Mark(station, "▲", p.Accent)
	if x, y, ok := dots.Cell(surface); ok {
		reach := min(inside.H/5, 3)
		p.Fill(canvas.Rect{X: x, Y: y - reach, W: 1, H: 2*reach + 1}, "▓", p.Accent)
	}
	p.TextCentre(labels, p.Fit(labels.W-26, canvas.Line{p.Dim.Of("surface (○ scatterer, ● common)")}, canvas.Line{p.Dim.Of("surface")})...)
	p.Text(labels, p.Fit(labels.W/3, canvas.Line{p.Dim.Of("base station")}, canvas.Line{p.Dim.Of("BS")})...)
	p.TextRight(labels, p.Dim.Of("users"))
}

// drawRoutes draws one link's paths. The first few are common to all users.
func (p painter) drawRoutes(dots plot.Dots, routes [][3]plot.Point, lit, common int) {
	line := func(r [3]plot.Point, every int, ascii string, style canvas.Style) {
		dots.Line(r[0], r[1], every, ascii, style)
		dots.Line(r[1], r[2], every, ascii, style)
	}
	for _, r := range routes {
		if len(routes) <= crowd {
			line(r, 3, ".", p.Dim)
		}
	}
	if lit >= 0 {
		line(routes[lit], 1, "#", p.Cursor)
	}
	for i, r := range routes {
		dots.Mark(r[1], cmp.Or(when(i < common, "●"), "○"), canvas.Style{Bold: true})
	}
}
