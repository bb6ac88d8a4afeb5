package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"rislab/scenario/figures"
	"rislab/scenario/files"
	"rislab/scenario/sweep"
)

func (c *console) figuresCommand() *cobra.Command {
	var out string
	var trials int
	cmd := &cobra.Command{
		Use:       "figures [NAME]",
		Short:     "Make the paper's nine figures",
		Long:      "Makes all of the paper's figures, or those named: " + strings.Join(figures.Names(), ", ") + ".",
		Example:   "rislab figures --out figures --trials 2\nrislab figures snr pilots --out figures",
		ValidArgs: figures.Names(),
		RunE: func(cmd *cobra.Command, names []string) error {
			if len(names) == 0 {
				names = figures.Names()
			}
			plans := make([]*sweep.Plan, len(names))
			for i, name := range names {
				d, err := figures.Definition(name)
				d.Algo = c.resumedAlgorithms(filepath.Join(out, name), d.Algo, nil)
				if cmd.Flags().Changed("trials") {
					d.Trials = trials
				}
				if err == nil {
					plans[i], err = d.Plan()
				}
				if err == nil {
					err = plans[i].Base.CheckOutputs("", figureFiles(filepath.Join(out, name))...)
				}
				if err != nil {
					return err
				}
			}
			for i, name := range names {
				if err := c.makeFigure(cmd.Context(), plans[i], filepath.Join(out, name)); err != nil {
					return err
				}
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "the folder for the figures")
	cmd.Flags().IntVar(&trials, "trials", 0, "draws at each point, in place of each figure's own number")
	_ = cmd.MarkFlagRequired("out") // the flag exists
	return cmd
}

// figureFiles returns the copies that stand beside a figure's folder.
func figureFiles(folder string) (all []files.File) {
	for _, ending := range []string{".png", ".svg", ".pdf", ".csv"} {
		all = append(all, sweep.ResultFile(folder+ending))
	}
	return all
}

// makeFigure runs a figure's sweep in a folder, and puts its plots and its data beside that.
func (c *console) makeFigure(ctx context.Context, plan *sweep.Plan, folder string) error {
	summaries, err := c.runSweep(ctx, plan, sweep.Job{Folder: folder})
	if err != nil {
		return err
	}
	if err := plan.Base.CheckOutputs("", figureFiles(folder)...); err != nil {
		return err
	}
	data := "summary.csv"
	if summaries[0].Curve != nil {
		data = "iterations.csv"
	}
	for _, name := range []string{"plot.png", "plot.svg", "plot.pdf", data} {
		content, err := os.ReadFile(filepath.Join(folder, name))
		if err == nil {
			err = files.WriteBytes(folder+filepath.Ext(name), content)
		}
		if err != nil {
			return err
		}
	}
	return c.print(fmt.Sprintf("%s.png, .svg, .pdf, .csv: %s", folder, plan.Title))
}
