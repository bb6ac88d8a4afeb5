package sweep

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"rislab/scenario"
)

// A subject is the text that says what a stored trial is a trial of, as in "ls rules=tuned snr_db=10".
// It has all that the trial's numbers depend on, but for its own number. A trial is used only where
// the subject is the same to the letter, so the spelling is part of the format.

// settings are a scenario's values by their keys, without those that its data file fixes.
type settings map[string]string

func settingsOf(s scenario.Scenario) settings {
	all := settings{}
	for _, assignment := range assignmentsOf(s) {
		all.assign(assignment)
	}
	return all
}

// assignmentsOf returns the settings as KEY=VALUE, in the order of the parameters.
func assignmentsOf(s scenario.Scenario) (all []string) {
	for _, p := range append(scenario.Parameters(), s.ProgramSettings()...) {
		if s.Fixed(p.Key) == "" {
			all = append(all, p.Key+"="+s.Get(p.Key))
		}
	}
	return all
}

func (s settings) assign(assignment string) {
	key, value, _ := strings.Cut(assignment, "=")
	s[key] = value
}

// programOf returns the program that a key or an assignment belongs to, or "".
func programOf(assignment string) string {
	key, _, _ := strings.Cut(assignment, "=")
	if program, _, ok := strings.Cut(key, "."); ok {
		return strings.ToLower(program)
	}
	return ""
}

// provenance is what a trial depends on besides its settings.
type provenance struct {
	dataHash string
	read     []string
	// revisions and reruns are by the algorithm's name.
	revisions, reruns map[string]string
}

// subjects returns one for each point and algorithm, in the order of the summaries.
func (p *Plan) subjects(from provenance) ([]string, error) {
	defaults := defaultSettings{}
	var all []string
	for point := range p.Points {
		for _, variant := range p.Algo {
			name, changes := split(variant)
			s, err := p.settingsAt(point, changes)
			if err != nil {
				return nil, err
			}
			rules := "rules=" + s["rules"]
			usual, err := defaults.under(rules)
			if err != nil {
				return nil, err
			}
			words := slices.Concat([]string{name, rules}, s.changesFor(name, usual), p.closingWords(name, from))
			all = append(all, strings.Join(words, " "))
		}
	}
	return all, nil
}

// closingWords returns those that follow the settings in an algorithm's subjects.
func (d Definition) closingWords(algorithm string, from provenance) []string {
	words := from.words(algorithm)
	if d.byIteration() {
		words = append(words, "curve="+d.quantity())
	}
	return words
}

// defaultSettings keeps the defaults under each rules=NAME that has been asked for.
type defaultSettings map[string]settings

func (known defaultSettings) under(rules string) (settings, error) {
	if known[rules] == nil {
		usual, err := scenario.Load(scenario.Source{Set: []string{rules}})
		if err != nil {
			return nil, err
		}
		known[rules] = settingsOf(usual)
	}
	return known[rules], nil
}

// settingsAt returns a point's settings, after the changes that follow an algorithm's name.
func (p *Plan) settingsAt(point int, changes []string) (settings, error) {
	if p.recorded != nil {
		return p.recordedSettingsAt(point, changes)
	}
	s, err := p.Points[point].Scenario.With(changes...)
	return settingsOf(s), err
}

// changesFor returns the settings that reach an algorithm and are not the defaults. Since
// defaults are left out, a parameter that a later rislab adds leaves each subject as it is.
func (s settings) changesFor(algorithm string, defaults settings) (changes []string) {
	for _, key := range slices.Sorted(maps.Keys(s)) {
		if program := programOf(key); s[key] != defaults[key] && (program == "" || program == algorithm) {
			changes = append(changes, key+"="+s[key])
		}
	}
	return changes
}

func (from provenance) words(algorithm string) (words []string) {
	if from.dataHash != "" {
		words = append(words, fmt.Sprintf("data=%.32s", from.dataHash))
	}
	for _, hint := range from.read {
		words = append(words, fmt.Sprintf("read=%q", strings.Join(strings.Fields(hint), "")))
	}
	if revision := from.revisions[algorithm]; revision != "" {
		words = append(words, "revision="+revision)
	}
	if rerun := from.reruns[algorithm]; rerun != "" {
		words = append(words, "rerun="+rerun)
	}
	return words
}
