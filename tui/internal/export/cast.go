package export

import (
	"context"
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
	fore, back := c.RGB(canvas.Style{})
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

// WriteCast writes the recording for asciinema. Each event redraws the rows that have changed.
func (r Recording) WriteCast(ctx context.Context, w io.Writer) error {
	var now time.Duration
	out := json.NewEncoder(w)
	event := func(text string) error { return out.Encode([]any{now.Seconds(), "o", text}) }
	var shown []string
	for i, step := range r.Steps {
		c, err := r.Screen(ctx, step)
		if err != nil {
			return err
		}
		var text strings.Builder
		if i == 0 {
			if err := out.Encode(headerOf(c)); err != nil {
				return err
			}
			shown = make([]string, c.H)
			text.WriteString(ansi.HideCursor + ansi.EraseEntireScreen)
		}
		for y, row := range strings.Split(c.ANSI(), "\n") {
			if row != shown[y] {
				text.WriteString(ansi.CursorPosition(1, y+1) + row)
				shown[y] = row
			}
		}
		if err := event(text.String()); err != nil {
			return err
		}
		now += r.pause(i)
	}
	return event(ansi.CursorPosition(1, len(shown)) + ansi.ShowCursor)
}
