package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"rislab/algos"
	"rislab/scenario"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/class"
	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/sshd"
	"rislab/tui/internal/workbench"
)

// host is what all visitors of a server share.
type host struct {
	limits
	offered    *scenario.Scenario
	lessons    []*lessons.Lesson
	invocation string
	taught     bool          // whether anybody may present
	gate       chan struct{} // a place for each core
	pool       memoryPool
	class      workbench.Class
}

func (l limits) admit(s scenario.Scenario) error {
	if s.Rules().MaxIterations > l.iterations {
		return fmt.Errorf("this server allows max_iterations up to %d (--max-iterations): ask for fewer, or install rislab on your own machine", l.iterations)
	}
	return nil
}

// newEngine returns an engine within a visitor's limits. leave gives its memory back to the pool.
func (h *host) newEngine() (e *engine.Engine, leave func()) {
	allowance, leave := h.pool.allowance(min(int64(h.problemMB)<<20, scenario.MemoryLimit()))
	return &engine.Engine{History: h.historyMB << 20, Allowance: allowance}, leave
}

// admitOffer refuses the operator's data if no visitor could open it.
func (h *host) admitOffer(s scenario.Scenario) error {
	e, leave := h.newEngine()
	defer leave()
	if e.Admit(engine.New(s)) != nil {
		return fmt.Errorf("%s needs more than the %d MB of memory that a visitor may take: raise --max-problem-mb (and GOMEMLIMIT, if that is lower), or choose fewer users with --read users=1,2",
			s.Name(), e.Allowance.Bytes>>20)
	}
	if s.Rules().MaxIterations > h.iterations {
		return fmt.Errorf("max_iterations is %d, which no visitor may ask for: raise --max-iterations", s.Rules().MaxIterations)
	}
	return nil
}

// fileFlags and fileCommands are what a local user has and a visitor has not.
var (
	fileFlags    = []string{"data", "read", "scenario", "open", "out", "trace", "export"}
	fileCommands = []string{"sweep", "plot", "figures", "generate"}
)

// welcome runs a visitor's command line. Their console has no Files, and their
// commands have no flags that name one.
func (h *host) welcome(ctx context.Context, v *sshd.Visit) int {
	e, leave := h.newEngine()
	defer leave()
	c := &console{
		in: v.In, out: v.Out, err: v.Err, terminal: canvas.Detect(v.Environ), hasScreen: v.Terminal, hasProgress: v.Terminal,
		env:     command.Env{Engine: e, Admit: h.admit, Invocation: h.invocation, Offered: h.offered},
		lessons: h.lessons,
		device:  canvas.DetectDevice(v.Environ),
		open:    func(ctx context.Context, o workbench.Options) error { return h.open(ctx, v, o) },
	}
	root := c.root()
	root.AddCommand(c.presentCommand(&h.class, v.Presenter), c.followCommand(&h.class, h.taught, class.Identity{Key: v.Key, User: v.User}))
	root.CompletionOptions.DisableDefaultCmd, root.SilenceErrors, root.SilenceUsage, root.Version = true, true, true, version()
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && slices.Contains(fileFlags, unknown.GetSpecifiedName()) {
			return fmt.Errorf("%w (a visitor has no files on this server, and so no flag that names one)", err)
		} else if ok && strings.HasPrefix(unknown.GetSpecifiedName(), "external") {
			return fmt.Errorf("%w (a visitor can't run a program on this server: install rislab on your own machine)", err)
		}
		return err
	})
	args := append([]string{}, v.Args...)
	for len(args) > 0 && (args[0] == "--" || args[0] == "rislab") {
		args = args[1:]
	}
	for _, cmd := range append(root.Commands(), root) {
		cmd.Example = h.asVisitorsType(cmd.Example)
	}
	root.SetArgs(args)
	root.SetOut(c.out)
	root.SetErr(c.err)
	return c.report(func() error {
		if len(args) > 0 && slices.Contains(fileCommands, args[0]) {
			return wrongCallf("%s writes files, and a visitor has no files on this server: install rislab, or press S in the workbench for a sweep", args[0])
		}
		if len(args) > 0 && args[0] == "inspect" {
			return wrongCallf("inspect reads a file, and a visitor has no files on this server: install rislab to inspect your own")
		}
		// One core each, taken in turns, so that a large problem can't crowd out the rest.
		// A presenter does not queue: the whole class would wait.
		work := algos.WithCores(ctx, 1)
		if !v.Presenter {
			work = algos.WithGate(work, h.gate)
		}
		err := root.ExecuteContext(work)
		if err != nil && ctx.Err() == nil {
			v.Log.Warn("command failed", "error", fmt.Sprintf("%.200s", err))
			return err
		}
		return nil // if the visit was ended, the server says why
	})
}

// asVisitorsType rewrites examples for ssh, less those that need a file.
func (h *host) asVisitorsType(examples string) string {
	var lines []string
	for line := range strings.SplitSeq(examples, "\n") {
		if args, ok := strings.CutPrefix(line, "rislab"); ok && !strings.Contains(args, ".") {
			lines = append(lines, "  "+strings.TrimSuffix(h.invocation+args, " --"))
		}
	}
	return strings.Join(lines, "\n")
}

func (h *host) open(ctx context.Context, v *sshd.Visit, o workbench.Options) error {
	o.Cores, o.Active, o.Largest = 1, v.Active, tea.WindowSizeMsg(v.Largest)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer attach(ctx, v, &o)()
	// Bubble Tea's own reader would block for ever on a key that arrives after the end.
	silence, hush := io.Pipe()
	defer func() { _ = hush.Close() }() // closing a pipe can't fail
	model := workbench.New(ctx, o)
	// If the server has ended the visit, it says why next.
	defer func() { _, _ = fmt.Fprintf(v.Err, "This takes you back:\n%s\n", canvas.Printable(model.Link())) }() // the visitor may be gone
	return model.Run(
		tea.WithInput(silence), tea.WithOutput(o.Output), tea.WithEnvironment(v.Environ), tea.WithoutSignalHandler(), tea.WithFPS(60),
		tea.WithWindowSize(min(v.Size.Width, v.Largest.Width), min(v.Size.Height, v.Largest.Height)))
}
