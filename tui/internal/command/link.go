package command

import (
	"regexp"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"rislab/scenario"
	"rislab/tui/internal/desk"
)

// Link returns the command line that opens the state's scenario and algorithms.
func (env Env) Link(s desk.State) string {
	var args []string
	source := s.Scenario.Source()
	if env.Offered != nil && source.Data == "" && source.Preset == scenario.DefaultPreset {
		args = []string{"--preset", source.Preset}
	} else if env.Offered != nil && source.Data != "" {
		source = scenario.Source{Set: s.Scenario.Changes(*env.Offered)}
	}
	args = append(args, source.Args()...)
	if names := s.Algorithms(); !slices.Equal(names, desk.New(s.Scenario).Algorithms()) {
		args = append(args, "--algo", strings.Join(names, ","))
	}
	return env.CommandLine(args...)
}

// CommandLine returns the line that calls rislab from the user's shell with the arguments.
func (env Env) CommandLine(args ...string) string {
	if len(args) == 0 {
		return strings.TrimSuffix(env.Invocation, " --")
	}
	var folded string
	line := env.Invocation
	for i := 0; i < len(args); i++ {
		word := quote(args[i])
		if strings.HasPrefix(word, "--") && i+1 < len(args) {
			i++
			word += " " + quote(args[i])
		}
		if env.Width > 0 && ansi.StringWidth(line+word)+len("  \\") > env.Width {
			folded, line = folded+line+" \\\n", " "
		}
		line += " " + word
	}
	return folded + line
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// quote returns a word as a POSIX shell must be given it.
func quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
