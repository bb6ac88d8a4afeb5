package command

import (
	"fmt"
	"slices"

	"rislab/scenario"
	"rislab/tui/internal/desk"
)

// MaxZoom is the largest argument of zoom.
const MaxZoom = 10

var views = []Command{
	picker("view", "choose what the maps show", desk.Maps, func(v *desk.View) *string { return &v.Map }),
	picker("panel", "choose what stands under the maps", desk.Panels, func(v *desk.View) *string { return &v.Panel }),
	{Name: "cursor", Args: "K N M", Help: "put the cursor on user K, row N, column M", instant: true, run: func(c *call) (err error) {
		c.State.View.Cursor, err = c.entry()
		return err
	}},
	{Name: "user", Args: "K|all", Help: "show one user, or all stacked", instant: true, run: func(c *call) error {
		if c.State.View.Stacked = c.keyword("all"); c.State.View.Stacked {
			return nil
		}
		k, err := c.number("K", 1, c.State.Scenario.Dims().K)
		c.State.View.Cursor.K = k - 1
		return err
	}},
	{Name: "zoom", Args: "N", Help: "halve the maps' window around the cursor N times", instant: true, run: func(c *call) (err error) {
		c.State.View.Zoom, err = c.number("N", 0, MaxZoom)
		return err
	}},
	{Name: "range", Args: "DB", Help: "set the depth of the colour scale", instant: true, run: func(c *call) (err error) {
		c.State.View.Range, err = c.number("DB", 10, 200)
		return err
	}},
	{Name: "pair", Args: "N", Help: "pair row N with the cursor's in the ellipses; 0 takes the most correlated", instant: true, run: func(c *call) (err error) {
		c.State.View.Partner, err = c.number("N", 0, c.State.Scenario.Dims().N)
		return err
	}},
	{Name: "focus", Args: "PART", Help: "point at a part of the screen, or at a parameter", instant: true, words: focusNames, run: func(c *call) (err error) {
		c.State.View.Focus, err = c.choose("part", focusNames()...)
		return err
	}},
	toggle("span", "all", "near", "draw curves over the whole run, or near the step shown", func(v *desk.View) *bool { return &v.Near }),
}

func focusNames() []string {
	names := slices.Clone(desk.Parts)
	for _, p := range scenario.Parameters() {
		names = append(names, p.Key)
	}
	return names
}

// Names returns the names of the choices.
func Names(choices []desk.Choice) (names []string) {
	for _, c := range choices {
		names = append(names, c.Name)
	}
	return names
}

// picker makes a command that sets part of the view to one of some names.
func picker(name, help string, choices []desk.Choice, field func(*desk.View) *string) Command {
	return Command{Name: name, Args: "NAME", Help: help, instant: true, words: func() []string { return Names(choices) },
		run: func(c *call) (err error) {
			*field(&c.State.View), err = c.choose(name, Names(choices)...)
			c.State.View.Lower = name == "panel"
			return err
		}}
}

// toggle makes a command that sets a flag of the view by one of two words.
func toggle(name, off, on, help string, field func(*desk.View) *bool) Command {
	return Command{Name: name, Args: off + "|" + on, Help: help, instant: true, words: func() []string { return []string{off, on} },
		run: func(c *call) error {
			word, err := c.choose("choice", off, on)
			*field(&c.State.View) = word == on
			return err
		}}
}

// viewCommands returns the commands that make the view.
func viewCommands(v desk.View) []string {
	lines := []string{"panel " + v.Panel, "view " + v.Map}
	if v.Lower {
		slices.Reverse(lines)
	}
	lines = append(lines, fmt.Sprint("cursor ", v.Cursor.K+1, v.Cursor.N+1, v.Cursor.M+1), fmt.Sprint("zoom ", v.Zoom), fmt.Sprint("range ", v.Range), fmt.Sprint("pair ", v.Partner))
	if v.Stacked {
		lines = append(lines, "user all")
	}
	if v.Near {
		lines = append(lines, "span near")
	}
	return lines
}
