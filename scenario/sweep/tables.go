package sweep

import (
	"encoding/csv"
	"errors"
	"io"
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

func (p *Plan) writeTables(folder string, table trialTable, summaries []Summary) error {
	err := p.writeTable(filepath.Join(folder, "trials.csv"), trialColumns, func(add rowWriter) {
		for _, outcomes := range table {
			for _, o := range outcomes {
				add(o.Point, o.Algo, []string{strconv.Itoa(o.Trial), p.trialSeed(o.Point, o.Trial)},
					files.Cells(model.DB(o.NMSE), o.NSER, o.SumSE, o.Seconds, float64(o.Iterations)), []string{string(o.Stop), o.Failure})
			}
		}
	})
	err = errors.Join(err, p.writeTable(filepath.Join(folder, "summary.csv"), summaryColumns, func(add rowWriter) {
		for _, s := range summaries {
			values := []float64{float64(len(s.Outcomes)), float64(s.Failed)}
			for _, e := range []Estimate{s.NMSE, s.Gap, s.NSER, s.SumSE, s.Seconds} {
				values = append(values, e.Mean, e.Margin)
			}
			add(s.Point, s.Algo, files.Cells(values...), files.Cells(s.Median, s.P95))
		}
	}))
	if !p.byIteration() {
		return err
	}
	return errors.Join(err, p.writeTable(filepath.Join(folder, "iterations.csv"), curveColumns(p.Plot), func(add rowWriter) {
		for _, s := range summaries {
			stride := p.stride(s)
			for i, e := range s.Curve {
				add(s.Point, s.Algo, files.Cells(float64(i+1)*stride, e.Mean, e.Margin))
			}
		}
	}))
}

// rowWriter adds a row to a table: the point's values, the algorithm, and then the cells.
type rowWriter func(point, algo int, cells ...[]string)

// writeTable writes the rows as they come, since a table of trials may be larger than the memory.
func (p *Plan) writeTable(path string, columns []string, rows func(rowWriter)) error {
	return files.Write(path, func(w io.Writer) error {
		table := csv.NewWriter(w)
		// The writer keeps its first error for the end.
		_ = table.Write(slices.Concat(p.axisKeys(), []string{"algo"}, columns))
		rows(func(point, algo int, cells ...[]string) {
			_ = table.Write(slices.Concat(p.Points[point].Values, p.Algo[algo:algo+1], slices.Concat(cells...)))
		})
		table.Flush()
		return table.Error()
	})
}
