package command

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rislab/algos"
	"rislab/scenario"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/screen"
)

// ownAlgorithm are the commands for debugging an algorithm that runs outside rislab.
var ownAlgorithm = []Command{
	{Name: "parting", Args: "[PANE [TOLERANCE]]", Help: "go to the first step at which the active pane's estimate differs from another's", run: parting},
	{Name: "number", Args: "NAME", Help: "draw this one first of an algorithm's own numbers", run: chooseNumber},
	{Name: "rerun", Help: "run your programs again, and read the data file again", run: rerun},
}

func parting(c *call) error {
	f, err := c.activeFrame()
	if err != nil {
		return err
	}
	s, tolerance := &c.State, engine.DefaultTolerance
	if len(s.Panes) == 1 {
		return c.failf("there is no other pane to compare with: add one, as in pane 2 sbl")
	}
	other := f.Baseline(s.Active)
	if other == s.Active {
		other = (other + 1) % len(s.Panes)
	}
	if c.more() {
		if other, err = c.number("PANE", 1, len(s.Panes)); err != nil {
			return err
		}
		if other--; other == s.Active {
			return c.failf("pane %d is the active one: name another", other+1)
		}
	}
	if c.more() {
		if tolerance, err = strconv.ParseFloat(c.word(), 64); err != nil || !(tolerance >= 0 && tolerance < 1) {
			return c.failf("TOLERANCE is a share of the estimate's size, from 0 to below 1, as in 1e-3")
		}
	}
	found, err := c.Engine.Compare(c.ctx, *s, other, tolerance)
	if err != nil {
		return c.locate(err)
	}
	if c.Output = found.Text; found.Parted {
		s.Step = found.Step
		s.Display.Place(found.Entry)
	}
	return nil
}

func chooseNumber(c *call) error {
	f, err := c.Engine.Frame(c.ctx, c.State, 0)
	if err != nil {
		return err
	}
	omitted := strings.Join(f.Omissions(), "\n")
	switch {
	case f.NumberNames() != nil:
	case omitted != "":
		return c.failf("no pane has numbers of its own that can be used.\n%s", omitted)
	default:
		return c.failf("no pane reports numbers of its own: save one for each step beside H_steps, as in elbo_steps")
	}
	c.State.Display.Number, err = c.choose("number", f.NumberNames()...)
	if err != nil && omitted != "" {
		return fmt.Errorf("%w\n%s", err, omitted)
	}
	screen.NumbersView().ShowIn(&c.State.Display)
	return err
}

func rerun(c *call) error {
	hasData := c.State.Scenario.DataFiles() != nil
	if c.Files == nil || !hasData && len(c.Programs) == 0 {
		return c.failf("there is nothing to run again: that needs a local rislab, started with --external NAME=COMMAND or --data FILE")
	}
	if hasData {
		fresh, _, err := c.State.Scenario.Reread()
		if err := c.adopt(fresh, err); err != nil {
			return err
		}
		c.say("%s", fresh.Reading())
	}
	for _, p := range c.Programs {
		p.Forget()
	}
	c.State.Reruns++
	return nil
}

// Reread returns the state with its data file as that is now, and a sentence about it. A file that
// can't be read, or has lost a variable, may be half written: that is an error, and rerun overrules the latter.
func (env Env) Reread(s engine.State) (engine.State, string, error) {
	fresh, lost, err := s.Scenario.Reread()
	next := s
	next.Scenario, next.Display.Cursor = fresh, s.Display.Cursor.Within(fresh.Dims())
	switch {
	case err != nil:
	case len(lost) > 0:
		err = fmt.Errorf("it no longer has a usable %s. If that is meant, rerun reads it", strings.Join(lost, ", "))
	default:
		err = env.Engine.Admit(next)
	}
	if err != nil {
		return s, "", fmt.Errorf("%s has changed, but what was read before stays: %w", s.Scenario.Name(), err)
	}
	return next, fresh.Name() + " has changed, and was read again.", nil
}

// programFlags returns the flags that name the programs which have a pane or a setting.
func (env Env) programFlags(s engine.State) (args []string) {
	for _, p := range env.Programs {
		isItsOwn := func(setting scenario.Parameter) bool { return setting.Program() == p.Name }
		if slices.Contains(s.Algorithms(), p.Name) || slices.ContainsFunc(s.Scenario.ProgramSettings(), isItsOwn) {
			args = append(args, "--external", p.Title+"="+p.Command)
		}
	}
	return args
}

// CheckStored refuses an algorithm that a file names and rislab does not have. No file holds a
// command, so the user has to name theirs again.
func CheckStored(algorithm string) error {
	if _, known := algos.Lookup(algorithm); known {
		return nil
	}
	return fmt.Errorf("%s.\nIf that is your program, name it again: --external '%.40s=COMMAND'", scenario.Unknown("algorithm", algorithm, AlgorithmNames()).Error(), algorithm)
}
