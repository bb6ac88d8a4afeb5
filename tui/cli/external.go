package cli

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"rislab/algos"
	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/external"
)

// cacheBytes is the room for each program's earlier results, where the user can return to a problem.
const cacheBytes = 256 << 20

// addExternalFlags lets a local user name programs, whose results are kept in up to the given bytes.
// A visitor has no such flag, and serve has none, so a server never has a program in its table.
func (c *console) addExternalFlags(cmd *cobra.Command, room int64) {
	if c.env.Files == nil {
		return
	}
	named := cmd.Flags().StringArray("external", nil, "make an algorithm of your program: NAME=COMMAND")
	limit := cmd.Flags().Duration("external-timeout", 5*time.Minute, "stop that program after this long on one problem")
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *limit <= 0 {
			return wrongCallf("--external-timeout must be above zero, as in 30s or 1h")
		}
		for i, flag := range *named {
			p, err := external.New(flag, *limit, room)
			if err != nil {
				return wrongCall{err}
			}
			defer p.Close()
			if err := algos.Register(p.Definition(algos.SpareColor(i))); err != nil {
				return wrongCallf("--external NAME=COMMAND needs another name: %w. In a figure, rislab plot --label gives it any text", err)
			}
			c.env.Programs = append(c.env.Programs, p)
		}
		return run(cmd, args)
	}
}

// withPrograms adds the user's programs to the default algorithms.
func (c *console) withPrograms(names []string) []string {
	for _, p := range c.env.Programs {
		names = append(names, p.Name)
	}
	return names
}

// ownPane returns the pane to start in: among the default ones that of the user's own steps, and else the first.
func (c *console) ownPane(s engine.State, e experiment) int {
	if e.named() {
		return 0
	}
	return max(0, slices.IndexFunc(s.Panes, func(p engine.Pane) bool {
		return p.Algorithm == algos.Given && s.Scenario.HasSteps() || slices.Contains(c.withPrograms(nil), p.Algorithm)
	}))
}

// checkNamed asks for the programs among a sweep's algorithms that the command line has not named.
func checkNamed(variants []string) error {
	for _, variant := range variants {
		name, _, _ := strings.Cut(strings.ToLower(strings.TrimSpace(variant)), " ")
		if err := command.CheckStored(name); err != nil && name != "all" {
			return wrongCall{err}
		}
	}
	return nil
}

// checkFirstPane says which saved variables are left out, and returns why the debugger can't start.
// At a keyboard, a program that has failed can be mended and run again.
func (c *console) checkFirstPane(ctx context.Context, state engine.State) error {
	first, err := c.env.Engine.Frame(ctx, state, 0)
	if err != nil {
		return err
	}
	for _, omission := range first.Omissions() {
		c.note("%s", omission)
	}
	switch err := first.Active().Err; {
	case err == nil:
	case !external.IsFailure(err):
		return wrongCall{err}
	case !c.hasKeyboard:
		return err
	default:
		c.note("%v\nrerun runs it again.", err)
	}
	return nil
}

// dataFollower returns a function that gives a state the data file as it is now, and says once of each change what came of it.
func (c *console) dataFollower() func(engine.State) engine.State {
	var refused string
	return func(s engine.State) engine.State {
		if c.env.Files == nil {
			return s
		}
		change := s.Scenario.DataChange()
		if change == "" || change == refused {
			return s
		}
		s, report, err := c.env.Reread(s)
		if err != nil {
			refused, report = change, err.Error()
		}
		c.note("%s", report)
		return s
	}
}
