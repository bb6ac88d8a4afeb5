package workbench

import (
	"flag"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"rislab/scenario"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
)

// driver runs a model as Bubble Tea would, without a terminal.
type driver struct {
	*Model
	t     testing.TB
	inbox chan tea.Msg
}

var trueColour = canvas.Terminal{Profile: colorprofile.TrueColor}

func options(t testing.TB, o Options) Options {
	s, err := scenario.Preset("classroom")
	if err != nil {
		t.Fatal(err)
	}
	o.State, o.Lessons, o.Cores = engine.New(s), lessons.Builtin(), 2
	o.Env.Engine, o.Env.Invocation = new(engine.Engine), "rislab"
	return o
}

func drive(t testing.TB, width, height int, o Options) *driver {
	d := &driver{New(t.Context(), options(t, o)), t, make(chan tea.Msg)}
	d.run(d.Init())
	d.deliver(tea.WindowSizeMsg{Width: width, Height: height})
	return d
}

func (d *driver) run(cmd tea.Cmd) {
	if cmd == nil {
		return
	}
	go func() {
		select {
		case d.inbox <- cmd():
		case <-d.ctx.Done():
		}
	}()
}

func (d *driver) deliver(msg tea.Msg) {
	if batch, ok := msg.(tea.BatchMsg); ok {
		for _, cmd := range batch {
			d.run(cmd)
		}
		return
	}
	_, cmd := d.Update(msg)
	if d.err != nil {
		d.t.Fatal(d.err)
	}
	d.run(cmd)
}

// rest returns the screen once nothing is being computed.
func (d *driver) rest() *canvas.Canvas {
	for d.scheduler.job != nil {
		d.deliver(<-d.inbox)
	}
	d.View()
	return d.drawn
}

func (d *driver) keys(names ...string) {
	for _, name := range names {
		d.deliver(tea.KeyPressMsg{Text: name, Code: []rune(name)[0]})
	}
}

var long = flag.Bool("long", false, "run the slow tests in full")

// seeds returns the number of seeds for this run of the tests.
func seeds(usual, inFull int) int {
	if *long {
		return inFull
	}
	return usual
}

// some returns all the cases under -long, and otherwise the first.
func some[T any](cases []T) []T {
	if *long {
		return cases
	}
	return cases[:1]
}
