package export

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"

	"rislab/tui/internal/canvas"
)

// signature marks the animations that rislab wrote, which it may replace.
const signature = "A run recorded by rislab"

// CastColumns and CastRows are the size of an ordinary terminal window.
const CastColumns, CastRows = 80, 24

// castHeader is the first line of a file in the asciicast format, version 2.
type castHeader struct {
	Version int       `json:"version"`
	Width   int       `json:"width"`
	Height  int       `json:"height"`
	Title   string    `json:"title"`
	Theme   castTheme `json:"theme"`
}

type castTheme struct {
	Fore    string `json:"fg"`
	Back    string `json:"bg"`
	Palette string `json:"palette"`
}

func headerOf(c *canvas.Canvas) castHeader {
	fore, back := c.RGB(canvas.Pen{})
	var palette []string
	for i := range ansi.BasicColor(16) {
		r, g, b, _ := i.RGBA()
		palette = append(palette, fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8))
	}
	return castHeader{2, c.W, c.H, signature, castTheme{canvas.Hex(fore), canvas.Hex(back), strings.Join(palette, ":")}}
}

// IsCast reports whether WriteCast wrote the file.
func IsCast(path string) bool {
	start := head(path)
	return strings.HasPrefix(start, `{"version":2,`) && strings.Contains(start, `"title":"`+signature+`"`)
}

// WriteCast writes the animation for asciinema. Each event redraws the rows that have changed.
func (a Animation) WriteCast(w io.Writer) error {
	var now time.Duration
	out := json.NewEncoder(w)
	event := func(text string) error { return out.Encode([]any{now.Seconds(), "o", text}) }
	var shown []string
	err := a(func(c *canvas.Canvas, stay time.Duration) error {
		var text strings.Builder
		if shown == nil {
			if err := out.Encode(headerOf(c)); err != nil {
				return err
			}
			shown = make([]string, c.H)
			text.WriteString(ansi.HideCursor + ansi.EraseEntireScreen)
		}
		for y, row := range strings.Split(c.ANSI(), "\n") {
			if row != shown[y] {
				text.WriteString(ansi.CursorPosition(1, y+1) + ansi.EraseEntireLine + row)
				shown[y] = row
			}
		}
		// A window that is too narrow then cuts the rows short, and does not fold them over each other.
		err := event(ansi.ResetModeAutoWrap + text.String() + ansi.SetModeAutoWrap)
		now += stay
		return err
	})
	if err != nil {
		return err
	}
	return event(ansi.CursorPosition(1, len(shown)) + ansi.ShowCursor)
}
