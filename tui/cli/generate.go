package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"rislab/scenario"
	"rislab/tui/internal/engine"
)

func (c *console) generateCommand() *cobra.Command {
	e, out := experiment{algorithms: engine.DefaultAlgorithms}, ""
	cmd := &cobra.Command{
		Use:     "generate",
		Short:   "Write a problem for your own algorithm",
		Example: "rislab generate --preset paper --out problem.mat",
		Args:    noArguments,
		RunE: func(*cobra.Command, []string) error {
			s, _, err := c.load(e)
			if err != nil {
				return err
			}
			if _, err := c.admitRun(s, nil, runFlags{out: out}); err != nil {
				return err
			}
			c.tellReading(s)
			if err := cmp.Or(s.CheckExport(out), s.CheckOutputs(e.File, scenario.ExportFile(out))); err != nil {
				return err
			}
			instance, err := s.Build()
			if err != nil {
				return err
			}
			return instance.Export(out)
		},
	}
	c.addExperiment(cmd, &e, "")
	cmd.Flags().StringVar(&out, "out", "", "the .mat or .npz file to write")
	_ = cmd.MarkFlagRequired("out") // the flag exists
	return cmd
}
