package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"rislab/algos"
	"rislab/scenario"
	"rislab/scenario/files"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/external"
)

type runFlags struct {
	experiment
	json       bool
	trace, out string
}

func (c *console) runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:     "run",
		Short:   "Run algorithms and print their errors",
		Example: "rislab run --preset paper --algo all\nrislab run --set snr_db=5 --json\nrislab run --algo sm-sbl --trace trace.csv",
		Args:    noArguments,
		RunE:    func(cmd *cobra.Command, _ []string) error { return c.run(cmd.Context(), f) },
	}
	c.addExperiment(cmd, &f.experiment, engine.DefaultAlgorithms)
	c.addExternalFlags(cmd, 0)
	cmd.Flags().BoolVar(&f.json, "json", false, "print JSON instead of a table")
	if c.env.Files != nil {
		cmd.Flags().StringVar(&f.trace, "trace", "", "write a CSV file with a row for each iteration")
		cmd.Flags().StringVar(&f.out, "out", "", "write the problem and the estimates to a .mat or .npz file")
	}
	return cmd
}

func (c *console) run(ctx context.Context, f runFlags) error {
	ctx, stop := c.untilInterrupted(ctx)
	defer stop()
	s, names, err := c.load(f.experiment)
	if err != nil {
		return err
	}
	if names, err = c.admitRun(s, names, f); err != nil {
		return err
	}
	c.tellReading(s)
	if f.out != "" {
		if err := s.CheckExport(f.out); err != nil {
			return err
		}
	}
	traceOutput, arrayOutput := traceFile(f.trace), scenario.ExportFile(f.out)
	if err := s.CheckOutputs(f.File, traceOutput, arrayOutput); err != nil {
		return err
	}
	instance, err := s.Build()
	if err != nil {
		return err
	}
	c.tellDoubts(instance)
	if instance.Truth.H == nil {
		c.note("A residual below the noise is no merit: such an estimate has fitted the noise.")
	} else if hardship := instance.Hardship(); hardship != "" && instance.Contradiction() == "" {
		if s.Reading() != "" {
			c.note("%s", hardship)
		}
		if remedy := instance.Remedy(); remedy != "" && !slices.Contains(names, scenario.PathSBL) {
			c.note("The paper's algorithms need a sparse channel. %s", remedy)
		}
	}
	var rows *trace
	if f.trace != "" {
		if rows, err = newTrace(ctx, instance); err != nil {
			return err
		}
	}
	results, err := c.runEach(ctx, instance, names, strings.EqualFold(f.algorithms, "all"), rows)
	if results == nil {
		return err
	}
	// The results are printed even if a program has failed, or a file can't be written.
	problems := []error{err, c.printResults(instance, results, f.json)}
	write := func(output files.File, write func() error) {
		if output.Path == "" {
			return
		}
		// A file may have appeared during the run.
		err := s.CheckOutputs(f.File, output)
		if err == nil {
			err = write()
		}
		problems = append(problems, err)
	}
	write(traceOutput, func() error { return files.WriteCSV(f.trace, rows.rows) })
	write(arrayOutput, func() error { return instance.Export(f.out, results...) })
	for _, r := range results {
		if r.Last.Stop.IsFailure() {
			problems = append(problems, fmt.Errorf("%s failed in iteration %d: %s", r.Algorithm, r.Last.Iteration, r.Last.Note))
		} else if r.Last.Note != "" {
			c.note("%s: %s", r.Algorithm, r.Last.Note)
		} else if support := r.Last.Support(); support != nil && support.Size() == 0 {
			c.note("%s: its support is empty: it has found no path at all%s", r.Algorithm, unitHint(s))
		}
	}
	return errors.Join(problems...)
}

// unitHint points at the rule that fails on data in a small or a large unit.
func unitHint(s scenario.Scenario) string {
	if s.Reading() == "" || !s.Rules().FixedStart {
		return ""
	}
	return "; start=fixed suits only data of about unit power, so try --set start=data"
}

// runEach runs the algorithms in turn. If lenient, one that can't run on this
// problem is left out, with the reason. The failures of programs are returned beside the others' results.
func (c *console) runEach(ctx context.Context, instance *scenario.Instance, names []string, lenient bool, rows *trace) ([]scenario.Result, error) {
	meter := c.newMeter()
	defer meter.clear()
	var results []scenario.Result
	var failures []error
	for i, name := range names {
		observe := func(s *algos.State) error {
			done := min(1, float64(s.Iteration)/float64(s.Rules().MaxIterations))
			meter.show((float64(i)+done)/float64(len(names)), fmt.Sprintf("%s, iteration %d", name, s.Iteration))
			return rows.add(ctx, name, s)
		}
		if !c.hasProgress && rows == nil {
			observe = nil
		}
		meter.show(float64(i)/float64(len(names)), name)
		result, err := instance.Run(ctx, name, observe)
		switch {
		case err == nil:
			results = append(results, result)
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case external.IsFailure(err):
			failures = append(failures, err)
		case lenient:
			meter.clear()
			c.note("left out: %v", err)
		default:
			return nil, wrongCall{err}
		}
	}
	if results == nil && failures == nil {
		return nil, errors.New("no algorithm can run on this problem")
	}
	return results, errors.Join(failures...)
}
