package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"rislab/scenario"
)

func (c *console) inspectCommand() *cobra.Command {
	var source scenario.Source
	cmd := &cobra.Command{
		Use:     "inspect FILE",
		Short:   "List what a data file holds, and how it would be read",
		Example: "rislab inspect channels.mat\nrislab inspect channels.mat --read draw=3 --set ris=16x8",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 || args[0] == "" {
				return errors.New("inspect takes one data file or folder, as in rislab inspect channels.mat")
			}
			return nil
		},
		RunE: func(_ *cobra.Command, args []string) error {
			source.Data = args[0]
			report, err := scenario.Inspect(source)
			if report == "" {
				return err
			}
			return errors.Join(c.print(report), err)
		},
	}
	cmd.Flags().StringArrayVar(&source.Read, "read", nil, "a hint on the data, as in Y=rx, draw=3 or users=4,71")
	cmd.Flags().StringArrayVar(&source.Set, "set", nil, "set a parameter, as in ris=16x8")
	cmd.Flags().StringVar(&source.Preset, "preset", "", "a built-in scenario, such as paper")
	return cmd
}
