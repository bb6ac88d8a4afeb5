package screen

import (
	"cmp"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"rislab/scenario"
	"rislab/tui/internal/canvas"
)

// Form is the state of the list of parameters.
type Form struct {
	Editing  bool
	Selected int     // in Fields
	Top      int     // the row, from 1, that stays first while the mouse is in use; 0 follows the selection
	Typing   *Prompt // a value being typed
}

// knob is a parameter that is turned so often that it stands first, under a plain name.
type knob struct{ key, name, unit string }

var knobs = []knob{
	{"snr_db", "SNR", " dB"}, {"pilots", "pilots", ""}, {"users", "users", ""}, {"ris", "surface", ""},
	{"bs", "antennas", ""}, {"ue_paths", "user paths", ""}, {"bs_paths", "BS paths", ""}, {"seed", "seed", ""},
}

func knobOf(key string) (k knob, rank int) {
	if i := slices.IndexFunc(knobs, func(k knob) bool { return k.key == key }); i >= 0 {
		return knobs[i], i
	}
	return knob{key: key, name: key}, len(knobs)
}

// Fields returns the parameters in the order of the form, and after them the settings of the user's programs.
func Fields(s scenario.Scenario) []scenario.Parameter {
	fields := scenario.Parameters()
	slices.SortStableFunc(fields, func(a, b scenario.Parameter) int {
		_, first := knobOf(a.Key)
		_, second := knobOf(b.Key)
		return first - second
	})
	return append(fields, s.ProgramSettings()...)
}

// Field returns the selected parameter, or the last if a program's setting has been removed.
func (f Form) Field(s scenario.Scenario) scenario.Parameter {
	fields := Fields(s)
	return fields[min(f.Selected, len(fields)-1)]
}

// formFields returns the parameters that the form lists: the knobs, until the selection moves beyond them.
func (p *painter) formFields() []scenario.Parameter {
	if p.Form.Editing && p.Form.Selected >= len(knobs) {
		return Fields(p.State.Scenario)
	}
	return Fields(p.State.Scenario)[:len(knobs)]
}

// formWidth returns the width of the form with the gap beside it. A value that is being turned gives up its space for the arrows.
func (p *painter) formWidth() int {
	const narrowest, widest, arrows = 14, 26, 2
	width := narrowest
	for _, field := range p.formFields() {
		k, _ := knobOf(field.Key)
		width = max(width, len(k.name)+lipgloss.Width(p.fieldValue(field))+max(1, when(p.Form.Editing, arrows)))
	}
	return min(width, widest) + paneGap
}

// drawForm draws the parameters. It returns the rows that it leaves free.
func (p *painter) drawForm(area canvas.Rect) (free canvas.Rect) {
	area.W -= paneGap
	p.Button(area, press("e"))
	fields, list := p.formFields(), p.heading("form", area, "Scenario")
	rows := list.H - when(p.Form.Editing, 1) // the last says that there are more
	first, selected := p.Form.Top-1, when(p.Form.Editing, min(p.Form.Selected, len(fields)-1))
	if first < 0 || selected < first || selected >= first+rows || len(fields) <= rows {
		first = max(0, min(selected-rows/2, len(fields)-rows))
	}
	shown, all := fields[first:min(len(fields), first+max(rows, 0))], Fields(p.State.Scenario)
	if next := first + len(shown); p.Form.Editing && next < len(all) {
		more, _ := p.Text(list.Row(len(shown)), p.Dim.Render("▼ more"))
		p.Button(more, canvas.Action{Field: all[min(next+rows/2, len(all)-1)].Key})
	}
	for i, field := range shown {
		p.drawField(list.Row(i), field, p.Form.Editing && first+i == selected, first+1)
	}
	_, free = list.Top(len(shown) + when(p.Form.Editing, 1))
	return free
}

func (p *painter) drawField(row canvas.Rect, field scenario.Parameter, selected bool, top int) {
	p.Zone(canvas.Zone{Rect: row,
		Click: func(int, int) canvas.Action { return canvas.Action{Field: field.Key, Top: top} },
		Wheel: wheel(canvas.Action{Field: field.Key, Top: top, Key: "right"}, canvas.Action{Field: field.Key, Top: top, Key: "left"}),
	})
	k, _ := knobOf(field.Key)
	name := p.Dim.Render(k.name)
	var used canvas.Rect
	switch {
	case selected && p.Form.Typing != nil:
		name = p.Accent.Render(k.name)
		row, used = row.Right(min(row.W-4, max(6, lipgloss.Width(p.Form.Typing.Text)+2)))
		p.drawInput(used, *p.Form.Typing)
	case selected:
		name = p.Accent.Render(k.name)
		row, used = p.TextRight(row, p.turnable(field))
		less, more := used.Left(used.W / 2)
		p.Button(less, press("left"))
		p.Button(more, press("right"))
	default:
		row, _ = p.TextRight(row, p.fieldValue(field))
	}
	p.Text(row, name)
}

func (p *painter) fieldValue(field scenario.Parameter) string {
	s := p.State.Scenario
	k, _ := knobOf(field.Key)
	value := s.Get(field.Key)
	value = cmp.Or(when(value != "", value+k.unit), "n/a")
	if s.Fixed(field.Key) != "" {
		return p.Dim.Render(value)
	}
	return p.Normal.Render(value)
}

// turnable returns a value between the arrows that turn it.
func (p *painter) turnable(field scenario.Parameter) string {
	return p.Accent.Render("‹") + p.fieldValue(field) + p.Accent.Render("›")
}

// fieldHelp returns the selected parameter's key, value and range, and what it does.
func (p *painter) fieldHelp(width int) string {
	field, s := p.Form.Field(p.State.Scenario), p.State.Scenario
	value := p.turnable(field)
	if p.Form.Typing != nil {
		value = p.Normal.Render(p.Form.Typing.Text) + p.Normal.Reverse(true).Render(" ")
	}
	name := p.Accent.Render(field.Key) + p.Normal.Render(when(field.Symbol != "", " ("+field.Symbol+")")) + " " + value
	allowed := p.Dim.Render(cmp.Or(s.Fixed(field.Key), field.Range(s)))
	if p.Page != nil {
		return name + "  " + p.Dim.Render(field.Help)
	}
	return strings.Join([]string{canvas.Fit(width, name+"  "+allowed, name+"\n"+allowed), p.Normal.Render(field.Help)}, "\n")
}
