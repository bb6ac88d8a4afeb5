// Package cli is rislab's command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"time"

	"charm.land/fang/v2"
	"github.com/charmbracelet/x/term"
	"github.com/spf13/cobra"

	"rislab/algos/crash"
	"rislab/scenario"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/workbench"
)

// The exit statuses.
const (
	exitFailure   = 1
	exitWrongCall = 2
)

// shutdownTime is how long a command may take to end after a signal.
const shutdownTime = 10 * time.Second

// console is where a command line came from: its streams, and what its user may do.
type console struct {
	in       io.Reader
	out, err io.Writer
	terminal canvas.Terminal
	device   canvas.Device
	// hasScreen is whether in and out are a terminal, and hasProgress whether err is.
	hasScreen, hasProgress bool
	hasKeyboard            bool // whether in is a terminal
	env                    command.Env
	// open runs a workbench on the console.
	open func(context.Context, workbench.Options) error

	theme   string
	noMouse bool
	lessons []*lessons.Lesson // besides the built-in ones
	started bool              // whether the arguments were accepted
}

// Main runs the command line and returns the exit status.
func Main(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), endingSignals()...)
	defer stop()
	// A second signal is not caught, so that it always ends the program.
	context.AfterFunc(ctx, stop)
	// A read or a write that waits on a pipe can't be cancelled, so it gets only a moment to end.
	defer context.AfterFunc(ctx, func() {
		time.Sleep(shutdownTime)
		os.Exit(exitFailure)
	})()
	c := localConsole()
	root := c.root()
	c.addHelp(root)
	root.SetArgs(args)
	// For help, and after every error, fang asks the terminal for its background through
	// os.Stdin, and waits 4 s for one that does not answer. The console has the real input.
	os.Stdin = nil
	return c.report(func() error {
		return fang.Execute(ctx, root, fang.WithVersion(version()), fang.WithoutManpage(), fang.WithColorSchemeFunc(c.helpColors),
			fang.WithErrorHandler(func(io.Writer, fang.Styles, error) {}))
	})
}

func localConsole() *console {
	isTerminal := func(f *os.File) bool { return term.IsTerminal(f.Fd()) }
	in := os.Stdin
	return &console{
		in: in, out: os.Stdout, err: os.Stderr, terminal: canvas.Detect(os.Environ()), device: canvas.DetectDevice(os.Environ()),
		hasScreen: isTerminal(in) && isTerminal(os.Stdout), hasProgress: isTerminal(os.Stderr), hasKeyboard: isTerminal(in),
		env:  command.Env{Engine: new(engine.Engine), Files: command.Disk{}, Invocation: "rislab"},
		open: func(ctx context.Context, o workbench.Options) error { return openLocally(ctx, in, o) },
	}
}

func (c *console) root() *cobra.Command {
	root := c.workbenchCommand()
	root.PersistentFlags().BoolVar(&c.terminal.ASCII, "ascii", c.terminal.ASCII, "write only ASCII, as without a UTF-8 locale")
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		if c.started = err == nil; err != nil && cmd.Example != "" {
			example, _, _ := strings.Cut(cmd.Example, "\n")
			return fmt.Errorf("%w\nFor example: %s", err, strings.TrimSpace(example))
		}
		return err
	}
	root.AddCommand(c.runCommand(), c.debugCommand(), c.lessonCommand(), c.listCommand())
	if c.env.Files != nil {
		root.AddCommand(c.generateCommand(), c.inspectCommand(), c.serveCommand(), c.sweepCommand(), c.plotCommand(), c.figuresCommand())
	}
	return root
}

// wrongCall is an error in how rislab was called.
type wrongCall struct{ error }

func wrongCallf(format string, args ...any) error { return wrongCall{fmt.Errorf(format, args...)} }

// report runs the program, prints its error, and returns the exit status.
func (c *console) report(run func() error) (status int) {
	defer func() {
		if cause := recover(); cause != nil {
			c.note("rislab: %v", crash.Report(cause))
			status = exitFailure
		}
	}()
	err := run()
	_, isWrong := errors.AsType[wrongCall](err)
	_, isImpossible := errors.AsType[*scenario.Error](err)
	switch {
	case err == nil:
		return 0
	case !c.started:
		c.note("rislab: %s\nSee %s --help.", strings.TrimSpace(err.Error()), c.env.Invocation)
		return exitWrongCall
	case errors.Is(err, context.Canceled):
		c.note("rislab: interrupted")
		return exitFailure
	}
	c.note("rislab: %v", err)
	if isWrong || isImpossible || command.IsMistake(err) {
		return exitWrongCall
	}
	return exitFailure
}

// safe makes text fit to print on this console.
func (c *console) safe(text string) string {
	if text = canvas.Printable(text); c.terminal.ASCII {
		return canvas.ToASCII(text)
	}
	return c.device.Glyphs.Spell(text)
}

// note writes a line to standard error.
func (c *console) note(format string, args ...any) {
	_, _ = fmt.Fprintln(c.err, c.safe(fmt.Sprintf(format, args...))) // there is nowhere left to report to
}

// print writes a result to standard output.
func (c *console) print(text string) error {
	_, err := fmt.Fprintln(c.out, c.safe(text))
	return err
}
