package screen

import (
	"testing"
	"time"

	"github.com/charmbracelet/colorprofile"

	"rislab/scenario"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

func BenchmarkDraw(b *testing.B) {
	for _, preset := range []string{"classroom", "paper"} {
		s, err := scenario.Preset(preset)
		if err != nil {
			b.Fatal(err)
		}
		state := engine.New(s)
		state.Step = 20
		frame, err := new(engine.Engine).Frame(b.Context(), state, time.Minute)
		if err != nil {
			b.Fatal(err)
		}
		theme := canvas.NewTheme(canvas.Terminal{Profile: colorprofile.TrueColor})
		b.Run(preset, func(b *testing.B) {
			for b.Loop() {
				Draw(80, 24, theme, Content{State: state, Frame: frame}).ANSI()
			}
		})
	}
}
