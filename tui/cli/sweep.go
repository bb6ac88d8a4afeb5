package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"rislab/scenario"
	"rislab/scenario/sweep"
	"rislab/tui/internal/engine"
)

type sweepFlags struct {
	experiment
	sweep.Definition
	definition, out, shard string
	rerun                  []string
	json                   bool
}

func (c *console) sweepCommand() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:     "sweep",
		Short:   "Vary one or two parameters over many draws",
		Example: "rislab sweep --algo sm-sbl,oracle --vary snr_db=0:5:20 --trials 100 --out snr",
		Args:    noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			job := sweep.Job{Folder: f.out, Rerun: f.rerun}
			if f.shard != "" {
				if _, err := fmt.Sscanf(f.shard+"\n", "%d/%d\n", &job.Shard, &job.Shards); err != nil || job.Shard < 1 || job.Shard > job.Shards {
					return wrongCallf("--shard must be I/N, with I from 1 to N, as in 2/8")
				}
			}
			plan, err := c.plan(f, cmd.Flags().Changed("trials"))
			if err != nil {
				return err
			}
			all, err := c.runSweeps(cmd.Context(), f.out, sweep.Work{Plan: plan, Job: job})
			summaries := all[0]
			if summaries == nil {
				return err
			}
			switch {
			case job.Shards == 0 || f.json:
				return errors.Join(c.printSweep(plan, summaries, f.json), err)
			case err != nil:
				return err
			}
			return c.print(fmt.Sprintf("Shard %s is done. The same command without --shard writes the summary.", f.shard))
		},
	}
	c.addExperiment(cmd, &f.experiment, engine.DefaultAlgorithms)
	c.addExternalFlags(cmd, 0)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.Vary, "vary", nil, "KEY=1,2,5 or KEY=FIRST:STEP:LAST; twice for a grid")
	flags.IntVar(&f.Trials, "trials", 20, "draws at each point")
	flags.StringVar(&f.out, "out", "", "the folder for the results")
	flags.StringVar(&f.shard, "shard", "", "run only share I/N of the trials")
	flags.StringSliceVar(&f.rerun, "rerun", nil, "run this algorithm's trials again, as after a change to a file that its program imports")
	flags.StringVar(&f.Plot, "plot", "", "what to draw, such as nser, sum_se or nmse_map")
	flags.StringVar(&f.definition, "definition", "", "read the sweep from a file, such as a figure's sweep.toml")
	flags.BoolVar(&f.json, "json", false, "print JSON instead of a table")
	_ = cmd.MarkFlagRequired("out") // the flag exists
	cmd.MarkFlagsOneRequired("vary", "definition", "plot")
	exclude(cmd, "definition", "change the file instead", "preset", "scenario", "data", "read", "set", "algo", "vary", "plot")
	return cmd
}

func (c *console) plan(f sweepFlags, trialsGiven bool) (*sweep.Plan, error) {
	if f.definition == "" {
		if err := checkNamed(strings.Split(f.algorithms, ",")); err != nil {
			return nil, err
		}
		// Rules may follow a name, as in "sm-sbl keep=1", and the plan checks those.
		var variants []string
		if strings.Contains(f.algorithms, "=") {
			variants, f.algorithms = strings.Split(f.algorithms, ","), engine.DefaultAlgorithms
		}
		s, names, err := c.load(f.experiment)
		if err != nil {
			return nil, err
		}
		if f.Algo = names; variants != nil {
			f.Algo = variants
		}
		if !trialsGiven && s.Draws() > 1 {
			f.Trials = min(f.Trials, s.Draws())
		}
		return f.PlanOn(s)
	}
	d, err := sweep.Read(f.definition)
	if err != nil {
		return nil, err
	}
	if err := checkNamed(d.Algo); err != nil {
		return nil, wrongCall{fmt.Errorf("%s: %w", f.definition, err)}
	}
	if trialsGiven || d.Trials == 0 {
		d.Trials = f.Trials
	}
	return d.Plan()
}

// runSweeps runs plans together with a progress bar, and tells of any failed trials. The folder is the one that holds them all.
func (c *console) runSweeps(ctx context.Context, folder string, works ...sweep.Work) ([][]sweep.Summary, error) {
	meter, began := c.newMeter(), time.Now()
	for i := range works {
		base, job := works[i].Plan.Base, &works[i].Job
		c.tellReading(base)
		c.tellDraws(works[i].Plan)
		// A remark on the channel of one figure would seem to be about all.
		if instance, err := base.Build(); err == nil && len(works) == 1 { // its trials would report an error
			c.tellDoubts(instance)
		}
		job.Version, job.Progress = version(), func(done, all int) {
			left := time.Duration(float64(time.Since(began)) * float64(all-done) / float64(done))
			meter.show(float64(done)/float64(all), fmt.Sprintf("%.20s %d/%d, %s left", filepath.Base(folder), done, all, left.Round(time.Second)))
		}
		job.Warn = func(warning string) { c.note("%s", warning) }
	}
	summaries, err := sweep.RunTogether(ctx, works...)
	meter.clear()
	if errors.Is(err, context.Canceled) {
		c.note("The finished trials are kept in %s, and the same command resumes. A plot is there once each of its points has had a trial, and its caption says how many.", folder)
	}
	if isRefused := errors.As(err, new(*scenario.Error)); err != nil && !isRefused && works[0].Job.Rerun != nil {
		c.note("Leave out --rerun when you resume, or it starts those trials once more.")
	}
	for i, work := range works {
		err = errors.Join(err, c.tellFailures(work.Job.Folder, summaries[i]))
	}
	return summaries, err
}

// tellDraws says which of a data file's realisations the trials take.
func (c *console) tellDraws(plan *sweep.Plan) {
	if draws := plan.Base.Draws(); draws > 1 && plan.Trials > draws {
		c.note("The trials take the file's %d realisations in turn, and then again with new pilots and noise, so they are not independent.", draws)
	} else if draws > 1 {
		c.note("The trials take realisations 1 to %d of the file's %d.", plan.Trials, draws)
	}
}

func (c *console) tellFailures(folder string, summaries []sweep.Summary) error {
	var failed, worked int
	for _, s := range summaries {
		failed, worked = failed+s.Failed, worked+len(s.Outcomes)
	}
	if failed > 0 {
		c.note("%d of %d runs failed: %s says why", failed, failed+worked, filepath.Join(folder, "trials.csv"))
	}
	if failed > 0 && worked == 0 {
		return errors.New("every run failed")
	}
	return nil
}

func (c *console) printSweep(plan *sweep.Plan, summaries []sweep.Summary, asJSON bool) error {
	var keys []string
	for _, axis := range plan.Axes {
		keys = append(keys, axis.Key)
	}
	points, table := []map[string]any{}, [][]string{slices.Concat(keys, []string{"algorithm", "trials", "failed", "NMSE dB", "95%", "NSER", "sum-SE", "seconds", "median", "p95"})}
	for _, s := range summaries {
		values := plan.Points[s.Point].Values
		point := map[string]any{
			"algo": plan.Algo[s.Algo], "trials": len(s.Outcomes), "failed": s.Failed, "nmse_db": number(s.NMSE.Mean), "nmse_db_ci95": number(s.NMSE.Margin),
			"nser": number(s.NSER.Mean), "sum_se": number(s.SumSE.Mean), "seconds": number(s.Seconds.Mean),
			"nmse_db_median": number(s.Median), "nmse_db_p95": number(s.P95),
		}
		for a, axis := range plan.Axes {
			point[axis.Key] = json.RawMessage(axis.Literal(values[a]))
		}
		points, table = append(points, point), append(table, slices.Concat(values, []string{
			plan.Algo[s.Algo], strconv.Itoa(len(s.Outcomes)), strconv.Itoa(s.Failed), number(s.NMSE.Mean).fixed(2), number(s.NMSE.Margin).fixed(2),
			number(s.NSER.Mean).fixed(3), number(s.SumSE.Mean).fixed(2), number(s.Seconds.Mean).fixed(3), number(s.Median).fixed(2), number(s.P95).fixed(2),
		}))
	}
	if asJSON {
		return c.printJSON(map[string]any{"scenario": plan.Base, "points": points})
	}
	return c.print(columns(table))
}
