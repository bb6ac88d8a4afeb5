// Package export turns a run into files that need no rislab: an animated GIF, an asciinema
// recording, and the pictures of a lesson's handout.
package export

import (
	"context"
	"io"
	"os"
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
func Record(ctx context.Context, e *engine.Engine, s engine.State, most int, draw func(*engine.Frame) *canvas.Canvas) (Recording, error) {
	s.Step = engine.End
	last, err := e.Resolve(ctx, s)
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

// pause returns how long an animation shows a frame: four a second, as the workbench
// plays, but longer at both ends, so that a loop has a visible start.
func (r Recording) pause(frame int) time.Duration {
	switch frame {
	case len(r.Steps) - 1:
		return 3 * time.Second
	case 0:
		return time.Second
	}
	return time.Second / 4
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
