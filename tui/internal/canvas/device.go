package canvas

import (
	"slices"
	"strconv"
	"strings"
)

// Device is what a terminal can't show of a frame as it was drawn. The zero value shows everything.
type Device struct {
	Glyphs Repertoire
	// UnknownBackground is set while the background may be either light or dark.
	UnknownBackground bool
	// ErasesUncoloured is set if erased cells lose their background colour (terminfo has no bce).
	ErasesUncoloured bool
}

// DetectDevice reads what an environment says of its terminal's limits.
func DetectDevice(environ []string) Device {
	env := environment(environ)
	if env.isLinuxConsole() {
		return Device{Glyphs: ConsoleGlyphs} // its background is black
	}
	colors := env.get("COLORFGBG")
	_, err := strconv.Atoi(colors[strings.LastIndex(colors, ";")+1:])
	return Device{UnknownBackground: err != nil, ErasesUncoloured: env.isGNUScreen()}
}

// For returns the frame as it must be written to the device. Every cell keeps its place.
func (c *Canvas) For(d Device) *Canvas {
	if d == (Device{}) {
		return c
	}
	adapted := *c
	adapted.cells = slices.Clone(c.cells)
	readable := map[Pen]Pen{}
	for i, cell := range adapted.cells {
		if d.UnknownBackground && !c.isPixel(cell) && cell.Pen != (Pen{}) {
			if _, ok := readable[cell.Pen]; !ok {
				readable[cell.Pen] = c.onAnyBackground(cell.Pen)
			}
			cell.Pen = readable[cell.Pen]
		}
		cell = c.standIn(cell, d.Glyphs)
		// The renderer erases runs of spaces instead of writing them, but not runs of no-break spaces.
		if d.ErasesUncoloured && cell.Text == " " && cell.Back != 0 && !c.ASCII {
			cell.Text = "\u00a0"
		}
		adapted.cells[i] = cell
	}
	return &adapted
}
