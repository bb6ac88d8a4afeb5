package cli

import (
	"strings"

	"charm.land/lipgloss/v2"
	"charm.land/lipgloss/v2/table"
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

// columns lines up rows of text. Columns that hold numbers are set to the right.
func columns(rows [][]string) string {
	numeric := func(col int) bool {
		for _, row := range rows[1:] {
			if strings.Trim(row[col], "0123456789.-+e±/na ") != "" {
				return false
			}
		}
		return true
	}
	text := table.New().Rows(rows...).Border(lipgloss.Border{}).
		BorderTop(false).BorderBottom(false).BorderLeft(false).BorderRight(false).BorderColumn(false).
		StyleFunc(func(_, col int) lipgloss.Style {
			if numeric(col) {
				return lipgloss.NewStyle().PaddingRight(2).Align(lipgloss.Right)
			}
			return lipgloss.NewStyle().PaddingRight(2)
		}).Render()
	lines := strings.Split(strings.ReplaceAll(text, "\u00a0", " "), "\n")
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	return strings.Join(lines, "\n")
}
