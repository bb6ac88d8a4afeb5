package sweep

import (
	"slices"
	"strings"

	"rislab/scenario"
)

// allSettings returns the folder's settings, with those of the parameters that are newer
// than it. A new parameter's default keeps old results, so the value that gave the folder's
// numbers is the one that its own preset and changes lead to today.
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
	then, err := scenario.Load(scenario.Source{Preset: file.Preset, Data: ours.Data, Read: file.Read, Set: file.Set})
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
