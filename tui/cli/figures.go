package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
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
		Short:     "Make the paper's nine figures, and some that it lacks",
		Long:      "Makes all the figures, trial by trial, or those named: " + strings.Join(figures.Names(), ", ") + ".",
		Example:   "rislab figures --out figures --trials 2\nrislab figures snr pilots --out figures",
		ValidArgs: figures.Names(),
		RunE: func(cmd *cobra.Command, names []string) error {
			if len(names) == 0 {
				names = figures.Names()
			}
			var works []sweep.Work
			for i, name := range names {
				if slices.Contains(names[:i], name) {
					continue
				}
				d, err := figures.Definition(name)
				if err != nil {
					return err
				}
				if cmd.Flags().Changed("trials") {
					d.Trials = trials
				}
				work, err := c.planFigure(d, filepath.Join(out, name))
				if err != nil {
					return err
				}
				works = append(works, work)
			}
			_, err := c.runSweeps(cmd.Context(), out, works...)
			for _, work := range works {
				if err == nil {
					err = c.print(fmt.Sprintf("%s.png, .svg, .pdf, .csv: %s", work.Job.Folder, work.Plan.Title))
				}
			}
			return err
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

// planFigure returns a figure's sweep in a folder, which puts its plots and its data beside that whenever it writes them.
func (c *console) planFigure(d sweep.Definition, folder string) (sweep.Work, error) {
	plan, err := d.Plan()
	if err != nil {
		return sweep.Work{}, err
	}
	job := sweep.Job{Folder: folder, Written: func() error { return copyFigure(plan, folder) }}
	return sweep.Work{Plan: plan, Job: job}, plan.Base.CheckOutputs("", figureFiles(folder)...)
}

func copyFigure(plan *sweep.Plan, folder string) error {
	// A file may have appeared during the trials.
	if err := plan.Base.CheckOutputs("", figureFiles(folder)...); err != nil {
		return err
	}
	data := "summary.csv"
	if strings.Contains(plan.Plot, "_by_") {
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
	return nil
}
