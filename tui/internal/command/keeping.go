package command

import (
	"context"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"rislab/scenario"
	"rislab/tui/internal/desk"
)

// Files is the power to touch the user's files.
type Files interface {
	// Save writes a frame, in the format that the name's ending asks for.
	Save(path string, f *desk.Frame, env Env) (what string, err error)
	// Open reads a saved run or a scenario, with another data file if data is not "".
	Open(ctx context.Context, env Env, path, data string) (s desk.State, warning string, err error)
	Exists(path string) bool
}

var keeping = []Command{
	{Name: "save", Args: "FILE", Help: "save the run; or, by the ending, the scenario (.toml), this step's arrays (.mat, .npz) or the screen (.svg, .txt)", run: save},
	{Name: "open", Args: "FILE", Help: "open a saved run or a scenario", run: open},
	{Name: "link", Help: "show the command line that opens this scenario", instant: true, run: func(c *call) error {
		c.say("%s", c.Link(c.State))
		return nil
	}},
	{Name: "quit", Help: "leave", instant: true, run: func(c *call) error {
		c.Quit = true
		return nil
	}},
}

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
		words = append(words, Quote(arg))
	}
	return strings.TrimSuffix(strings.Join(words, " "), " --")
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// Quote returns a word as a POSIX shell must be given it.
func Quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// FileName returns the name that a typed text stands for, which may have spaces and be quoted.
func FileName(text string) string {
	text = strings.TrimSpace(text)
	if last := len(text) - 1; last > 1 && text[0] == text[last] && strings.ContainsAny(text[:1], `"'`) {
		return text[1:last]
	}
	return text
}

func (c *call) path() (string, error) {
	text, err := c.rest()
	return FileName(text), err
}

func save(c *call) error {
	if c.Files == nil {
		return c.failf("no files can be saved from here. This opens the same scenario: %s", c.Link(c.State))
	}
	path, err := c.path()
	if err != nil {
		return err
	}
	var ahead time.Duration
	if ending := strings.ToLower(filepath.Ext(path)); ending == ".svg" || ending == ".txt" {
		ahead = 2 * time.Second // a picture should have whole curves
	}
	f, err := c.Engine.Frame(c.ctx, c.State, ahead)
	if err != nil {
		return err
	}
	what, err := c.Files.Save(path, f, c.Env)
	if c.say("Saved %s to %s", what, path); what == "the run" || what == "the scenario" {
		c.Output += ". To reopen it: rislab --open " + Quote(path)
	}
	return err
}

func open(c *call) error {
	if c.Files == nil {
		return c.failf("no files can be opened from here")
	}
	path, err := c.path()
	if err == nil {
		c.State, c.Output, err = c.Files.Open(c.ctx, c.Env, path, "")
		c.say("Opened %s", path)
	}
	return err
}
