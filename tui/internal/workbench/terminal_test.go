package workbench

import (
	"image/color"
	"testing"

	tea "charm.land/bubbletea/v2"

	"rislab/tui/internal/canvas"
)

func TestTheBackgroundIsUnknownUntilTheTerminalOrTheUserTells(t *testing.T) {
	for name, tell := range map[string]func(*driver){
		"the terminal": func(d *driver) { d.deliver(tea.BackgroundColorMsg{Color: color.Black}) },
		"the user":     func(d *driver) { d.keys("I", "I", "esc") },
	} {
		d := drive(t, 80, 24, Options{Terminal: trueColour, Device: canvas.Device{UnknownBackground: true}})
		dark := d.rest().ANSI()
		if d.View().Content == dark {
			t.Error("an unknown background has the colours of a dark one")
		}
		if tell(d); d.View().Content != dark {
			t.Errorf("%s told of a dark background in vain", name)
		}
	}
}
