package scenario

import (
	"cmp"
	"fmt"
)

// Source says where a scenario comes from. Later fields win over earlier ones.
type Source struct {
	Preset string   // "" for the file's, or else DefaultPreset
	File   string   // a scenario file, or ""
	Data   string   // a data file, or ""
	Set    []string // KEY=VALUE
}

// Load makes the scenario. It opens only the files that the source names.
func Load(source Source) (Scenario, error) {
	var file scenarioFile
	if source.File != "" {
		var err error
		if file, err = readScenarioFile(source.File); err != nil {
			return Scenario{}, err
		}
	}
	s, err := Preset(cmp.Or(source.Preset, DefaultPreset))
	if err != nil {
		return Scenario{}, err
	}
	if file.preset.value != "" {
		if s, err = Preset(file.preset.value); err != nil {
			return Scenario{}, file.at(file.preset, err)
		}
	}
	if path := cmp.Or(source.Data, file.data); path != "" {
		data, err := readData(path)
		if err != nil {
			return Scenario{}, fmt.Errorf("%s: %w", path, err)
		}
		s.attach(data)
	}
	for _, line := range file.settings {
		if source.Data != "" && s.data.gives(line.key) {
			continue
		}
		if err := s.assign(line.key, line.value); err != nil {
			return Scenario{}, file.at(line, err)
		}
	}
	if err := s.assignAll(source.Set); err != nil {
		return Scenario{}, err
	}
	if err := s.validate(); err != nil {
		return Scenario{}, file.blame(err, s)
	}
	return s, nil
}

// Args returns the command-line flags for the source.
func (s Source) Args() []string {
	var args []string
	if s.Preset != "" && s.Preset != DefaultPreset {
		args = append(args, "--preset", s.Preset)
	}
	if s.File != "" {
		args = append(args, "--scenario", s.File)
	}
	if s.Data != "" {
		args = append(args, "--data", s.Data)
	}
	for _, assignment := range s.Set {
		args = append(args, "--set", assignment)
	}
	return args
}
