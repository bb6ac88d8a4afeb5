package screen

import (
	"fmt"

	"charm.land/lipgloss/v2"

	"rislab/model"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/plot"
)

// The room seen from above. The surface hangs on its far side, and a wall parts the users from the base station.
var (
	surfacePlace = plot.Point{X: 0.5, Y: 0.01}
	stationPlace = plot.Point{X: 0.06, Y: 0.8}
	// The scatterers of each link stand on a line across it, in the order of their directions. No ray by way of one meets the wall.
	stationScatterers = [2]plot.Point{{X: 0.08, Y: 0.12}, {X: 0.42, Y: 0.78}}
	userScatterers    = [2]plot.Point{{X: 0.84, Y: 0.1}, {X: 0.58, Y: 0.78}}
)

const (
	// wallTop is where the wall begins, as a share of the room's depth.
	wallTop = 0.45
	// crowd is the most paths of one link that are all drawn as rays.
	crowd = 8
)

// route is a path from one end of a link, by way of a scatterer, to the surface.
type route struct{ end, scatterer plot.Point }

func scattererPlace(line [2]plot.Point, s model.Shape, d model.Direction) plot.Point {
	share := (float64(s.Nearest(d)) + 0.5) / float64(s.Size())
	return plot.Point{X: line[0].X + share*(line[1].X-line[0].X), Y: line[0].Y + share*(line[1].Y-line[0].Y)}
}

func userPlace(k, users int) plot.Point {
	return plot.Point{X: 0.88, Y: 0.35 + 0.6*(float64(k)+0.5)/float64(users)}
}

// drawScene sketches the room, with the paths of the user on the screen. The cursor's entry has its route marked.
func (p *painter) drawScene(area canvas.Rect) {
	channel, at := p.Frame.Instance.Channel, p.display.Cursor
	if channel == nil {
		p.drawCentred(area, p.Dim.Render("A data file does not say where its paths run."))
		return
	}
	area, legend := area.Centre(8*area.H, area.H).Bottom(1)
	walls := lipgloss.NewStyle().Border(lipgloss.NormalBorder()).BorderForeground(p.Border.GetForeground())
	p.Print(area, walls.Width(area.W).Height(area.H).Render(""))
	room, users := plot.Dots{Canvas: p.Canvas, Area: area.Inset(1, 1)}, p.Frame.Dims().K
	var links [2][]route
	for _, path := range channel.BSPaths {
		links[0] = append(links[0], route{stationPlace, scattererPlace(stationScatterers, channel.Geometry.BS, path.AtBS)})
	}
	for _, path := range channel.UserPaths[at.K] {
		links[1] = append(links[1], route{userPlace(at.K, users), scattererPlace(userScatterers, channel.Geometry.RIS, path.AtRIS)})
	}
	lit := [2]int{-1, -1}
	if p.showsCursor() {
		lit[0], lit[1] = p.Frame.PathsOf(at)
	}
	for link, routes := range links {
		p.drawRoutes(room, routes, lit[link], link*channel.Geometry.Paths.Common)
	}
	p.drawFurniture(area, room)
	p.drawUserPlaces(room, at.K, users)

	marks := []string{"○ scatterer  ● scatterer common to all users", "○ scatterer  ● common to all", "○ scatterer"}
	if p.showsCursor() && lit[0] < 0 {
		marks = []string{"No path lands on the cursor's entry.", "No path lands there."}
	}
	p.TextCentre(legend, canvas.Fit(legend.W, each(p.Dim, marks...)...))
}

// drawRoutes draws one link's paths. The first few are common to all users.
func (p *painter) drawRoutes(room plot.Dots, routes []route, lit, common int) {
	ray := func(r route, ascii string, style lipgloss.Style) {
		room.Line(r.end, r.scatterer, ascii, canvas.PenOf(style))
		room.Line(r.scatterer, surfacePlace, ascii, canvas.PenOf(style))
	}
	style := p.Good
	if p.showsCursor() {
		style = p.Border
	}
	for _, r := range routes[:min(len(routes), crowd)] {
		ray(r, ".", style)
	}
	if lit >= 0 {
		ray(routes[lit], "#", p.Cursor)
	}
	for i, r := range routes {
		mark := "○"
		if i < common {
			mark = "●"
		}
		room.Mark(r.scatterer, mark, canvas.Pen{Bold: true})
	}
}

// drawFurniture draws the surface, the wall and the base station, with their names.
func (p *painter) drawFurniture(walls canvas.Rect, room plot.Dots) {
	middle, top, _ := room.Cell(plot.Point{X: surfacePlace.X, Y: wallTop})
	const reach = 3
	surface := canvas.Rect{X: middle - reach, Y: walls.Y, W: 2*reach + 1, H: 1}
	p.Fill(surface, "▓", canvas.PenOf(p.Accent))
	_, beside := walls.Row(0).Left(surface.X + surface.W - walls.X)
	p.Text(beside, canvas.Fit(beside.W-1, each(p.titleStyle("picture", p.Accent), " reflecting surface ", " surface ")...))

	floor := room.Area.Row(room.Area.H - 1)
	p.Fill(canvas.Rect{X: middle, Y: top, W: 1, H: floor.Y + 1 - top}, "█", canvas.PenOf(p.Dim))
	_, beside = floor.Left(middle + 2 - floor.X)
	p.Text(beside, p.Dim.Render("wall"))

	room.Mark(stationPlace, "▲", canvas.Pen{Bold: true})
	beside, _ = floor.Inset(1, 0).Left(middle - floor.X - 2)
	p.Text(beside, canvas.Fit(beside.W, each(p.Bold, "base station", "BS")...))
}

func (p *painter) drawUserPlaces(room plot.Dots, shown, users int) {
	label := func(k int, style lipgloss.Style) {
		x, y, _ := room.Cell(userPlace(k, users))
		row := canvas.Rect{X: x, Y: y, W: room.Area.X + room.Area.W - x, H: 1}
		p.Print(row, canvas.Fit(row.W, each(style, fmt.Sprint("user ", k+1), fmt.Sprint(k+1))...))
		p.Button(row, run("user %d", k+1))
	}
	for k := range users {
		label(k, p.Dim)
	}
	label(shown, p.Bold)
}
