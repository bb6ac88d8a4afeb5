package sweep

import (
	"slices"
	"strings"

	"rislab/scenario"
)

// oneSweep is how SAVE ran under all rules in version 1. It is the only new parameter whose default changes old results.
const oneSweep = "save_sweeps=1"

// tookOneSweep reports whether the file is that of a folder of version 1 with SAVE in it.
// A definition that has not been run is a command like any other, and gets today's SAVE.
func (file stored) tookOneSweep() bool {
	return file.Version < 2 && file.Scenario != nil && slices.ContainsFunc(file.Algo, func(variant string) bool {
		name, _ := split(variant)
		return name == "save"
	})
}

// asItRan returns the definition that gives the file's numbers today.
func (file stored) asItRan() Definition {
	d := file.Definition
	if file.tookOneSweep() {
		d.Set = slices.Concat([]string{oneSweep}, d.Set)
	}
	return d
}

// resuming returns the plan that the same command meant when it made the given folder.
func (p *Plan) resuming(folder stored) (*Plan, error) {
	if !folder.tookOneSweep() || p.Base.Rules().SAVESweeps != 0 {
		return p, nil
	}
	base, err := p.Base.With(oneSweep)
	if err != nil {
		return nil, err
	}
	return p.PlanOn(base)
}

// inVersionOf returns our record as the folder must keep it. One that took one sweep stays
// in version 1, or else the command that made it would no longer resume it.
func (file stored) inVersionOf(folder stored) stored {
	if folder.tookOneSweep() {
		without := func(settings []string) []string {
			return slices.DeleteFunc(slices.Clone(settings), func(s string) bool { return s == oneSweep })
		}
		file.Version, file.Set, file.Scenario = 1, without(file.Set), without(file.Scenario)
	}
	return file
}

// allSettings returns the folder's settings, with those of the parameters that are newer
// than it. The value that gave the folder's numbers is the one that its own
// preset and changes lead to today, once asItRan has added to those.
func (file stored) allSettings(ours stored) []string {
	var lacking []string
	for _, p := range scenario.Parameters() {
		if !slices.ContainsFunc(file.Scenario, func(s string) bool { return strings.HasPrefix(s, p.Key+"=") }) {
			lacking = append(lacking, p.Key)
		}
	}
	if lacking == nil || file.Scenario == nil || file.DataHash != ours.DataHash {
		return file.Scenario // nothing is lacking, or the folder is refused for another reason
	}
	// The data file may have moved, and its checksum says that ours is the same.
	then, err := scenario.Load(scenario.Source{Preset: file.Preset, Data: ours.Data, Read: file.Read, Set: file.asItRan().Set})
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
