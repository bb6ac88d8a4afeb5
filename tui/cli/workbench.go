package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"

	tea "charm.land/bubbletea/v2"
	"github.com/spf13/cobra"

	"rislab/scenario"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/workbench"
)

func (c *console) workbenchCommand() *cobra.Command {
	var e experiment
	cmd := &cobra.Command{
		Use:   "rislab",
		Short: "Step through variational channel estimation for RIS-assisted mmWave systems",
		Long: "A workbench for variational Bayesian channel estimation with a reconfigurable intelligent surface.\n" +
			"Without a command it opens the screen, where ? lists the keys. rislab list names the algorithms, presets and parameters.",
		Example: "rislab\nrislab --preset paper --set snr_db=5\nrislab run --preset paper --algo all",
		RunE: func(cmd *cobra.Command, _ []string) error {
			state, warning, err := c.firstState(cmd, e)
			if question, ok := errors.AsType[*scenario.Question](err); ok && e.open == "" && c.hasScreen {
				return c.ask(cmd, e, question)
			} else if err != nil {
				return err
			}
			return c.show(cmd.Context(), workbench.Options{State: state, Notice: warning})
		},
	}
	c.addExperiment(cmd, &e, engine.DefaultAlgorithms)
	c.addOpenFlag(cmd, &e)
	c.addExternalFlags(cmd, cacheBytes)
	c.addScreenFlags(cmd)
	return cmd
}

// ask opens the workbench on the ways to read a data file.
func (c *console) ask(cmd *cobra.Command, e experiment, question *scenario.Question) error {
	behind, err := scenario.Preset(scenario.DefaultPreset)
	if err != nil {
		return err
	}
	return c.show(cmd.Context(), workbench.Options{State: engine.New(behind), Question: question, Answer: func(source scenario.Source) (engine.State, string, error) {
		answered := e
		answered.Source = source
		return c.firstState(cmd, answered)
	}})
}

// firstState returns what the flags ask to see, and what the user should know of its files.
func (c *console) firstState(cmd *cobra.Command, e experiment) (engine.State, string, error) {
	if e.open != "" {
		defer c.watchReplay(e.open)()
		return c.env.Files.Open(cmd.Context(), c.env, e.open, e.Data)
	}
	s, names, err := c.load(e)
	if err == nil && len(names) > engine.MaxPanes {
		err = wrongCallf("there is room for %d algorithms side by side, not %d: name fewer, or use rislab run", engine.MaxPanes, len(names))
	}
	if err == nil {
		err = c.env.Engine.Admit(engine.New(s, names...))
	}
	state := engine.New(s, names...)
	state.Active = c.ownPane(state, e)
	if err != nil {
		return state, "", err
	}
	return state, s.ReadingAndDoubts(), nil
}

var themes = []string{"auto", "dark", "light", "projector"}

func (c *console) addScreenFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&c.theme, "theme", "auto", "dark or light, and/or projector")
	c.complete(cmd, "theme", themes)
	cmd.Flags().BoolVar(&c.noMouse, "no-mouse", false, "leave the mouse to the terminal, for selecting text")
}

// show opens the workbench.
func (c *console) show(ctx context.Context, o workbench.Options) error {
	if o.Lesson != nil && (o.Page < 0 || o.Page >= len(o.Lesson.Pages)) {
		return wrongCallf("%s has pages 1 to %d", o.Lesson.Name, len(o.Lesson.Pages))
	}
	if !c.hasScreen && c.env.Files == nil {
		return wrongCallf("the workbench needs a terminal: add -t, as in `%s ...`; without one, use `run`", c.env.Invocation)
	}
	if !c.hasScreen {
		return wrongCallf("the workbench needs a terminal; without one, use `rislab run`, which prints a table or JSON")
	}
	o.Env, o.Terminal, o.Lessons = c.env, c.terminal, c.allLessons()
	o.Device, o.Terminal.Glyphs, o.NoMouse = c.device, c.device.Glyphs, c.noMouse
	for word := range strings.SplitSeq(c.theme, ",") {
		switch word {
		case "auto":
		case "dark", "light":
			o.Terminal.Light, o.FixedBackground, o.Device.UnknownBackground = word == "light", true, false
		case "projector":
			o.Terminal.Contrast = true
		default:
			return wrongCallf("unknown theme %.40q: choose from %s", word, strings.Join(themes, ", "))
		}
	}
	return c.open(ctx, o)
}

func openLocally(ctx context.Context, in io.Reader, o workbench.Options) error {
	// Even under nohup, the workbench is of no use without its terminal.
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGHUP)
	defer stop()
	o.Cores, o.Output = spareThreads(), os.Stdout
	defer allowSuspending(ctx, &o)()
	return workbench.New(ctx, o).Run(tea.WithInput(decoded(in, o.Terminal.Charset)), tea.WithoutSignalHandler())
}

// spareThreads lets the runtime use more threads than there are cores, and
// returns the number of cores. A goroutine that waits for input in a system call
// holds one of them, and without spares a key then waits up to 20 ms for its turn.
func spareThreads() (cores int) {
	cores = runtime.GOMAXPROCS(0)
	runtime.GOMAXPROCS(cores + 2)
	return cores
}
