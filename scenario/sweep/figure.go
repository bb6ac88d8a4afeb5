package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"rislab/scenario/files"
)

// Figure says how to draw a folder's trials for a paper: in one panel, as wide as a
// journal's column, and without a caption. The zero value draws the folder's last sweep.
type Figure struct {
	// Algo chooses the curves and their order, among all the algorithms that have run in the folder.
	Algo []string
	// Vary chooses values of the sweep's axes, or of those that it has dropped, each as in a Definition. Both, if given, also choose their order.
	Vary []string
	// Labels are each NAME=TEXT. NAME is an algorithm as Algo has it, and in a grid may go on with a value: "ls pilots=12".
	Labels []string
	// Metric is nmse, nmse_median, nmse_p95, nser, sum_se or seconds, or what the sweep followed by iteration.
	Metric string
	// XLimits and YLimits are LOW:HIGH, of which one may be left out.
	XLimits, YLimits      string
	Title, XLabel, YLabel string
	// Intervals adds the 95% intervals of the means, as bands or as columns.
	Intervals bool
}

// Write draws the figure from the folder's stored trials into a PDF, SVG, PNG or CSV file, by the path's ending.
// It runs nothing, and needs neither the data file nor the user's programs. It returns sentences
// for the user: what the curves are means of, and then what the figure lacks.
func (f Figure) Write(folder, path string) (notes []string, err error) {
	ending := strings.ToLower(filepath.Ext(path))
	output := files.File{Path: path, Kind: "a figure", Ours: isPlot}
	switch ending {
	case ".pdf", ".svg", ".png":
	case ".csv":
		output.Kind, output.Ours = "a figure's table", isWideTable
	default:
		return nil, refuse("%s must end in .pdf, .svg, .png or .csv, which says how to write it", path)
	}
	if err := files.Check(nil, output); err != nil {
		return nil, refuse("%v", err)
	}
	p, table, err := f.load(folder)
	if err != nil {
		return nil, err
	}
	d := &drawing{Figure: f, plan: p}
	if err := d.arrange(table); err != nil {
		return nil, err
	}
	if ending == ".csv" {
		err = d.writeTable(path)
	} else {
		err = d.writePicture(path, ending)
	}
	return d.notes, err
}

// load returns an outline with the figure's algorithms and points, and the trials that they share.
func (f Figure) load(folder string) (*Plan, trialTable, error) {
	file, err := read(recordPath(folder))
	if errors.Is(err, fs.ErrNotExist) || err == nil && file.Scenario == nil {
		return nil, nil, refuse("no sweep has run in %s: name the folder that rislab sweep had as --out", folder)
	} else if err != nil {
		return nil, nil, err
	}
	source, from, err := file.trials(folder)
	if err != nil {
		return nil, nil, err
	}
	// Few figures need it, and it takes a pass over the journal.
	inStock := sync.OnceValues(func() (stock, error) { return file.takeStock(source, from) })
	chosen, err := f.choose(file, inStock)
	if err != nil {
		return nil, nil, err
	}
	p, err := chosen.outline()
	if err != nil {
		return nil, nil, err
	}
	subjects, err := p.subjects(from)
	if err != nil {
		return nil, nil, err
	}
	table, err := p.collect(source, subjects)
	if err != nil {
		return nil, nil, err
	}
	// A curve that was dropped has no trials at the points that were added later.
	var rows int
	hasTrials := make([]bool, len(p.Algo))
	for row, outcomes := range table {
		if slices.ContainsFunc(outcomes, func(o Outcome) bool { return !o.Outside }) {
			rows++
			hasTrials[row%len(p.Algo)] = true
		}
	}
	if algo := slices.Index(hasTrials, false); algo >= 0 {
		all, err := inStock()
		return nil, nil, cmp.Or(err, all.refuseAbsent(folder, p, p.Algo[algo]))
	}
	if table.dropPartial(0, rows); table.mostTrials() == 0 {
		return nil, nil, refuse("no trial in %s has been run for all these curves and points yet: let the sweep go on, or choose fewer", folder)
	}
	return p, table, nil
}

// trials returns a folder's trials of any version, without changing the folder.
func (file stored) trials(folder string) (trialSource, provenance, error) {
	if !file.isNumbered() {
		from, err := file.provenance(folder)
		return trialsIn(folder), from, err
	}
	old, err := openNumbered(folder, file, nil)
	return old.each, provenance{dataHash: file.DataHash, read: file.Read}, err
}

// choose returns a folder's record with the figure's algorithms and values.
func (f Figure) choose(file stored, inStock func() (stock, error)) (_ stored, err error) {
	if file.Plot == "nmse_map" {
		file.Plot = "nmse"
	}
	if f.Algo != nil {
		file.Algo = nil
	}
	for _, typed := range f.Algo {
		variant := tidyVariant(typed)
		if slices.Contains(file.Algo, variant) {
			return file, refuse("list each algorithm once: %.60q", typed)
		}
		file.Algo = append(file.Algo, variant)
	}
	if file.Vary, err = f.chooseAxes(file, inStock); err != nil {
		return file, err
	}
	for len(file.Vary) > 2 {
		single := slices.IndexFunc(file.Vary, hasOneValue)
		if single < 0 {
			return file, refuse("a figure can vary two of %s at most: give the others one value each with --vary", strings.Join(file.axisKeys(), ", "))
		}
		axis, _ := parseAxis(file.Vary[single]) // it has given a value
		file.Scenario = slices.Concat(file.Scenario, []string{axis.Key + "=" + cmp.Or(axis.Spell(axis.Values[0]), axis.Values[0])})
		file.Vary = slices.Delete(file.Vary, single, single+1)
	}
	if len(file.Vary) == 2 && hasOneValue(file.Vary[0]) && !hasOneValue(file.Vary[1]) {
		slices.Reverse(file.Vary) // the first is the horizontal one
	}
	return file, nil
}

// chooseAxes returns a folder's axes with the figure's values, and then any dropped ones that the figure names.
func (f Figure) chooseAxes(file stored, inStock func() (stock, error)) ([]string, error) {
	keys, chosenKeys := file.axisKeys(), Definition{Vary: f.Vary}.axisKeys()
	axes := slices.Clone(file.Vary)
	for i, key := range chosenKeys {
		if slices.Contains(chosenKeys[:i], key) {
			return nil, refuse("%s is varied twice", key)
		}
		if axis := slices.Index(keys, key); axis >= 0 {
			axes[axis] = f.Vary[i]
			continue
		}
		if all, err := inStock(); err != nil || !all.hasOther(key, file) {
			return nil, cmp.Or(err, refuse("the sweep does not vary %.60q, but %s", key, cmp.Or(strings.Join(keys, " and "), "nothing")))
		}
		axes = append(axes, f.Vary[i])
	}
	if len(axes) == len(f.Vary) {
		copy(axes, f.Vary) // naming them all gives their order
	}
	return axes, nil
}

func hasOneValue(axis string) bool {
	parsed, _ := parseAxis(axis) // laying out the points says what is wrong with it
	return len(parsed.Values) == 1
}

// trialsNote says what the curves are means of, which the user's caption will want.
func trialsNote(summaries []Summary) string {
	var trials, failed int
	for _, s := range summaries {
		trials, failed = max(trials, len(s.Outcomes)+s.Failed), failed+s.Failed
	}
	note := fmt.Sprintf("Each point has %d trials.", trials)
	if trials == 1 {
		note = "Each point has one trial."
	}
	if failed > 0 {
		note += fmt.Sprintf(" Failed runs, left out: %d.", failed)
	}
	return note
}
