package cli

import (
	"slices"

	"github.com/charmbracelet/x/ansi"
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
			return c.print(c.described(algorithms) + "\n\n" + c.described(presets) + "\n\n" + c.described(keys))
		},
	}
}

// described lines up rows that end in a description. On a terminal, that is folded to fit 80 columns.
func (c *console) described(rows [][]string) string {
	last, room := len(rows[0])-1, 80
	for col := range last {
		room -= len(slices.MaxFunc(rows, func(a, b []string) int { return len(a[col]) - len(b[col]) })[col]) + 2
	}
	for _, row := range rows {
		if c.hasScreen {
			row[last] = ansi.Wordwrap(c.safe(row[last]), room, "")
		}
	}
	return columns(rows)
}
