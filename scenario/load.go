package scenario

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"rislab/model"
)

// Source says where a scenario comes from. Later fields win over earlier ones.
type Source struct {
	Preset string   // "" for the file's, or else DefaultPreset
	File   string   // a scenario file, or ""
	Data   string   // a data file, or ""
	Read   []string // hints on reading it, such as "Y=rx", "Y:KQM", "draw=3" or "users=4,71"
	Set    []string // KEY=VALUE
}

// Load makes the scenario. It opens only the files that the source names.
// The error is a *Question if the data needs the user's word on how to read it.
func Load(source Source) (Scenario, error) {
	s, err := load(source)
	if q, ok := errors.AsType[*Question](err); ok {
		q.Source = source
	}
	return s, err
}

func load(source Source) (Scenario, error) {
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
		if source.Data == "" {
			source.Read = slices.Concat(file.read, source.Read)
		}
		data, err := readData(path, source.Read, shapesAmong(file.settings, source.Set))
		if err != nil {
			return Scenario{}, err
		}
		s.attach(data)
	} else if len(source.Read) > 0 {
		return Scenario{}, refuse("", "--read says how to read a data file, so it needs --data")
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

// shapesAmong returns the arrays' shapes that the user gives, which help to read a data file.
func shapesAmong(lines []setting, assignments []string) model.Geometry {
	var s Scenario
	// Whatever is wrong with them is told when they are applied.
	for _, line := range lines {
		_ = s.assignShape(line.key, line.value)
	}
	for _, assignment := range assignments {
		key, value, _ := strings.Cut(assignment, "=")
		_ = s.assignShape(key, value)
	}
	return s.geometry
}

func (s *Scenario) assignShape(key, value string) error {
	if key = tidy(key); key != "bs" && key != "ris" {
		return nil
	}
	return s.assign(key, value)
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
	for _, hint := range s.Read {
		args = append(args, "--read", hint)
	}
	for _, assignment := range s.Set {
		args = append(args, "--set", assignment)
	}
	return args
}
