package sweep

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"rislab/algos"
	"rislab/scenario"
)

// record returns the plan as a new folder stores it.
func (p *Plan) record(job Job) (stored, error) {
	file := stored{Format: format, Version: version, Rislab: job.Version, Definition: p.Definition, Scenario: assignmentsOf(p.Base), evenShards: true}
	file.Set = slices.Concat(file.Set, p.idle)
	revisions, err := revisionsOf(p.Algo)
	if err != nil {
		return file, err
	}
	for _, name := range slices.Sorted(maps.Keys(revisions)) {
		a, _ := algos.Lookup(name) // it has given a revision
		file.Programs = append(file.Programs, program{a.Title, revisions[name]}.entry(name))
	}
	if p.Data != "" {
		file.DataHash, err = hashData(p.Base)
	}
	return file, err
}

func hashData(s scenario.Scenario) (string, error) {
	hash := sha256.New()
	for _, path := range s.DataFiles() {
		content, err := os.Open(path)
		if err != nil {
			return "", err
		}
		_, err = io.Copy(hash, content) // it may be several GB
		if err = errors.Join(err, content.Close()); err != nil {
			return "", err
		}
	}
	if s.DataChange() != "" {
		return "", fmt.Errorf("%s has changed since it was read, so its checksum would not be that of the trials' data: start the sweep again", s.Name())
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), nil
}

// provenance returns what the record says that its trials depend on, with the folder's reruns.
func (file stored) provenance(folder string) (from provenance, err error) {
	from = provenance{dataHash: file.DataHash, read: file.Read, revisions: map[string]string{}}
	for name, p := range parsePrograms(file.Programs) {
		from.revisions[name] = p.revision
	}
	from.reruns, err = readReruns(journalOf(folder))
	return from, err
}

// succeeding returns our record with what it keeps of the folder's earlier one. That
// includes how to find the trials of a program that has been dropped.
func (file stored) succeeding(earlier stored) stored {
	file.Trials, file.evenShards = max(file.Trials, earlier.Trials), earlier.evenShards
	file.Title, file.Rislab = cmp.Or(file.Title, earlier.Title), cmp.Or(file.Rislab, earlier.Rislab)
	if earlier.tookOneSweep() {
		file.BegunIn = 1
	} else if earlier.hadNoSafeguards() {
		file.BegunIn = 2
	}
	isDropped := func(name string) bool { return name != "" && !file.runs(name) }
	file.Programs = slices.Clone(file.Programs)
	for name, p := range parsePrograms(earlier.Programs) {
		if isDropped(name) {
			file.Programs = append(file.Programs, p.entry(name))
		}
	}
	slices.Sort(file.Programs)
	file.Scenario = slices.DeleteFunc(slices.Clone(file.Scenario), func(setting string) bool { return isDropped(programOf(setting)) })
	for _, setting := range earlier.Scenario {
		if isDropped(programOf(setting)) {
			file.Scenario = append(file.Scenario, setting)
		}
	}
	return file
}

// sameTables reports whether two records ask for the same tables, but for the number of trials.
func (file stored) sameTables(other stored) bool {
	return slices.Equal(file.Algo, other.Algo) && slices.Equal(file.Vary, other.Vary) && file.Plot == other.Plot &&
		slices.Equal(file.Scenario, other.Scenario) && slices.Equal(file.Programs, other.Programs)
}

// differences lists what makes ours another experiment than theirs, and not a larger or smaller one.
// The subjects would keep the trials apart, but one experiment's tables would replace the other's.
func differences(theirs, ours stored) (all []string) {
	if theirs.Scenario == nil {
		return []string{"its sweep.toml is a definition that has not been run there"}
	}
	differ := func(what string, there, here any) {
		if fmt.Sprint(there) != fmt.Sprint(here) {
			all = append(all, fmt.Sprintf("%s is %v there and %v here", what, cmp.Or(fmt.Sprint(there), "not set"), cmp.Or(fmt.Sprint(here), "not set")))
		}
	}
	theirAxes, ourAxes := theirs.axisKeys(), ours.axisKeys()
	bothAxes := slices.Compact(slices.Sorted(slices.Values(slices.Concat(theirAxes, ourAxes))))
	theirSettings := settings{}
	for _, assignment := range theirs.Scenario {
		theirSettings.assign(assignment)
	}
	for _, assignment := range ours.Scenario {
		key, here, _ := strings.Cut(assignment, "=")
		if there, ok := theirSettings[key]; ok && programOf(key) == "" && !slices.Contains(bothAxes, key) {
			differ(key, there, here)
		}
	}
	differ("the data's checksum", fmt.Sprintf("%.8q", theirs.DataHash), fmt.Sprintf("%.8q", ours.DataHash))
	differ("read", theirs.Read, ours.Read)
	if len(bothAxes) > max(len(theirAxes), len(ourAxes)) { // neither has all the axes of the other
		differ("vary", theirAxes, ourAxes)
	}
	if theirs.byIteration() || ours.byIteration() {
		differ("plot", theirs.Plot, ours.Plot)
	}
	return all
}
