package sweep

import (
	"errors"
	"path/filepath"
	"slices"
	"strconv"

	"rislab/model"
	"rislab/scenario/files"
)

// The tables' columns, after the varied parameters and algo.
var (
	trialColumns   = []string{"trial", "trial_seed", "nmse_db", "nser", "sum_se", "seconds", "iterations", "stop", "failure"}
	summaryColumns = []string{"trials", "failed", "nmse_db", "nmse_db_ci95", "gap_db", "gap_db_ci95", "nser", "nser_ci95", "sum_se", "sum_se_ci95", "seconds", "seconds_ci95", "nmse_db_median", "nmse_db_p95"}
)

// firstSummaryColumns is how many of those the first release wrote.
const firstSummaryColumns = 12

func curveColumns(plot string) []string {
	if (Definition{Plot: plot}).byPass() {
		return []string{"passes", plot, "ci95"}
	}
	return []string{"iteration", plot, "ci95"}
}

func (p *Plan) writeTables(folder string, outcomes []Outcome, summaries []Summary) error {
	var keys []string
	for _, axis := range p.Axes {
		keys = append(keys, axis.Key)
	}
	header := func(names []string) [][]string { return [][]string{slices.Concat(keys, []string{"algo"}, names)} }
	row := func(point, algo int, parts ...[]string) []string {
		return slices.Concat(p.Points[point].Values, p.Algo[algo:algo+1], slices.Concat(parts...))
	}
	trials := header(trialColumns)
	for _, o := range outcomes {
		s, err := p.seeded(o.Point, o.Trial)
		if err != nil {
			return err
		}
		trials = append(trials, row(o.Point, o.Algo, []string{strconv.Itoa(o.Trial), s.Get("seed")},
			files.Cells(model.DB(o.NMSE), o.NSER, o.SumSE, o.Seconds, float64(o.Iterations)), []string{string(o.Stop), o.Failure}))
	}
	summary, curves := header(summaryColumns), header(curveColumns(p.Plot))
	for _, s := range summaries {
		values := []float64{float64(len(s.Outcomes)), float64(s.Failed)}
		for _, e := range []Estimate{s.NMSE, s.Gap, s.NSER, s.SumSE, s.Seconds} {
			values = append(values, e.Mean, e.Margin)
		}
		summary = append(summary, row(s.Point, s.Algo, files.Cells(values...), files.Cells(s.Median, s.P95)))
		stride := p.stride(s)
		for i, e := range s.Curve {
			curves = append(curves, row(s.Point, s.Algo, files.Cells(float64(i+1)*stride, e.Mean, e.Margin)))
		}
	}
	write := func(name string, rows [][]string) error {
		return files.WriteCSV(filepath.Join(folder, name), rows)
	}
	err := errors.Join(write("trials.csv", trials), write("summary.csv", summary))
	if p.byIteration() {
		err = errors.Join(err, write("iterations.csv", curves))
	}
	return err
}
