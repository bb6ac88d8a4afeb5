package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"rislab/algos"
	"rislab/scenario/sweep"
	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/external"
)

// cacheBytes is the room for each program's earlier results, where the user can return to a problem.
const cacheBytes = 256 << 20

// programColors are no built-in algorithm's.
var programColors = []uint32{0xe0409a, 0x5a9e1a, 0x4a60e8, 0xb8860b}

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
			if err := algos.Register(p.Definition(programColors[i%len(programColors)])); err != nil {
				return wrongCallf("--external NAME=COMMAND needs another name: %w", err)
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

// checkStoredSweep asks for the programs that a sweep's definition or its folder has used.
func checkStoredSweep(f sweepFlags) error {
	for _, path := range []string{f.definition, filepath.Join(f.out, "sweep.toml")} {
		stored, err := sweep.Read(path)
		if err != nil {
			continue // there is none, or running the sweep says what is wrong with it
		}
		for _, variant := range stored.Algo {
			name, _, _ := strings.Cut(strings.ToLower(strings.TrimSpace(variant)), " ")
			if err := command.CheckStored(name); err != nil && name != "all" {
				return wrongCall{fmt.Errorf("%s: %w", path, err)}
			}
		}
	}
	return nil
}

// checkFirstPane returns why the debugger can't start. At a keyboard, a program that has failed can be mended and run again.
func (c *console) checkFirstPane(ctx context.Context, state engine.State) error {
	first, err := c.env.Engine.Frame(ctx, state, 0)
	if err != nil {
		return err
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
