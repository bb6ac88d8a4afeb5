package workbench

import (
	"fmt"
	"slices"

	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/screen"
)

// action is what a key asks for: a command to run, and what to say about it. Either may be "".
// The functions here work it out from what is shown, and change nothing.
type action struct{ command, notice string }

// nextView moves to the next view that has something to show, above or below, or to the one before.
func nextView(d engine.Display, f *engine.Frame, lower bool, back int) action {
	current := screen.Shown(d, lower, f)
	offered := slices.DeleteFunc(slices.Clone(screen.Views()), func(v screen.View) bool {
		return v.Lower != lower || !v.Cycled || v.Lacks(f) != ""
	})
	i := 0 // from a view outside the cycle, either key leads to its start
	if at := slices.IndexFunc(offered, func(v screen.View) bool { return v.View == current.View }); at >= 0 {
		i = (at + len(offered) + 1 - 2*back) % len(offered)
	}
	return action{"view " + offered[i].Name, fmt.Sprintf("The view %s: %s. M lists all.", offered[i].Name, offered[i].Help)}
}

// toggleInspector shows the inspector, or goes back to the default view under the maps.
func toggleInspector(d engine.Display, f *engine.Frame) action {
	const inspector = "inspector"
	if d.Lower.Name == inspector {
		return action{command: "view " + screen.Shown(engine.Display{}, true, f).Name}
	}
	return action{command: "view " + inspector}
}

func toggleAxis(d engine.Display) action {
	if d.Plateau {
		return action{command: "axis whole"}
	}
	return action{command: "axis plateau"}
}

func toggleLines(d engine.Display) action {
	if d.Lines {
		return action{command: "curves braille"}
	}
	return action{command: "curves lines"}
}

// moveCursor moves up, down, left or right. When all users are shown, rows run on into the next user.
func moveCursor(s engine.State, direction, by int) action {
	d, e := s.Scenario.Dims(), s.Display.Cursor
	if direction%2 == 0 {
		by = -by
	}
	switch {
	case !s.Display.Placed: // the first key only shows it
	case direction >= 2:
		e.M += by
	case s.Display.Users == engine.AllUsers:
		row := min(max(e.K*d.N+e.N+by, 0), d.K*d.N-1)
		e.K, e.N = row/d.N, row%d.N
	default:
		e.N += by
	}
	e = e.Within(d)
	return action{command: fmt.Sprintf("cursor %d %d %d", e.K+1, e.N+1, e.M+1)}
}

func nextUser(s engine.State) action {
	switch user := s.Display.Cursor.K + 1; {
	case s.Display.Users == engine.AllUsers:
		return action{command: "user 1"}
	case user < s.Scenario.Dims().K:
		return action{command: fmt.Sprint("user ", user+1)}
	}
	return action{command: "user all"}
}

// zoom goes in or out, but no further in than four entries a side.
func zoom(s engine.State, by int) action {
	d, deepest := s.Scenario.Dims(), 0
	if s.Display.Users == engine.AllUsers {
		d.N *= d.K
	}
	for max(d.N, d.M)>>deepest > 4 && deepest < command.MaxZoom {
		deepest++
	}
	return action{command: fmt.Sprint("zoom ", min(max(s.Display.Zoom+by, 0), deepest))}
}

// addPane shows the first algorithm that is not yet shown, in a new pane.
func addPane(s engine.State) action {
	if len(s.Panes) == engine.MaxPanes {
		return action{notice: "There is no room for another pane. F closes the active one."}
	}
	names := slices.DeleteFunc(command.AlgorithmNames(), func(name string) bool { return slices.Contains(s.Algorithms(), name) })
	pane := len(s.Panes) + 1
	return action{fmt.Sprint("pane ", pane, " ", names[0]),
		fmt.Sprintf("Pane %d runs %s. Press a for another algorithm there, or F to close it.", pane, engine.Pane{Algorithm: names[0]}.Title())}
}
