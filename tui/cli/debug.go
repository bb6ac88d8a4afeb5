package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/export"
)

func (c *console) debugCommand() *cobra.Command {
	var e experiment
	size := screenSize{144, 46}
	cmd := &cobra.Command{
		Use:     "debug",
		Short:   "Run debugger commands from standard input",
		Long:    "Reads the commands of the workbench's : prompt, one a line. help lists them.\nIn a script, a wrong command ends the run with status 2.",
		Example: `printf 'break nmse < -10\ncontinue\nprint iteration\n' | rislab debug --algo sm-sbl`,
		Args:    noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			state, warning, err := c.firstState(cmd, e)
			if err != nil {
				return err
			}
			if warning != "" {
				c.note("%s", warning)
			}
			c.env.Screen, c.env.CastScreen = size.draw, size.draw
			if !cmd.Flags().Changed("screen") {
				c.env.CastScreen = (&screenSize{export.CastColumns, export.CastRows}).draw
			}
			return c.debug(cmd.Context(), state)
		},
	}
	c.addExperiment(cmd, &e, "sm-sbl")
	c.addOpenFlag(cmd, &e)
	if c.env.Files != nil {
		cmd.Flags().Var(&size, "screen", "the columns and rows of what save draws; without it, a .cast has 80x24")
	}
	c.addExternalFlags(cmd, cacheBytes)
	return cmd
}

// debug runs commands until the input ends. At a keyboard it prompts, says where
// each move has led, and outlives mistakes.
func (c *console) debug(ctx context.Context, state engine.State) error {
	if c.hasScreen && c.env.Files == nil {
		return wrongCallf("debug reads plain lines, so run it without -t; in the workbench, : takes the same commands")
	}
	if c.env.Files != nil {
		c.env.Files = command.Disk{KeepOthers: true}
	}
	if err := c.checkFirstPane(ctx, state); err != nil {
		return err
	}
	if c.hasKeyboard {
		c.note("%s. Type help for the commands, or quit.", state.Scenario)
	}
	next, followData := lines(ctx, c.in), c.dataFollower()
	for number := 1; ; number++ {
		if c.hasKeyboard {
			_, _ = io.WriteString(c.err, "(rislab) ") // a lost prompt loses nothing
		}
		line, err := next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		state = followData(state)
		// Messages write a command with the colon that the workbench needs.
		result, err := c.env.Run(ctx, state, strings.TrimPrefix(strings.TrimPrefix(line, "\ufeff"), ":"))
		if err == nil && c.hasKeyboard && result.Output == "" && result.State.Step != state.Step {
			result, err = c.env.Run(ctx, result.State, "where")
		}
		switch {
		case err != nil && c.hasKeyboard && ctx.Err() == nil:
			c.note("%v", err)
		case err != nil:
			return fmt.Errorf("line %d, %w", number, err)
		case result.Quit:
			return nil
		case result.Output != "":
			if err := c.print(result.Output); err != nil {
				return err
			}
		}
		state = result.State
	}
}

// lines returns a function that reads the next line, and gives up when the context ends.
func lines(ctx context.Context, in io.Reader) func() (string, error) {
	scanner := bufio.NewScanner(in)
	return func() (string, error) {
		scanned := make(chan bool, 1)
		go func() { scanned <- scanner.Scan() }()
		select {
		case <-ctx.Done():
			return "", ctx.Err()
		case ok := <-scanned:
			if ok {
				return scanner.Text(), nil
			}
		}
		if err := scanner.Err(); err != nil {
			return "", wrongCallf("can't read the commands: %w", err)
		}
		return "", io.EOF
	}
}
