package sweep

import (
	"slices"
	"strings"

	"rislab/scenario"
)

// These are the new parameters whose defaults change old results, with the values that give the old ones.
const (
	oneSweep     = "save_sweeps=1"  // as SAVE ran under all rules in version 1
	noSafeguards = "safeguards=off" // as every estimator ran in versions 1 and 2
)

// hadNoSafeguards reports whether the file is that of a folder that was begun in version 1 or 2.
func (file stored) hadNoSafeguards() bool { return file.BegunIn > 0 || file.isNumbered() }

// tookOneSweep reports whether the file is that of a folder that was begun in version 1 with SAVE in it.
// A definition that has not been run is a command like any other, and gets today's SAVE.
func (file stored) tookOneSweep() bool {
	return file.BegunIn == 1 || file.Version < 2 && file.Scenario != nil && file.runs("save")
}

// asItRan returns the definition that gives the file's numbers today.
func (file stored) asItRan() Definition {
	d := file.Definition
	if file.hadNoSafeguards() && !slices.Contains(d.Set, noSafeguards) {
		d.Set = slices.Concat([]string{noSafeguards}, d.Set)
	}
	if file.tookOneSweep() && !slices.Contains(d.Set, oneSweep) {
		d.Set = slices.Concat([]string{oneSweep}, d.Set)
	}
	return d
}

// keepOlderEstimators changes the plan to the one that the same command meant when it made the job's folder.
func (p *Plan) keepOlderEstimators(job Job) error {
	folder, _ := read(recordPath(job.Folder)) // claiming the folder says what is wrong with the file
	var changes []string
	if folder.hadNoSafeguards() && !p.Base.Rules().NoSafeguards {
		changes = append(changes, noSafeguards)
		job.warn("%s was begun before the estimators had safeguards, so it goes on with %s. A new folder has them.", job.Folder, noSafeguards)
	}
	if folder.tookOneSweep() && p.Base.Rules().SAVESweeps == 0 {
		changes = append(changes, oneSweep)
		job.warn("%s was begun when SAVE took one sweep in each E-step, so it goes on with %s. A new folder lets SAVE solve for its mean.", job.Folder, oneSweep)
	}
	if changes == nil {
		return nil
	}
	base, err := p.Base.With(changes...)
	if err != nil {
		return err
	}
	older, err := p.PlanOn(base)
	if err != nil {
		return err
	}
	older.idle = p.idle
	*p = *older
	return nil
}

// allSettings returns the folder's settings, with those of the parameters that are newer
// than it. The value that gave the folder's numbers is the one that its own
// preset and changes lead to today, once asItRan has added to those.
func (file stored) allSettings(ours stored) []string {
	var lacking []string
	for _, assignment := range ours.Scenario {
		key, _, _ := strings.Cut(assignment, "=")
		if programOf(key) == "" && !slices.ContainsFunc(file.Scenario, func(s string) bool { return strings.HasPrefix(s, key+"=") }) {
			lacking = append(lacking, key)
		}
	}
	if lacking == nil || file.Scenario == nil || file.DataHash != ours.DataHash {
		return file.Scenario // nothing is lacking, or the folder is refused for another reason
	}
	changes := slices.DeleteFunc(slices.Clone(file.asItRan().Set), func(change string) bool { return programOf(change) != "" })
	// The data file may have moved, and its checksum says that ours is the same.
	then, err := scenario.Load(scenario.Source{Preset: file.Preset, Data: ours.Data, Read: file.Read, Set: changes})
	all := slices.Clone(file.Scenario)
	for _, key := range lacking {
		value := "unknown"
		if err == nil {
			value = then.Get(key)
		}
		all = append(all, key+"="+value)
	}
	return all
}
