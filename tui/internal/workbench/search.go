package workbench

import (
	"slices"
	"strings"
	"unicode"

	"rislab/scenario"
	"rislab/tui/internal/command"
	"rislab/tui/internal/screen"
)

// findable is something that the command line can find, and what taking it does.
type findable struct {
	screen.Match
	take func()
}

const commandKind, keyKind = "command", "key"

// findables gathers the tables of commands, views, parameters, algorithms, presets, lessons and keys.
func (m *Model) findables() (all []findable) {
	add := func(name, kind, help, key string, take func()) {
		all = append(all, findable{screen.Match{Name: name, Kind: kind, Help: help, Key: key}, take})
	}
	keys, _ := m.keysInForce()
	for _, c := range command.Commands() {
		add(c.Name, commandKind, c.Help, keyFor(keys, c.Name), func() {
			if c.Args == "" || c.Args[0] == '[' {
				m.runTyped(c.Name)
			} else {
				m.askCommand(c.Name + " ")
			}
		})
	}
	for _, v := range screen.Views() {
		add(v.Name, "view", v.Help, ViewKey(v), func() { m.showView(v) })
	}
	for _, p := range screen.Fields(m.state.Scenario) {
		add(p.Key, "parameter", p.Help, "e", func() { m.editField(p.Key) })
	}
	for _, a := range byFamily() {
		add(a.Name, "algorithm", a.Summary, "a", func() { m.useAlgorithm(a) })
	}
	for _, p := range scenario.Presets() {
		add(p.Name, "preset", p.Summary, "p", func() { m.usePreset(p.Name) })
	}
	for _, lesson := range m.reader.listed() {
		add(lesson.Name, "lesson", lesson.Title, "L", func() { m.openLesson(lesson) })
	}
	add("keys", "list", "list all keys", "", m.listKeys)
	for _, key := range append(keys, terminalKeys().Keys...) {
		if key.commands == nil {
			add(key.briefLabel(m.theme.ASCII), keyKind, key.Help, "", func() { key.act(m, 0) })
		}
	}
	return all
}

// keyFor returns the key that does what a command does, or "".
func keyFor(keys []Key, name string) string {
	for _, key := range keys {
		for which, line := range key.commands {
			if first, _, _ := strings.Cut(line, " "); first == name && len(key.commands) == 1 {
				return key.briefLabel(false)
			} else if first == name {
				return key.Keys[which]
			}
		}
	}
	return ""
}

// ViewKey returns the key that leads to a view.
func ViewKey(v screen.View) string {
	switch {
	case !v.Cycled:
		return "M"
	case v.Lower:
		return "c"
	}
	return "v"
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// search returns what a query matches: first by the whole name, then by its start, by any
// part of it, and last by the starts of words anywhere, with keys first since they need no arguments. An assignment is no query.
func search(all []findable, query string) (matches []findable) {
	query = strings.ToLower(strings.TrimSpace(query))
	if len(wordsOf(query)) == 0 || strings.Contains(query, "=") {
		return nil
	}
	const unmatched = 5
	rank := func(f findable) int {
		name, words := strings.ToLower(f.Name), wordsOf(strings.ToLower(f.Name+" "+f.Kind+" "+f.Help))
		isMissing := func(start string) bool {
			return !slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(word, start) })
		}
		byWords := !slices.ContainsFunc(wordsOf(query), isMissing)
		return slices.Index([]bool{name == query, strings.HasPrefix(name, query), strings.Contains(name, query), byWords && f.Kind == keyKind, byWords, true}, true)
	}
	var ranked [unmatched + 1][]findable
	for _, f := range all {
		r := rank(f)
		ranked[r] = append(ranked[r], f)
	}
	if matches = slices.Concat(ranked[:unmatched]...); len(matches) == 0 {
		return nil
	}
	return matches
}
