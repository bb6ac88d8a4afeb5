package command

import (
	"fmt"
	"slices"
	"strings"

	"rislab/scenario"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/screen"
)

// MaxZoom is the largest argument of zoom.
const MaxZoom = 10

var views = []Command{
	viewPicker("view", "show a view, in the place of the maps or under them", anyView),
	viewPicker("panel", "the same as view, for those under the maps", func(v screen.View) bool { return v.Lower }),
	{Name: "show", Args: "NAME|all", Help: "let one view fill the room, or bring back the whole workbench", instant: true, run: show,
		words: func() []string { return append(viewNames(anyView), "all") }},
	{Name: "cursor", Args: "K N M|auto", Help: "put the cursor on user K, row N, column M, or hide it", instant: true, run: placeCursor},
	{Name: "user", Args: "K|all|auto", Help: "show one user, or all, or the first unless another fails", instant: true, run: chooseUser,
		words: func() []string { return []string{"all", "auto"} }},
	{Name: "zoom", Args: "N", Help: "halve the maps' window around the cursor N times", instant: true, run: func(c *call) (err error) {
		c.State.Display.Zoom, err = c.number("N", 0, MaxZoom)
		return err
	}},
	{Name: "range", Args: "DB", Help: "set the depth of the colour scale", instant: true, run: func(c *call) (err error) {
		c.State.Display.Range, err = c.number("DB", 10, 200)
		return err
	}},
	{Name: "pair", Args: "N", Help: "pair row N with the cursor's in the ellipses; 0 takes the most correlated", instant: true, run: func(c *call) (err error) {
		c.State.Display.Partner, err = c.number("N", 0, c.State.Scenario.Dims().N)
		return err
	}},
	{Name: "focus", Args: "PART", Help: "point at a part of the screen, or at a parameter", instant: true, words: focusNames, run: func(c *call) (err error) {
		c.State.Display.Focus, err = c.choose("part", focusNames()...)
		return err
	}},
	option("span", "all|near", "draw curves over the whole run, or near the step shown", func(d *engine.Display, word string) { d.Near = word == "near" }, "auto"),
	option("axis", "whole|plateau", "let the curves' axes hold all values, or zoom in on the plateau", func(d *engine.Display, word string) {
		d.Plateau = word == "plateau" || word == "log"
	}, "linear", "log"),
	option("curves", "braille|lines", "draw curves in fine dots, or in lines", func(d *engine.Display, word string) { d.Lines = word == "lines" }),
}

func anyView(screen.View) bool { return true }

func viewNames(offers func(screen.View) bool) (names []string) {
	for _, v := range screen.Views() {
		if offers(v) {
			names = append(names, v.Name)
		}
	}
	return names
}

// pickView shows the view that the next word names.
func (c *call) pickView(what string, offers func(screen.View) bool) error {
	chosen, err := c.choose(what, viewNames(offers)...)
	for _, v := range screen.Views() {
		if v.Name == chosen {
			v.ShowIn(&c.State.Display)
		}
	}
	return err
}

func show(c *call) error {
	c.State.Display.Alone = !c.keyword("all")
	if !c.State.Display.Alone {
		return nil
	}
	return c.pickView("view", anyView)
}

func placeCursor(c *call) error {
	if c.keyword("auto") {
		c.State.Display.Placed = false
		return nil
	}
	e, err := c.entry()
	c.State.Display.Place(e)
	return err
}

func focusNames() []string {
	names := slices.Clone(engine.Parts)
	for _, p := range scenario.Parameters() {
		names = append(names, p.Key)
	}
	return names
}

func chooseUser(c *call) error {
	d := &c.State.Display
	switch {
	case c.keyword("all"):
		d.Users = engine.AllUsers
	case c.keyword("auto"):
		d.Users = engine.AutoUser
	default:
		k, err := c.number("K", 1, c.State.Scenario.Dims().K)
		d.Users, d.Cursor.K = engine.OneUser, k-1
		return err
	}
	return nil
}

// viewPicker makes a command that shows one of the views that it offers.
func viewPicker(name, help string, offers func(screen.View) bool) Command {
	return Command{Name: name, Args: "NAME", Help: help, instant: true,
		words: func() []string { return viewNames(offers) },
		run:   func(c *call) error { return c.pickView(name, offers) }}
}

// option makes a command that sets the display by one of a few words. It also takes, but does not offer, those of earlier releases.
func option(name, args, help string, set func(d *engine.Display, word string), earlier ...string) Command {
	choices := strings.Split(args, "|")
	return Command{Name: name, Args: args, Help: help, instant: true, words: func() []string { return choices },
		run: func(c *call) error {
			for _, word := range earlier {
				if c.keyword(word) {
					set(&c.State.Display, word)
					return nil
				}
			}
			word, err := c.choose("choice", choices...)
			set(&c.State.Display, word)
			return err
		}}
}

// displayCommands returns the commands that make the display of a frame.
func displayCommands(f *engine.Frame) []string {
	d := f.For.Display
	lines := []string{"panel " + screen.Shown(d, true, f).Name, "view " + screen.Shown(d, false, f).Name}
	if d.PreferLower {
		slices.Reverse(lines)
	}
	lines = append(lines, fmt.Sprint("cursor ", d.Cursor.K+1, d.Cursor.N+1, d.Cursor.M+1), fmt.Sprint("zoom ", d.Zoom), fmt.Sprint("range ", d.Range), fmt.Sprint("pair ", d.Partner))
	for _, setting := range []struct {
		changed bool
		line    string
	}{
		{d.Users == engine.AllUsers, "user all"}, {d.Users == engine.OneUser, fmt.Sprint("user ", d.Cursor.K+1)},
		{!d.Placed, "cursor auto"}, {d.Near, "span near"}, {d.Plateau, "axis plateau"}, {d.Lines, "curves lines"},
		{d.Number != "" && d.Lower == screen.NumbersView().View, "number " + d.Number},
		{d.Alone, "show " + screen.Shown(d, d.PreferLower, f).Name},
	} {
		if setting.changed {
			lines = append(lines, setting.line)
		}
	}
	return lines
}
