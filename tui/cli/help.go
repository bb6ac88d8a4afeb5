package cli

import (
	"io"
	"strings"

	"charm.land/fang/v2"
	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"
	mcobra "github.com/muesli/mango-cobra"
	"github.com/muesli/roff"
	"github.com/spf13/cobra"
)

// addHelp adds the commands that only a local user has a use for.
func (c *console) addHelp(root *cobra.Command) {
	root.AddCommand(c.manCommand())
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Short = "Write a shell's completions" // cobra's own line wraps at 80 columns
	}
}

// manCommand takes the place of fang's, whose page has a title too long for its header, and no examples.
func (c *console) manCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "man",
		Short:  "Write the manual page",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			root := c.root() // without cobra's own commands
			root.Short = "RIS channel estimation workbench"
			page, err := mcobra.NewManPage(1, root)
			if err != nil {
				return err
			}
			page.WithSection("Examples", strings.TrimSpace(root.Example)).
				WithSection("Exit status", "0 for success, 1 for a failure, and 2 for a wrong call.").
				WithSection("See also", "The pages under docs, in the archive or in /usr/share/doc/rislab. rislab completion --help sets up a shell.")
			_, err = io.WriteString(c.out, page.Build(roff.NewDocument()))
			return err
		},
	}
}

// helpColors suit any background: the terminal's own text colour, and a few of its sixteen.
func (c *console) helpColors(lightDark lipgloss.LightDarkFunc) fang.ColorScheme {
	// fang itself heeds NO_COLOR only if it reads as true, and any text must do.
	if c.terminal.Profile <= colorprofile.ASCII {
		return fang.ColorScheme{}
	}
	colors, own := fang.AnsiColorScheme(lightDark), lipgloss.NoColor{}
	colors.Base, colors.Description, colors.Argument, colors.Help, colors.Dash = own, own, own, own, own
	return colors
}
