// Package export turns a run into files that need no rislab: an animated GIF, an asciinema
// recording, and the pictures of a lesson's handout.
package export

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

// MostFrames bounds an animation, however long its run.
const MostFrames = 120

// Recording is chosen steps of the runs of a state.
type Recording struct {
	Steps []engine.Step // from the start to the end
	Whole bool          // whether no step is left out

	engine *engine.Engine
	state  engine.State
	draw   func(*engine.Frame) *canvas.Canvas
}

// Record runs the state's panes to their end, and chooses at most the given number of steps.
// A cursor that nobody has placed stays on the strongest entry of its user.
func Record(ctx context.Context, e *engine.Engine, s engine.State, most int, draw func(*engine.Frame) *canvas.Canvas) (Recording, error) {
	s.Step = engine.End
	last, err := e.Resolve(ctx, s)
	if err == nil && !s.Display.Placed {
		// Without the truth, only the last estimate shows where the paths are.
		var end *engine.Frame
		if end, err = e.Frame(ctx, s, 0); err == nil {
			s.Display.Cursor = end.Strongest(s.Display.Cursor.K)
		}
	}
	r := Recording{engine: e, state: s, draw: draw}
	r.Steps, r.Whole = chooseSteps(s, last, most)
	return r, err
}

// chooseSteps returns every step if there is room. Otherwise a third of the room goes to the
// first phases, in which most happens, and the rest to evenly spaced ends of iterations.
func chooseSteps(s engine.State, last engine.Step, most int) (steps []engine.Step, whole bool) {
	for step := engine.Step(0); step < last && len(steps) < most; step = s.Moved(step, 1) {
		steps = append(steps, step)
	}
	if whole = len(steps) < most; !whole {
		steps = steps[:most/3]
		done, _ := steps[len(steps)-1].Split()
		left := last.Iteration() - done
		room := min(most-len(steps), left)
		for i := 1; i < room; i++ {
			steps = append(steps, engine.EndOf(done+i*left/room))
		}
	}
	return append(steps, last), whole
}

// Screen draws one step. Only one is held at a time, so memory does not grow with the run.
func (r Recording) Screen(ctx context.Context, step engine.Step) (*canvas.Canvas, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r.state.Step = step
	f, err := r.engine.Frame(ctx, r.state, 0)
	if err != nil {
		return nil, err
	}
	return r.draw(f), nil
}

// Animation gives each of its pictures to show, with the time for which it stays. It stops at the first error.
type Animation func(show func(picture *canvas.Canvas, stay time.Duration) error) error

// Animation shows four steps a second, as the workbench plays, but stays longer at both ends, so that a loop has a visible start.
func (r Recording) Animation(ctx context.Context) Animation {
	return func(show func(*canvas.Canvas, time.Duration) error) error {
		for i, step := range r.Steps {
			stay := time.Second / 4
			switch i {
			case len(r.Steps) - 1:
				stay = 3 * time.Second
			case 0:
				stay = time.Second
			}
			picture, err := r.Screen(ctx, step)
			if err != nil {
				return err
			}
			if err := show(picture, stay); err != nil {
				return err
			}
		}
		return nil
	}
}

// Format is a kind of file that holds an animation.
type Format struct {
	Kind string
	// Ours reports whether rislab wrote a file.
	Ours  func(path string) bool
	Write func(Animation, io.Writer) error
	// InTerminal is whether it is played in a terminal, which it must then fit.
	InTerminal bool
}

// FormatOf returns the format that a file's name asks for.
func FormatOf(path string) (f Format, isAnimation bool) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gif":
		return Format{"an animation", IsGIF, Animation.WriteGIF, false}, true
	case ".cast":
		return Format{"an asciinema recording", IsCast, Animation.WriteCast, true}, true
	}
	return f, false
}

// head returns the first bytes of a file, or "" if it can't be read.
func head(path string) string {
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = f.Close() }() // it was only read
	start := make([]byte, 128)
	n, _ := io.ReadFull(f, start) // a shorter file has a shorter head
	return string(start[:n])
}
