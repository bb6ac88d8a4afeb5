// Package command is the one language that keys, the prompt and scripts speak.
package command

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"rislab/scenario"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/external"
)

// Command is one row of the language.
type Command struct {
	Name, Args, Help string

	// instant commands change the state without computing.
	instant bool
	run     func(*call) error
	// words returns what may follow the name, for completion.
	words func() []string
}

// Env is what commands may use. Files is nil for SSH visitors and lessons, which may not touch files.
type Env struct {
	Engine *engine.Engine
	// Files reads and writes the user's files.
	Files Files
	// Programs are those that the local command line has named. No command can add one.
	Programs []*external.Program
	// Admit may refuse a scenario, for its size.
	Admit func(scenario.Scenario) error
	// Screen draws a frame as the user sees it.
	Screen func(*engine.Frame) *canvas.Canvas
	// CastScreen draws it for asciinema, which plays it in the viewer's own window.
	CastScreen func(*engine.Frame) *canvas.Canvas
	// Invocation is what comes before the flags in a command line that opens this workbench.
	Invocation string
	// Width, unless 0, is where a command line must be folded so that it can be copied from the screen.
	Width int
	// Offered, if not nil, is what that command line starts from unless it names a preset.
	Offered *scenario.Scenario
}

// Result is what a command did.
type Result struct {
	State  engine.State
	Output string
	Quit   bool
}

// call is a command being run.
type call struct {
	Result
	Env
	ctx context.Context
	arguments
}

// Error is a command that is wrong, and where.
type Error struct {
	Line   string
	Column int // from 1
	Err    error
}

func (e *Error) Error() string { return fmt.Sprintf("column %d: %v", e.Column, e.Err) }
func (e *Error) Unwrap() error { return e.Err }

// Commands returns the language.
func Commands() []Command { return table }

var table []Command

// The table is filled here because some commands run or list others.
func init() {
	table = slices.Concat(movement, debugging, ownAlgorithm, settings, views, fileCommands, []Command{helpCommand()})
}

func find(name string) (Command, error) {
	all := Commands()
	if i := slices.IndexFunc(all, func(c Command) bool { return c.Name == strings.ToLower(name) }); i >= 0 {
		return all[i], nil
	}
	if key, ok := keysInstead[strings.ToLower(name)]; ok {
		return Command{}, fmt.Errorf("%s is no command: in the workbench, press %s", name, key)
	}
	if key, _, _ := strings.Cut(name, "="); slices.Contains(assignable(), key+"=") {
		return Command{}, fmt.Errorf("%[1]s is a parameter: write set %[1]s=VALUE", key)
	}
	return Command{}, scenario.Unknown("command", name, names())
}

// Known reports whether the line starts with the name of a command.
func Known(line string) bool {
	args := arguments{line: line}
	_, err := find(args.word())
	return err == nil
}

// keysInstead are things that a newcomer types, and that only a key does.
var keysInstead = map[string]string{"play": "space", "pause": "space", "edit": "e", "sweep": "S", "lesson": "L", "lessons": "L", "theme": "T or I", "tour": "t"}

func names() []string {
	var all []string
	for _, c := range Commands() {
		all = append(all, c.Name)
	}
	return all
}

// Instant reports whether running the line takes no computing, and so no engine.
func Instant(line string) bool {
	args := arguments{line: line}
	c, err := find(args.word())
	return err != nil || c.instant
}

// Independent reports whether the line leaves the runs alone, and so need not wait for other commands.
func Independent(line string) bool {
	args := arguments{line: line}
	name := strings.ToLower(args.word())
	return name == "help" || slices.ContainsFunc(views, func(c Command) bool { return c.Name == name })
}

// NamesFile reports whether the line ends in a file's name.
func NamesFile(line string) bool {
	args := arguments{line: line}
	return args.keyword("save") || args.keyword("open")
}

// Saves reports whether the line writes a file, and which.
func Saves(line string) (path string, saves bool) {
	args := arguments{line: line}
	saves = args.keyword("save")
	return FileName(line[args.next:]), saves
}

// Run runs one line. After an error the state is as it was.
func (env Env) Run(ctx context.Context, state engine.State, line string) (Result, error) {
	c := &call{Result: Result{State: state}, Env: env, ctx: ctx, arguments: arguments{line: line}}
	name := c.word()
	if name == "" || strings.HasPrefix(name, "#") {
		return c.Result, nil
	}
	command, err := find(name)
	if err != nil {
		return Result{State: state}, c.fail(err)
	}
	c.usage = command.Usage()
	if err = command.run(c); err == nil {
		err = c.end()
	}
	if err != nil {
		return Result{State: state}, err
	}
	c.State.Display.Cursor = c.State.Display.Cursor.Within(c.State.Scenario.Dims())
	return c.Result, nil
}

// IsMistake reports whether an error is the fault of the command, not a failure to carry it out.
func IsMistake(err error) bool {
	_, ok := errors.AsType[*Error](err)
	return ok
}

func (c *call) say(pattern string, args ...any) {
	if c.Output != "" {
		c.Output += "\n"
	}
	c.Output += fmt.Sprintf(pattern, args...)
}

// countPhases makes sure that the state knows how many phases its panes have.
func (c *call) countPhases() (err error) {
	c.State, err = c.Engine.Counted(c.ctx, c.State)
	return err
}

// resolve replaces a step past the end of the runs by the one that is shown.
func (c *call) resolve() error {
	step, err := c.Engine.Resolve(c.ctx, c.State)
	c.State.Step = step
	return err
}
