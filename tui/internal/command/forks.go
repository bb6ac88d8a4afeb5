package command

import (
	"slices"
	"strings"

	"rislab/tui/internal/engine"
)

func fork(c *call) error {
	changes, err := c.assignments()
	if err != nil {
		return err
	}
	if len(c.State.Panes) == engine.MaxPanes {
		return c.failf("all %d panes are taken: close one first", engine.MaxPanes)
	}
	if pane := c.State.Panes[c.State.Active]; pane.IsRecording() {
		return c.failf("the steps of %s are computed outside rislab, so no fork can go on from them: change your own code, or fork a pane of sm-sbl", pane.Title())
	}
	before, err := c.activeFrame()
	if err != nil {
		return err
	}
	parent := before.Active()
	f := &engine.Fork{Number: 1, Parent: parent.Fork, Step: parent.Shared(parent.Own)}
	for f.Parent != nil && f.Parent.Step > f.Step {
		f.Parent = f.Parent.Parent
	}
	for depth, ancestor := 0, f; ancestor != nil; depth, ancestor = depth+1, ancestor.Parent {
		if depth == deepestFork {
			return c.failf("forks of forks may go %d deep: fork an earlier one, with several changes at once", deepestFork)
		}
	}
	for _, change := range changes {
		f.Changes = append(f.Changes, strings.ToLower(strings.Join(strings.Fields(change), "")))
	}
	for _, p := range c.State.Panes {
		if p.Fork != nil {
			f.Number = max(f.Number, p.Fork.Number+1)
		}
	}
	if ruled, err := f.Scenario(c.State.Scenario); err == nil && c.Admit != nil && c.Admit(ruled) != nil {
		return c.fail(c.Admit(ruled))
	}
	c.State.Active = len(c.State.Panes)
	c.State.Step, c.State.Panes = f.Step, append(slices.Clip(c.State.Panes), engine.Pane{Algorithm: parent.Algorithm, Fork: f})
	if err := c.admitPanes(); err != nil {
		return err
	}
	c.say("%s of %s at %s: %s", c.State.Panes[c.State.Active].Title(), engine.Pane{Algorithm: parent.Algorithm, Fork: f.Parent}.Title(), engine.Place(parent.Record()), strings.Join(f.Changes, " "))
	if f.IsOracle() {
		c.say("It has been told the true support, so its error is not one that an estimator could claim. It goes on freely from here: :continue runs it to its end. Then compare the evidence (ELBO + KL), since the ELBO alone may be lower.")
	}
	_, err = c.activeFrame()
	return err
}

func closePane(c *call) error {
	s := &c.State
	if len(s.Panes) == 1 {
		return c.failf("the last pane can't be closed")
	}
	closed := s.Panes[s.Active]
	s.Panes, s.Active = slices.Concat(s.Panes[:s.Active], s.Panes[s.Active+1:]), max(0, s.Active-1)
	if closed.Fork != nil && slices.Contains(s.Panes, closed.Parent()) {
		s.Active = slices.Index(s.Panes, closed.Parent())
	}
	return nil
}

// forkWords completes the keys of a fork, and the one value that "support" takes.
func forkWords() []string {
	words := withSuffix(engine.ForkKeys(), "=")
	words[slices.Index(words, "support=")] += "truth"
	return words
}
