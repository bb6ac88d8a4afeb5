package command

import (
	"regexp"
	"slices"
	"strings"

	"rislab/scenario"
	"rislab/tui/internal/desk"
)

// Link returns the command line that opens the state's scenario and algorithms.
func (env Env) Link(s desk.State) string {
	words := []string{env.Invocation}
	source := s.Scenario.Source()
	if env.Offered != nil && source.Data == "" && source.Preset == scenario.DefaultPreset {
		words = append(words, "--preset", source.Preset)
	} else if env.Offered != nil && source.Data != "" {
		source = scenario.Source{Set: s.Scenario.Changes(*env.Offered)}
	}
	args := source.Args()
	if names := s.Algorithms(); !slices.Equal(names, desk.New(s.Scenario).Algorithms()) {
		args = append(args, "--algo", strings.Join(names, ","))
	}
	for _, arg := range args {
		words = append(words, quote(arg))
	}
	return strings.TrimSuffix(strings.Join(words, " "), " --")
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// quote returns a word as a POSIX shell must be given it.
func quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
