package sweep

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"rislab/scenario"
)

// mostNamedValues of one axis in a message.
const mostNamedValues = 24

// stock is what a folder has trials of, whether or not its last sweep asked for them: the settings of each subject, by algorithm.
type stock map[string][]settings

// takeStock reads the subjects back. It leaves out those that no figure can reach, such as a program's earlier versions.
func (file stored) takeStock(source trialSource, from provenance) (stock, error) {
	subjects := map[string]bool{}
	err := source(func(subject string, o Outcome) {
		if !o.Outside && !subjects[subject] {
			subjects[strings.Clone(subject)] = true // without the rest of its line
		}
	})
	all, defaults := stock{}, defaultSettings{}
	for _, subject := range slices.Sorted(maps.Keys(subjects)) {
		name, _ := split(subject)
		ending := strings.Join(slices.Insert(file.closingWords(name, from), 0, ""), " ")
		opening, isCurrent := strings.CutSuffix(subject, ending)
		_, changes := split(opening)
		if !isCurrent || len(changes) == 0 || slices.ContainsFunc(changes, isNoSetting) {
			continue
		}
		usual, err := defaults.under(changes[0])
		if err != nil {
			continue // a later rislab has more sets of rules
		}
		s := maps.Clone(usual)
		for _, change := range changes {
			s.assign(change)
		}
		all[name] = append(all[name], s)
	}
	return all, err
}

func isNoSetting(word string) bool {
	key, _, _ := strings.Cut(word, "=")
	_, err := scenario.Find(key)
	return err != nil
}

// hasOther reports whether some trial has another value of the key than the record.
func (all stock) hasOther(key string, file stored) bool {
	recorded := settings{}
	for _, assignment := range file.Scenario {
		recorded.assign(assignment)
	}
	if recorded[key] == "" && programOf(key) == "" {
		return false // the data file fixes it
	}
	for _, subjects := range all {
		if slices.ContainsFunc(subjects, func(s settings) bool { return s[key] != "" && s[key] != recorded[key] }) {
			return true
		}
	}
	return false
}

// refuseAbsent says that an algorithm has no trial at an outline's points, and what the folder has instead.
func (all stock) refuseAbsent(folder string, p *Plan, variant string) error {
	if axes := all.axesReaching(p, variant); axes != nil {
		return refuse("%s has no trial of %.60q at these points, and plot runs none. It has some at others: add --vary %s to draw those, or sweep these first",
			folder, variant, strings.Join(axes, " --vary "))
	}
	return refuse("%s has no trial of %.60q at these points, and plot runs none: sweep it first. The folder has trials of %s",
		folder, variant, cmp.Or(strings.Join(slices.Sorted(maps.Keys(all)), ", "), "no algorithm yet"))
}

// axesReaching returns the fewest axes with which a figure finds trials of an algorithm, or nil.
func (all stock) axesReaching(p *Plan, variant string) (axes []string) {
	name, changes := split(variant)
	wanted, err := p.settingsAt(0, changes)
	if err != nil {
		return nil
	}
	ownKeys := Definition{Vary: changes}.axisKeys() // which no axis overrules
	var fewest []string
	var reached []settings
	for _, s := range all[name] {
		near := wanted
		if s["rules"] != wanted["rules"] { // which moves all the switches with it
			if near, err = p.settingsAt(0, []string{"rules=" + s["rules"]}); err != nil {
				return nil
			}
			near["rules"] = wanted["rules"]
		}
		keys := s.keysToVary(name, near, p.axisKeys())
		switch {
		case slices.ContainsFunc(keys, func(key string) bool { return s[key] == "" || slices.Contains(ownKeys, key) }):
		case reached == nil || len(keys) < len(fewest):
			fewest, reached = keys, []settings{s}
		case slices.Equal(keys, fewest):
			reached = append(reached, s)
		}
	}
	for _, key := range fewest {
		values := valuesOf(key, reached)
		axes = append(axes, fmt.Sprintf("%s=%s", key, strings.Join(values[:min(len(values), mostNamedValues)], ",")))
	}
	return axes
}

// keysToVary returns the axes that reach an algorithm, and then the other keys in which its settings are not the wanted ones.
func (s settings) keysToVary(algorithm string, wanted settings, axes []string) []string {
	keys := slices.DeleteFunc(slices.Clone(axes), func(key string) bool { return s[key] == "" })
	both := maps.Clone(wanted)
	maps.Copy(both, s)
	for _, key := range slices.Sorted(maps.Keys(both)) {
		// The record lacks what its data file fixes.
		matters := programOf(key) == algorithm || programOf(key) == "" && wanted[key] != ""
		if matters && s[key] != wanted[key] && !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	return keys
}

// valuesOf returns each value of a key once, with numbers in their order.
func valuesOf(key string, subjects []settings) []string {
	numbers := map[string]float64{}
	for _, s := range subjects {
		numbers[s[key]], _ = strconv.ParseFloat(s[key], 64) // words go by the alphabet
	}
	return slices.SortedFunc(maps.Keys(numbers), func(a, b string) int { return cmp.Or(cmp.Compare(numbers[a], numbers[b]), cmp.Compare(a, b)) })
}
