package command

import (
	"regexp"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"rislab/scenario"
	"rislab/tui/internal/engine"
)

// Link returns the command line that opens the state's scenario and algorithms.
func (env Env) Link(s engine.State) string {
	var args []string
	source := s.Scenario.Source()
	if env.Offered != nil && source.Data == "" && source.Preset == scenario.DefaultPreset {
		args = []string{"--preset", source.Preset}
	} else if env.Offered != nil && source.Data != "" {
		source = scenario.Source{Set: s.Scenario.Changes(*env.Offered)}
	}
	args = slices.Concat(args, source.Args(), env.programFlags(s))
	if names := s.Algorithms(); !slices.Equal(names, engine.New(s.Scenario).Algorithms()) {
		args = append(args, "--algo", strings.Join(names, ","))
	}
	return env.CommandLine(args...)
}

// CommandLine returns the line that calls rislab from the user's shell with the arguments.
func (env Env) CommandLine(args ...string) string {
	invocation, remote := strings.CutSuffix(env.Invocation, " --")
	f := folder{width: env.Width, spell: func(word string) string { return word }, fold: emptyCommand}
	for word := range strings.FieldsSeq(invocation) {
		f.add(word)
	}
	if f.spell = quote; remote && len(args) > 0 {
		f.add("--")
		f.fold = blankArgument
	}
	words := slices.Clone(args)
	if remote {
		// ssh joins its arguments with spaces, and the server splits them again as a shell would.
		for i, word := range words {
			words[i] = quote(word)
		}
	}
	for len(words) > 0 {
		count := 1
		if strings.HasPrefix(words[0], "--") && len(words) > 1 {
			count = 2 // a flag stays beside its value
		}
		f.add(words[:count]...)
		words = words[count:]
	}
	return f.done + f.row
}

// fold ends one row and starts the next. Text copied from a screen often has
// spaces at the end of each row, so a backslash would not do: these enclose the line end.
type fold struct{ end, start string }

var (
	emptyCommand  = fold{"$(", ")"} // expands to nothing, even inside a word
	blankArgument = fold{"'", "'"}  // is dropped by the server, and also suits shells that are not POSIX
)

// folder builds a command line in rows that fit a width, unless that is 0.
type folder struct {
	width     int
	spell     func(word string) string
	fold      fold
	done, row string
}

// fits reports whether the row has room for a fold after it.
func (f *folder) fits(row string) bool {
	return f.width == 0 || ansi.StringWidth(row+" "+emptyCommand.end) <= f.width
}

// add appends words, on one row if they fit on one.
func (f *folder) add(words ...string) {
	var text string
	for _, word := range words {
		text += " " + f.spell(word)
	}
	switch fresh := "  " + f.fold.start; {
	case f.row == "":
		f.row = text[1:]
	case f.fits(f.row + text):
		f.row += text
	case f.fits(fresh + text):
		f.done, f.row = f.done+f.row+" "+f.fold.end+"\n", fresh+text
	case len(words) > 1:
		f.add(words[0])
		f.add(words[1:]...)
	default:
		f.addInPieces(words[0])
	}
}

// addInPieces appends a word that is longer than a row. Each piece is quoted by itself.
func (f *folder) addInPieces(word string) {
	f.row += " "
	var piece string
	spelt := func() string {
		if piece == "" {
			return ""
		}
		return f.spell(piece)
	}
	for _, r := range word {
		if !f.fits(f.row + f.spell(piece+string(r))) {
			f.done, f.row, piece = f.done+f.row+spelt()+emptyCommand.end+"\n", "  "+emptyCommand.start, ""
		}
		piece += string(r)
	}
	f.row += spelt()
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// quote returns a word as a POSIX shell must be given it.
func quote(word string) string {
	switch {
	case plainWord.MatchString(word):
		return word
	case strings.Contains(word, "'") && !strings.ContainsAny(word, "\"$`\\!"):
		return `"` + word + `"`
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
