package sweep

import (
	"maps"
	"slices"
	"strings"

	"rislab/scenario"
)

// recorded is what a folder's record says in place of a scenario and a table of algorithms.
type recorded struct {
	settings settings
	programs map[string]program
}

// outline returns the plan that a folder's record describes, for reading its trials. It needs
// neither the data file nor the user's programs. It can't run, since its scenarios have only their rules right.
func (file stored) outline() (*Plan, error) {
	p := &Plan{Definition: file.Definition, recorded: &recorded{settings{}, parsePrograms(file.Programs)}}
	p.Trials = max(p.Trials, 1)
	if err := p.check(); err != nil {
		return nil, err
	}
	assignments := file.Scenario
	if file.Version < 2 && file.tookOneSweep() {
		assignments = slices.Concat(assignments, []string{oneSweep})
	}
	for _, assignment := range assignments {
		p.recorded.settings.assign(assignment)
	}
	var err error
	if p.Base, err = scenario.Load(scenario.Source{Set: builtInRules(assignments)}); err != nil {
		return nil, err
	}
	if err := p.layOutPoints(); err != nil {
		return nil, err
	}
	for i := range p.Points {
		if p.Points[i].Scenario, err = p.Base.With(builtInRules(p.changesAt(i))...); err != nil {
			return nil, err
		}
	}
	p.Algo = nil
	for _, variant := range file.Algo {
		p.Algo = append(p.Algo, tidyVariant(variant))
	}
	return p, nil
}

// tidyVariant spells an algorithm and the rules after it as a plan does.
func tidyVariant(variant string) string {
	name, changes := split(variant)
	return strings.Join(slices.Insert(changes, 0, strings.ToLower(name)), " ")
}

// builtInRules returns the assignments that set a rule of rislab's own estimators.
func builtInRules(assignments []string) []string {
	return slices.DeleteFunc(slices.Clone(assignments), func(assignment string) bool {
		key, _, _ := strings.Cut(assignment, "=")
		parameter, err := scenario.Find(key)
		return err != nil || !parameter.IsRule() || parameter.Program() != ""
	})
}

// recordedSettingsAt is settingsAt for an outline.
func (p *Plan) recordedSettingsAt(point int, changes []string) (settings, error) {
	all := maps.Clone(p.recorded.settings)
	for _, change := range slices.Concat(p.changesAt(point), changes) {
		key, value, _ := strings.Cut(change, "=")
		parameter, err := scenario.Find(key)
		if err != nil {
			return nil, err
		}
		all[parameter.Key] = parameter.Spell(value)
	}
	// One rule may move others, which only a scenario knows.
	ruled, err := p.Points[point].Scenario.With(builtInRules(changes)...)
	for _, rule := range builtInRules(assignmentsOf(ruled)) {
		all.assign(rule)
	}
	return all, err
}
