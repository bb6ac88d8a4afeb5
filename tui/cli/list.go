package cli

import (
	"github.com/spf13/cobra"

	"rislab/algos"
	"rislab/scenario"
)

func (c *console) listCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List algorithms, presets and parameters",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			base, err := scenario.Preset(scenario.DefaultPreset)
			if err != nil {
				return err
			}
			algorithms, presets, keys := [][]string{{"algorithm", ""}}, [][]string{{"preset", ""}}, [][]string{{"key", "default", ""}}
			for _, a := range algos.Algorithms() {
				algorithms = append(algorithms, []string{a.Name, a.Summary})
			}
			for _, p := range scenario.Presets() {
				presets = append(presets, []string{p.Name, p.Summary})
			}
			for _, p := range scenario.Parameters() {
				keys = append(keys, []string{p.Key, base.Get(p.Key), p.Help})
			}
			return c.print(columns(algorithms) + "\n\n" + columns(presets) + "\n\n" + columns(keys))
		},
	}
}
