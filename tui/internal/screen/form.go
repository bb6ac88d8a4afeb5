package screen

import (
	"cmp"
	"slices"

	"rislab/scenario"
	"rislab/tui/internal/canvas"
)

// Form is the state of the list of parameters.
type Form struct {
	Editing  bool
	Selected int     // in Fields
	Top      int     // the row, from 1, that stays first while the mouse is in use; 0 follows the selection
	Typing   *Prompt // a value being typed
	// Problem says why the latest value was refused.
	Problem string
}

// mostTurned are the parameters that stand first in the form, where a small window shows nine.
var mostTurned = []string{"snr_db", "pilots", "seed", "users", "ris", "bs", "bs_paths", "ue_paths", "grid"}

// Fields returns the parameters in the order and the groups of the form.
func Fields() []scenario.Parameter {
	fields := scenario.Parameters()
	rank := func(p scenario.Parameter) int {
		if i := slices.Index(mostTurned, p.Key); i >= 0 {
			return i
		}
		return len(mostTurned)
	}
	slices.SortStableFunc(fields, func(a, b scenario.Parameter) int { return rank(a) - rank(b) })
	for i, field := range fields {
		if i >= len(mostTurned) && !field.IsRule() {
			fields[i].Group = "Model"
		}
	}
	return fields
}

// formRow is a parameter, or the heading of a group if index is negative.
type formRow struct {
	index int
	scenario.Parameter
}

// drawForm draws the parameters in the area. A refusal may spill over the rest of the area.
func (p painter) drawForm(area, rest canvas.Rect) {
	border := p.Border
	if p.Form.Editing {
		border = p.Accent
	}
	rows := formRows(area.H >= 16)
	if area.H >= len(rows)+2+5 {
		var link canvas.Rect
		area, link = area.Top(len(rows) + 2)
		p.drawLink(link)
	}
	inside := p.Box(area, border, canvas.Style{Bold: true}.Of("Scenario"))
	p.Button(area, press("e"))
	selected := slices.IndexFunc(rows, func(r formRow) bool { return r.index == p.Form.Selected })
	first := p.Form.Top - 1
	if first < 0 || selected < first || selected >= first+inside.H {
		first = max(0, selected-inside.H/2)
	}
	if first = min(first, max(0, len(rows)-inside.H)); first > 0 {
		_, more := p.TextRight(area.Inset(1, 0).Row(0), p.Dim.Of(" ▲ more "))
		p.Button(more, canvas.Action{Field: rows[max(0, first-inside.H/2-1)].Key})
	}
	if first+inside.H < len(rows) {
		_, more := p.TextRight(area.Inset(2, 0).Row(area.H-1), p.Dim.Of(" ▼ more "))
		p.Button(more, canvas.Action{Field: rows[min(first+inside.H+inside.H/2, len(rows)-1)].Key})
	}
	for i, r := range rows[first:min(len(rows), first+inside.H)] {
		if r.index < 0 {
			p.Text(inside.Row(i), p.Accent.Of(r.Group))
		} else {
			p.drawField(inside.Row(i), r, first+1)
		}
	}
	if p.Form.Problem != "" {
		p.drawProblem(area, inside.Y+selected-first, rest)
	}
}

func formRows(headings bool) []formRow {
	var rows []formRow
	for i, parameter := range Fields() {
		if headings && (i == 0 || rows[len(rows)-1].Group != parameter.Group) {
			rows = append(rows, formRow{-1, parameter})
		}
		rows = append(rows, formRow{i, parameter})
	}
	return rows
}

func (p painter) drawField(row canvas.Rect, r formRow, top int) {
	s := p.State.Scenario
	name, value := canvas.Style{}, canvas.Style{Bold: true}.Of(cmp.Or(s.Get(r.Key), "n/a"))
	if s.Fixed(r.Key) != "" {
		name, value.Style = p.Dim, p.Dim
	}
	p.Zone(canvas.Zone{Rect: row,
		Click: func(int, int) canvas.Action { return canvas.Action{Field: r.Key, Top: top} },
		Wheel: wheel(canvas.Action{Field: r.Key, Top: top, Key: "right"}, canvas.Action{Field: r.Key, Top: top, Key: "left"}),
	})
	if row.W > 26 {
		row = row.Inset(1, 0)
	}
	var used canvas.Rect
	switch selected := p.Form.Editing && r.index == p.Form.Selected; {
	case selected && p.Form.Typing != nil:
		name = p.Accent
		row, used = row.Right(min(row.W-4, max(6, p.Width(canvas.Plain(p.Form.Typing.Text))+2)))
		p.drawInput(used, *p.Form.Typing)
	case selected:
		name = p.Accent
		name.Reverse = true
		row, used = p.TextRight(row, p.Accent.Of("‹"), value, p.Accent.Of("›"))
		less, more := used.Left(used.W / 2)
		p.Button(less, press("left"))
		p.Button(more, press("right"))
	default:
		row, _ = p.TextRight(row, value)
	}
	row.W--
	p.Text(row, p.Fit(row.W, canvas.Line{name.Of(r.Key), p.Dim.Of(" " + r.Symbol)}, canvas.Line{name.Of(r.Key)})...)
}

// drawProblem puts the refusal beside the field on row y.
func (p painter) drawProblem(form canvas.Rect, y int, rest canvas.Rect) {
	width := min(46, rest.W-form.W)
	rows := p.Wrap(width-4, canvas.Line{canvas.Plain(p.Form.Problem)})
	box := canvas.Rect{X: form.X + form.W, W: width, H: min(len(rows)+2, rest.H)}
	box.Y = max(rest.Y, min(y-1, rest.Y+rest.H-box.H))
	pointer, at := "◀", box.X-1
	if form.X > rest.X {
		box.X, pointer, at = form.X-width, "▶", form.X
	}
	p.Rows(p.Box(box, p.Bad, p.Bad.Strong().Of("Refused")).Inset(1, 0), rows)
	p.Put(at, y, pointer, p.Bad)
}

// fieldHelp returns what the selected parameter does, and its range.
func (p painter) fieldHelp() []canvas.Line {
	parameter, s := Fields()[p.Form.Selected], p.State.Scenario
	allowed := cmp.Or(s.Fixed(parameter.Key), parameter.Range(s))
	name := canvas.Line{p.Accent.Of(parameter.Key)}
	if parameter.Symbol != "" {
		name = append(name, canvas.Plain(" ("+parameter.Symbol+")"))
	}
	return []canvas.Line{append(name, p.Dim.Of(": "+allowed)), {canvas.Plain(parameter.Help)}}
}

// drawLink shows the command line that opens the scenario.
func (p painter) drawLink(area canvas.Rect) {
	p.Paragraphs(p.Box(area, p.Border, p.Dim.Of("Command (l copies it)")).Inset(1, 0), canvas.Line{canvas.Plain(p.Link)})
	p.Button(area, press("l"))
}
