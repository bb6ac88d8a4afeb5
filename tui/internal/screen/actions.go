package screen

import (
	"fmt"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

func run(command string, args ...any) canvas.Action {
	return canvas.Action{Command: fmt.Sprintf(command, args...)}
}

func goTo(step engine.Step) canvas.Action {
	if _, phases := step.Split(); phases > 0 {
		return run("goto %d %d", step.Iteration(), phases)
	}
	return run("goto %d", step.Iteration())
}

func point(e engine.Entry) canvas.Action { return run("cursor %d %d %d", e.K+1, e.N+1, e.M+1) }

// wheel gives an action to each way of turning the wheel.
func wheel(up, down canvas.Action) func(x, y, direction int) canvas.Action {
	return func(_, _, direction int) canvas.Action {
		if direction > 0 {
			return up
		}
		return down
	}
}

var (
	stepByWheel = wheel(run("back"), run("step"))
	zoomByWheel = wheel(press("z"), press("Z"))
)

func press(key string) canvas.Action { return canvas.Action{Key: key} }
