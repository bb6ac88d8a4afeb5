package lessons

import (
	"context"
	"strings"
	"time"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/command"
	"rislab/tui/internal/export"
	"rislab/tui/internal/screen"
)

// A page without an auto block stays for a moment, and then for so long a word.
const glance, perWord = 2 * time.Second, 300 * time.Millisecond

// Animation shows every page of the lesson in a window of a size. It tells progress which page, from 0, it has come to.
func (l *Lesson) Animation(ctx context.Context, env command.Env, width, height int, theme *canvas.Theme, progress func(page int)) export.Animation {
	return func(show func(*canvas.Canvas, time.Duration) error) error {
		for place, exists := (Place{Lesson: l}), true; exists; place, exists = place.Next() {
			progress(place.Page)
			if err := place.animate(ctx, env, width, height, theme, show); err != nil {
				return err
			}
		}
		return nil
	}
}

func (p Place) animate(ctx context.Context, env command.Env, width, height int, theme *canvas.Theme, show func(*canvas.Canvas, time.Duration) error) error {
	f, err := p.Frame(ctx, env)
	if err != nil {
		return err
	}
	state, timing := f.For, p.Timing()
	if timing.Stay == 0 {
		timing.Stay = glance + perWord*time.Duration(len(strings.Fields(p.Markdown(f))))
	}
	for _, beat := range timing.Beats(state) {
		state.Step = beat.Step
		if f, err = env.Engine.Frame(ctx, state, 0); err != nil {
			return err
		}
		page := p.OnScreen(Typeset(p.Markdown(f), theme))
		// A page that the window shows in several screens has them all.
		for unread := true; unread; page.Scroll++ {
			picture := screen.Draw(width, height, theme, screen.Content{State: state, Frame: f, Page: page})
			if err := show(picture, beat.Stay); err != nil {
				return err
			}
			unread = picture.Unread
		}
	}
	return nil
}
