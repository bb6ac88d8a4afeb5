package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/charmbracelet/colorprofile"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/screen"
)

// screenSize is the value of a flag such as --screen 100x30.
type screenSize struct{ columns, rows int }

func (s *screenSize) String() string { return fmt.Sprintf("%dx%d", s.columns, s.rows) }
func (*screenSize) Type() string     { return "size" }

func (s *screenSize) Set(text string) error {
	first, second, _ := strings.Cut(strings.ToLower(text), "x")
	columns, err1 := strconv.Atoi(first)
	rows, err2 := strconv.Atoi(second)
	if err1 != nil || err2 != nil || columns < 60 || rows < 18 || columns > 400 || rows > 120 {
		return errors.New("give columns and rows, from 60x18 to 400x120")
	}
	s.columns, s.rows = columns, rows
	return nil
}

// draw returns a frame's screen at that size, in full colour.
func (s *screenSize) draw(f *engine.Frame) *canvas.Canvas {
	theme := canvas.NewTheme(canvas.Terminal{Profile: colorprofile.TrueColor})
	return screen.Draw(s.columns, s.rows, theme, screen.Content{State: f.For, Frame: f})
}
