package workbench

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// lessonReader is the viewer's place in the lessons. Its Lesson is nil outside them.
type lessonReader struct {
	lessons.Place
	all     []*lessons.Lesson
	offered int  // how many of those the lesson command knows by name
	turning bool // whether the page's setup is still on its way
	scroll  int
	chosen  int          // the answer that a student alone has chosen, from 1
	setUp   engine.State // as the page began
	// outdated is the frame of the page before, which stays on the screen until this page's is ready.
	outdated *engine.Frame
	// setAside is the viewer's own work, which leaving the lessons returns to.
	setAside *engine.State

	latest *lessons.Lesson // the one that was last open

	// The page as it was last set, and what from.
	markdown string
	theme    *canvas.Theme
	text     string
}

func (c *lessonReader) questions() []string {
	if c.Lesson == nil {
		return nil
	}
	return c.Questions()
}

// ready reports whether the frame belongs to the page that is shown.
func (c *lessonReader) ready(frame *engine.Frame, state engine.State) bool {
	return !c.turning && (frame != c.outdated || frame.Serves(state))
}

// turn returns the command that sets the workbench up for a place.
func (c *lessonReader) turn(place lessons.Place) queuedCommand {
	c.turning, c.scroll, c.chosen = true, 0, 0
	return queuedCommand{page: true, run: func(ctx context.Context, env command.Env, _ engine.State) (command.Result, error) {
		s, err := place.Enter(ctx, env)
		return command.Result{State: s}, err
	}}
}

// neighbour returns the next place (+1): the answer, the next page or the next lesson; or the one before (−1).
func (c *lessonReader) neighbour(direction int) (next lessons.Place, exists bool) {
	next, i := lessons.Place{Lesson: c.Lesson, Page: c.Page + direction}, slices.Index(c.all, c.Lesson)
	switch {
	case direction > 0 && c.Current().HasAnswer() && !c.Answered, direction < 0 && c.Answered:
		next.Page, next.Answered = c.Page, !c.Answered
	case next.Page >= 0 && next.Page < len(c.Lesson.Pages):
	case direction < 0 && i > 0:
		next = lessons.Place{Lesson: c.all[i-1], Page: len(c.all[i-1].Pages) - 1}
	case direction > 0 && i >= 0 && i+1 < len(c.all):
		next = lessons.Place{Lesson: c.all[i+1]}
	default:
		return next, false
	}
	return next, true
}

// listed returns the lessons with the tour after them.
func (c *lessonReader) listed() []*lessons.Lesson { return append(slices.Clip(c.all), lessons.Tour()) }

const oracleReceipt = "An oracle does not count."

// solved reports whether the page is a challenge whose goal the frame meets. An oracle does
// not count: neither in the active pane, nor in another where the page had none.
func (c *lessonReader) solved(frame *engine.Frame, state engine.State) bool {
	if c.Lesson == nil || c.Answered || c.Current().Goal() == "" || frame == nil || !c.ready(frame, state) {
		return false
	}
	for i, pane := range frame.For.Panes {
		if pane.IsOracle() && (i == frame.For.Active || i >= len(c.setUp.Panes) || c.setUp.Panes[i] != pane) {
			return false
		}
	}
	return frame.Answers[c.Current().Goal()].Holds
}

// changes says how a state differs from the page's setup, as in "pilots=10, shift-sbl".
func (c *lessonReader) changes(state engine.State) string {
	changes := state.Scenario.Changes(c.setUp.Scenario)
	for _, pane := range state.Panes {
		if !slices.Contains(c.setUp.Panes, pane) {
			changes = append(changes, strings.TrimSpace(pane.Algorithm+" "+pane.Changes()))
		}
	}
	if state.Step != c.setUp.Step && state.Step < engine.End {
		changes = append(changes, fmt.Sprint("iteration ", state.Step.Iteration()))
	}
	return cmp.Or(strings.Join(changes, ", "), "no change")
}

// page returns the lesson's page for the screen.
func (c *lessonReader) page(frame *engine.Frame, state engine.State, theme *canvas.Theme, chosen int) *screen.Page {
	if !c.ready(frame, state) {
		frame = nil
	}
	if markdown := c.Markdown(frame); markdown != c.markdown || theme != c.theme {
		c.markdown, c.theme, c.text = markdown, theme, lessons.Typeset(markdown, theme)
	}
	current, page := c.Current(), c.OnScreen(c.text)
	if page.Scroll, page.Chosen = c.scroll, chosen; c.Answered && chosen > 0 {
		page.Verdict = screen.Notice{Text: current.Verdict(chosen - 1), Bad: !current.Choices[chosen-1].Right}
	}
	if i := slices.Index(c.all, c.Lesson); i >= 0 {
		page.Place = slices.Insert(page.Place, 0, fmt.Sprintf("lesson %d, %s", i+1, page.Place[0]))
	}
	switch _, goesOn := c.neighbour(+1); {
	case !goesOn:
		page.Receipt = "That is the end. Press ] for the main screen."
	case c.Answered || current.Goal() == "":
	case c.solved(frame, state):
		page.Receipt, page.Done = "✓ Solved! ] goes on.", true
	case frame != nil && frame.Answers[current.Goal()].Holds:
		page.Receipt = oracleReceipt
	default:
		page.Receipt = "Not solved yet; ] shows a way."
	}
	return page
}

// link returns the command line that opens the lesson's page with the given command, or "".
func (c *lessonReader) link(env command.Env, verb string) string {
	i := slices.Index(c.all[:c.offered], c.Lesson)
	if c.Lesson == lessons.Tour() {
		return env.CommandLine(verb, c.Lesson.Name, "--page", strconv.Itoa(c.Page+1))
	}
	if i < 0 {
		return ""
	}
	// A name that would be read as a flag, a number or another lesson gives way to the lesson's number.
	name := c.Lesson.Name
	taken := slices.ContainsFunc(c.all[:c.offered], func(l *lessons.Lesson) bool { return l != c.Lesson && strings.EqualFold(l.Name, name) })
	if _, err := strconv.Atoi(name); err == nil || taken || name == "" || name[0] == '-' {
		name = strconv.Itoa(i + 1)
	}
	return env.CommandLine(verb, name, "--page", strconv.Itoa(c.Page+1))
}
