package command

import (
	"cmp"
	"slices"

	"rislab/algos/format"
	"rislab/tui/internal/engine"
)

var movement = []Command{
	{Name: "step", Args: "[N]", Help: "go forward N phases", instant: true, run: func(c *call) error {
		n, err := c.count()
		if err == nil {
			err = c.countPhases()
		}
		c.State.Step = c.State.Moved(c.State.Step, n)
		return err
	}},
	{Name: "iterate", Args: "[N]", Help: "go forward to the N-th end of an iteration", instant: true, run: func(c *call) error {
		n, err := c.count()
		ended, _ := c.State.Step.Split()
		c.State.Step = max(c.State.Step, engine.EndOf(ended+n))
		return err
	}},
	{Name: "back", Args: "[N]", Help: "go back N phases", run: backwards(func(s engine.State, n int) engine.Step {
		return s.Moved(s.Step, -n)
	})},
	{Name: "rewind", Args: "[N]", Help: "go back to the N-th end of an iteration", run: backwards(func(s engine.State, n int) engine.Step {
		return min(s.Step, engine.EndOf(s.Step.Iteration()-n))
	})},
	{Name: "goto", Args: "ITERATION [PHASE]|end", Help: "go to the end of an iteration, or to one of its phases, from 1", instant: true, run: goTo,
		words: func() []string { return []string{"end"} }},
	{Name: "fall", Help: "go to the next step in which the active pane's ELBO falls", run: nextFall},
	{Name: "reset", Help: "go back to the start", instant: true, run: func(c *call) error {
		c.State.Step = 0
		return nil
	}},
}

// backwards makes a command that moves back from the step that is really shown.
func backwards(move func(engine.State, int) engine.Step) func(*call) error {
	return func(c *call) error {
		n, err := c.count()
		if err == nil {
			err = cmp.Or(c.resolve(), c.countPhases())
		}
		c.State.Step = move(c.State, n)
		return err
	}
}

func goTo(c *call) error {
	if c.keyword("end") {
		c.State.Step = engine.End
		return nil
	}
	iteration, err := c.number("ITERATION", 0, engine.End.Iteration())
	if c.State.Step = engine.EndOf(iteration); err != nil || !c.more() {
		return err
	}
	if err := c.countPhases(); err != nil {
		return err
	}
	slots := c.State.Slots()
	phase, err := c.number("PHASE", 1, slots)
	c.State.Step = engine.StepAt((iteration-1)*slots+phase, slots)
	return err
}

// nextFall goes on from the last fall to the first.
func nextFall(c *call) error {
	from := c.State.Step
	c.State.Step = engine.End
	f, err := c.activeFrame()
	if err != nil {
		return err
	}
	falls := f.Active().Falls()
	if falls == nil {
		return c.failf("%s has no ELBO that falls", f.Active().Title())
	}
	i := max(0, slices.IndexFunc(falls, func(fall engine.Fall) bool { return fall.Step > from }))
	c.State.Step = falls[i].Step
	c.say("Fall %d of %d: the ELBO of %s fell by %s in iteration %d.", i+1, len(falls), f.Active().Title(), format.Nats(falls[i].By), falls[i].Step.Iteration())
	return nil
}
