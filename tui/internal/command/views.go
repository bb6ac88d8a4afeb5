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

// spans are the words of the span command, by engine.Span.
var spans = []string{engine.AutoSpan: "auto", engine.WholeRun: "all", engine.NearStep: "near"}

var views = []Command{
	viewPicker("view", "show a view, in the place of the maps or under them", func(screen.View) bool { return true }),
	viewPicker("panel", "the same as view, for those under the maps", func(v screen.View) bool { return v.Lower }),
	{Name: "cursor", Args: "K N M", Help: "put the cursor on user K, row N, column M", instant: true, run: func(c *call) error {
		e, err := c.entry()
		c.State.Display.Place(e)
		return err
	}},
	{Name: "user", Args: "K|all|auto", Help: "show one user, or all, or all only if they fit", instant: true, run: chooseUser,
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
	option("span", spans, "draw curves over the whole run or near the step shown; auto is near while stepping", func(d *engine.Display, i int) { d.Span = engine.Span(i) }),
	option("axis", []string{"log", "linear"}, "choose the vertical axis of the ELBO and the KL", func(d *engine.Display, i int) { d.Linear = i == 1 }),
	option("curves", []string{"lines", "braille"}, "draw curves in lines, or in finer dots", func(d *engine.Display, i int) { d.Braille = i == 1 }),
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
		d.Users = engine.UsersThatFit
	default:
		k, err := c.number("K", 1, c.State.Scenario.Dims().K)
		d.Users, d.Cursor.K = engine.OneUser, k-1
		return err
	}
	return nil
}

// viewPicker makes a command that shows one of the views that it offers.
func viewPicker(name, help string, offers func(screen.View) bool) Command {
	names := func() (all []string) {
		for _, v := range screen.Views() {
			if offers(v) {
				all = append(all, v.Name)
			}
		}
		return all
	}
	return Command{Name: name, Args: "NAME", Help: help, instant: true, words: names, run: func(c *call) error {
		chosen, err := c.choose(name, names()...)
		for _, v := range screen.Views() {
			if v.Name == chosen {
				v.ShowIn(&c.State.Display)
			}
		}
		return err
	}}
}

// option makes a command that takes one of a few words, and sets the display by its place among them.
func option(name string, choices []string, help string, set func(d *engine.Display, i int)) Command {
	return Command{Name: name, Args: strings.Join(choices, "|"), Help: help, instant: true, words: func() []string { return choices },
		run: func(c *call) error {
			word, err := c.choose("choice", choices...)
			if err == nil {
				set(&c.State.Display, slices.Index(choices, word))
			}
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
		{d.Span != engine.AutoSpan, "span " + spans[d.Span]}, {d.Linear, "axis linear"}, {d.Braille, "curves braille"},
		{d.Number != "" && d.Lower == screen.NumbersView().View, "number " + d.Number},
	} {
		if setting.changed {
			lines = append(lines, setting.line)
		}
	}
	return lines
}
