package sweep

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"rislab/model"
	"rislab/scenario/files"
)

// numbered is the journal of a folder of version 1 or 2. Its lines have no subjects, but only the
// numbers of a point and an algorithm in the folder's sweep.toml.
type numbered struct {
	folder    string
	plan      *Plan // the outline of that file
	subjects  []string
	revisions map[string]string // that the subjects have
	tabled    bool              // whether trials.csv has some of the trials, and so would show an edit
}

const undoTheEdit = "That rislab's trials are known only by their places in algo and vary. Undo the edit and run the sweep once; after that the file may be changed"

func (file stored) isNumbered() bool { return file.Version < 3 && file.Scenario != nil }

// openNumbered gives subjects to a folder's numbered trials, unless its tables show that sweep.toml was edited after they ran.
func openNumbered(folder string, file stored, revisions map[string]string) (n numbered, err error) {
	n.folder, n.revisions = folder, revisions
	if n.plan, err = file.outline(); err != nil {
		return n, err
	}
	if n.subjects, err = n.plan.subjects(provenance{dataHash: file.DataHash, read: file.Read, revisions: revisions}); err != nil {
		return n, err
	}
	var edit string
	edit, n.tabled, err = n.findEdit()
	if edit != "" {
		return n, refuse("%s was edited after an older rislab ran it: %s. %s", recordPath(folder), edit, undoTheEdit)
	}
	return n, err
}

func parseNumberedLine(text string) (o Outcome, ok bool) {
	line, ok := checked(text, " ")
	if !ok {
		return o, false
	}
	_, err := fmt.Sscanf(line, "%d %d %d %g %g %g %g %d %q %q", &o.Point, &o.Trial, &o.Algo, &o.NMSE, &o.NSER, &o.SumSE, &o.Seconds, &o.Iterations, &o.Stop, &o.Failure)
	for field := range strings.FieldsSeq(line[strings.LastIndexByte(line, '|')+1:]) {
		v, bad := strconv.ParseFloat(field, 64)
		o.Curve, err = append(o.Curve, v), errors.Join(err, bad)
	}
	return o, err == nil && min(o.Point, o.Algo, o.Trial-1) >= 0 && o.Trial < seedsPerSweep
}

// eachIn visits the outcomes in one file that have a place in the plan.
func (n numbered) eachIn(path string, visit func(subject string, o Outcome)) error {
	return eachLine(path, func(line string) {
		o, ok := parseNumberedLine(line)
		lacksCurve := n.plan.byIteration() && o.Failure == "" && o.Curve == nil
		if ok && o.Point < len(n.plan.Points) && o.Algo < len(n.plan.Algo) && !lacksCurve {
			visit(n.subjects[n.plan.row(o.Point, o.Algo)], o)
		}
	})
}

// each is a trialSource.
func (n numbered) each(visit func(subject string, o Outcome)) error {
	paths, err := journalFiles(n.folder)
	for _, path := range paths {
		err = errors.Join(err, n.eachIn(path, visit))
	}
	return err
}

func convertedPath(path string) string { return strings.TrimSuffix(path, ".log") + journalEnding }

// unconverted returns the numbered journals that have no journal with subjects beside them.
func (n numbered) unconverted() ([]string, error) {
	paths, err := journalFiles(n.folder)
	return slices.DeleteFunc(paths, func(path string) bool {
		_, err := os.Stat(convertedPath(path))
		return err == nil || !holdsNumbered(path)
	}), err
}

// convert writes a journal with subjects beside each numbered one that has none yet. It leaves
// out the failures, which do not say whose they were, so that they are tried again.
func (n numbered) convert() error {
	paths, err := n.unconverted()
	if err != nil {
		return err
	}
	for _, path := range paths {
		err := files.Write(convertedPath(path), func(w io.Writer) (problem error) {
			err := n.eachIn(path, func(subject string, o Outcome) {
				if o.Failure == "" && problem == nil {
					_, problem = w.Write(appendLine(nil, subject, o))
				}
			})
			return errors.Join(err, problem)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// holdsNumbered reports whether a file has a numbered line, or may have one and can't be read.
func holdsNumbered(path string) (holds bool) {
	if filepath.Ext(path) == journalEnding {
		return false
	}
	err := eachLine(path, func(line string) {
		if !holds {
			_, holds = parseNumberedLine(line)
		}
	})
	return holds || err != nil
}

// findEdit compares sweep.toml with the tables, which name each trial as the file stood when they
// were written. It describes a difference, or returns "", and reports whether the tables give any evidence.
func (n numbered) findEdit() (edit string, tabled bool, err error) {
	p := n.plan
	if columns := files.Columns(filepath.Join(n.folder, "iterations.csv")); len(columns) > 2 && p.byIteration() {
		if was := columns[len(columns)-2]; was != p.Plot && slices.Contains(plots, was) {
			return fmt.Sprintf("plot is %s, and was %s", p.Plot, was), true, nil
		}
	}
	// A trial is known again by its number, its error and its time, to all their digits.
	namesNow := map[[3]string][]string{}
	err = n.each(func(_ string, o Outcome) {
		cells := files.Cells(model.DB(o.NMSE), o.Seconds)
		key := [3]string{strconv.Itoa(o.Trial), cells[0], cells[1]}
		namesNow[key] = append(namesNow[key], rowName(p.axisKeys(), p.Points[o.Point].Values, p.Algo[o.Algo]))
	})
	eachTableRow(filepath.Join(n.folder, "trials.csv"), func(name string, cell func(column string) string) {
		now := namesNow[[3]string{cell("trial"), cell("nmse_db"), cell("seconds")}]
		if now == nil || cell("failure") != "" {
			return
		}
		tabled = true
		if !slices.Contains(now, name) {
			edit = cmp.Or(edit, fmt.Sprintf("it has %q where trials.csv has %q", now[0], name))
		}
	})
	return edit, tabled, err
}

func rowName(keys, values []string, variant string) string {
	name := variant
	for i, key := range keys {
		name += " " + key + "=" + values[i]
	}
	return name
}

// eachTableRow visits the rows of a table that rislab wrote, as far as it can be read.
func eachTableRow(path string, visit func(name string, cell func(column string) string)) {
	file, err := os.Open(path)
	if err != nil || !isTable(path) {
		_ = file.Close() // it was only opened, if that
		return
	}
	defer func() { _ = file.Close() }()
	table := csv.NewReader(file)
	header, _ := table.Read() // isTable has read it
	algo := slices.Index(header, "algo")
	for row, err := table.Read(); err == nil && algo >= 0; row, err = table.Read() {
		visit(rowName(header[:algo], row, row[algo]), func(column string) string {
			if i := slices.Index(header, column); i >= 0 {
				return row[i]
			}
			return ""
		})
	}
}
