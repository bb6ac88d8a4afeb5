package cli

import (
	"cmp"
	"path/filepath"

	"github.com/spf13/cobra"

	"rislab/scenario/sweep"
)

func (c *console) plotCommand() *cobra.Command {
	var figure sweep.Figure
	var out string
	cmd := &cobra.Command{
		Use:     "plot FOLDER",
		Short:   "Draw a sweep's stored trials as a figure for a paper",
		Example: "rislab plot snr --out snr.pdf\nrislab plot snr --algo sm-sbl,oracle --label 'sm-sbl=SM-SBL (proposed)' --ylim -30:0 --out snr.csv",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return wrongCallf("name one folder that a sweep has run in, as in rislab plot snr --out snr.pdf; a label with spaces needs quotes")
			}
			return nil
		},
		RunE: func(_ *cobra.Command, args []string) error {
			path := cmp.Or(out, filepath.Join(args[0], "figure.pdf"))
			notes, err := figure.Write(args[0], path)
			if err != nil {
				return err
			}
			c.note("Wrote %s.", path)
			for _, note := range notes {
				c.note("%s", note)
			}
			return nil
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&out, "out", "", "the .pdf, .svg, .png or .csv file to write (default figure.pdf in the folder)")
	flags.StringSliceVar(&figure.Algo, "algo", nil, "the curves in their order, with commas (default those of the last sweep)")
	flags.StringArrayVar(&figure.Vary, "vary", nil, "draw only these values of an axis, as in pilots=12")
	flags.StringArrayVar(&figure.Labels, "label", nil, "a curve's text in the legend: NAME=TEXT")
	flags.StringVar(&figure.Metric, "metric", "", "nmse, nmse_median, nmse_p95, nser, sum_se or seconds (default what the sweep drew)")
	flags.StringVar(&figure.XLimits, "xlim", "", "the ends of the horizontal axis: LOW:HIGH")
	flags.StringVar(&figure.YLimits, "ylim", "", "the ends of the vertical axis: LOW:HIGH")
	flags.StringVar(&figure.XLabel, "xlabel", "", "the text under the horizontal axis")
	flags.StringVar(&figure.YLabel, "ylabel", "", "the text beside the vertical axis")
	flags.StringVar(&figure.Title, "title", "", "a title above the figure")
	flags.BoolVar(&figure.Intervals, "intervals", false, "add the 95% intervals, as bands or as columns")
	return cmd
}
