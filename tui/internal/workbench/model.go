// Package workbench is the Bubble Tea program: it turns keys and clicks into
// commands, and keeps the computing off the path of both.
package workbench

import (
	"context"
	"fmt"
	"io"
	"slices"

	tea "charm.land/bubbletea/v2"
	uv "github.com/charmbracelet/ultraviolet"

	"rislab/algos"
	"rislab/algos/crash"
	"rislab/scenario"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/class"
	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// Options say how a workbench starts.
type Options struct {
	State    engine.State
	Env      command.Env
	Terminal canvas.Terminal
	Device   canvas.Device
	// Output is the terminal, for the questions that must precede the first frame. With nil, none are asked.
	Output  io.Writer
	NoMouse bool // leave the mouse to the terminal
	// Suspend stops the process until its shell continues it. It is nil where there is no such shell.
	Suspend func()
	Cores   int // for computing
	// Lessons are those on offer, and Lesson the one to open, if any, at Page (from 0).
	Lessons []*lessons.Lesson
	Lesson  *lessons.Lesson
	Page    int
	Menu    bool // start with the list of lessons
	// FixedBackground keeps Terminal.Light, whatever the terminal reports.
	FixedBackground bool
	// Class, if not nil, is joined in the Role. Active is called when following it shows something new.
	Class    *Class
	Role     Role
	Active   func()
	Identity class.Identity
	// Events gives a local process's signals, or the input and the sizes of a remote window. Largest caps those.
	Events  <-chan tea.Msg
	Largest tea.WindowSizeMsg
	Notice  string // shown until the first key
	// Question, if not nil, is asked first. Answer opens the chosen source, and says how it was read.
	Question *scenario.Question
	Answer   func(scenario.Source) (engine.State, string, error)
}

// Model is one viewer's workbench.
type Model struct {
	*outbox
	env       command.Env
	state     engine.State
	frame     *engine.Frame
	scheduler scheduler

	width, height int
	theme         *canvas.Theme
	tty           tty
	drawn         *canvas.Canvas // the latest screen, which knows what a click means

	modes        stack
	reader       lessonReader
	player       player
	form         form
	history      []string      // the commands typed
	dataQuestion *dataQuestion // until a data file is open, or nil

	beforeInterim engine.State // what was shown before the interim frames, and what Esc goes back to
	notice        screen.Notice

	dataWatch dataWatch

	trialSeed [2]string // of the trial last opened, and of its sweep
	sweepJob  *sweepJob
	sweep     *screen.Sweep

	classroom
	events  <-chan tea.Msg
	largest tea.WindowSizeMsg

	err error
}

// New returns a workbench whose computing ends with the context.
func New(ctx context.Context, o Options) *Model {
	out := &outbox{ctx: algos.WithCores(ctx, o.Cores)}
	o.Env.Engine.Background = out.ctx
	m := &Model{
		outbox: out, scheduler: scheduler{outbox: out, cores: o.Cores}, env: o.Env, state: o.State, theme: canvas.NewTheme(o.Terminal),
		modes: stack{workbenchMode{}}, player: player{speed: defaultSpeed}, notice: screen.Notice{Text: o.Notice},
		reader: lessonReader{all: o.Lessons, offered: len(o.Lessons)}, events: o.Events, largest: o.Largest,
		tty: tty{Device: o.Device, outbox: out, fixedBackground: o.FixedBackground, output: o.Output, mouseFree: o.NoMouse, suspend: o.Suspend},
	}
	if o.Lesson != nil {
		if !slices.Contains(m.reader.listed(), o.Lesson) {
			m.reader.all = append(slices.Clip(o.Lessons), o.Lesson)
		}
		m.startAt(lessons.Place{Lesson: o.Lesson, Page: o.Page})
	}
	if o.Class != nil {
		m.joinClass(o)
	}
	if o.Question != nil {
		m.dataQuestion = &dataQuestion{answer: o.Answer}
		m.ask(o.Question)
	}
	if o.Menu {
		m.listLessons()
	}
	return m
}

// Run runs the workbench until the user quits.
func (m *Model) Run(options ...tea.ProgramOption) error {
	ctx, cancel := context.WithCancel(m.ctx)
	defer cancel()
	m.ctx = ctx
	if m.member != nil {
		defer m.member.leave()
	}
	// At 120 frames a second a key waits at most 8 ms for its frame.
	program := tea.NewProgram(m, append([]tea.ProgramOption{tea.WithFPS(120), tea.WithColorProfile(m.theme.Profile)}, options...)...)
	go func() {
		for {
			select {
			case event := <-m.events:
				if size, ok := event.(uv.WindowSizeEvent); ok {
					event = tea.WindowSizeMsg(size) // a terminal can report its size in its input, too
				}
				if size, ok := event.(tea.WindowSizeMsg); ok && (size.Width > m.largest.Width || size.Height > m.largest.Height) {
					program.Send(screen.Notice{Text: fmt.Sprintf("This server draws at most %dx%d cells (--max-window).", m.largest.Width, m.largest.Height)})
					event = tea.WindowSizeMsg{Width: min(size.Width, m.largest.Width), Height: min(size.Height, m.largest.Height)}
				}
				program.Send(event)
			case <-ctx.Done():
				program.Send(tea.QuitMsg{}) // Program.Quit does nothing if the program has yet to start
				return
			}
		}
	}()
	if _, err := program.Run(); err != nil {
		return err
	}
	return m.err
}

// Init implements tea.Model.
func (m *Model) Init() tea.Cmd {
	m.tty.ask(m.theme.Terminal)
	if m.member != nil {
		m.send(m.member.await(m.ctx))
	}
	return m.startWork()
}

// Update implements tea.Model.
func (m *Model) Update(msg tea.Msg) (_ tea.Model, cmd tea.Cmd) {
	func() {
		defer catch(&m.err)
		m.handle(msg)
		m.leaveIfUnanswered()
		cmd = m.startWork()
	}()
	if m.err != nil {
		return m, tea.Quit
	}
	return m, cmd
}

// catch turns a panic into an error, so that the terminal is restored and the user is told.
func catch(err *error) {
	if cause := recover(); cause != nil {
		*err = crash.Report(cause)
	}
}

func (m *Model) handle(msg tea.Msg) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		m.width, m.height, m.env.Width = msg.Width, msg.Height, screen.TextWidth(msg.Width)
	case tea.BackgroundColorMsg, tea.CursorPositionMsg, uv.SecondaryDeviceAttributesEvent:
		m.theme = canvas.NewTheme(m.tty.learn(msg, m.theme.Terminal))
	case tea.KeyPressMsg:
		msg = fromKeypad(msg)
		m.press(msg.String(), msg)
		// Once the user has chosen colours with I, the background counts as known.
		m.tty.UnknownBackground = m.tty.UnknownBackground && !m.theme.Light
	case SuspendMsg:
		m.suspend()
	case tea.PasteMsg:
		m.paste(msg)
	case tea.MouseMsg:
		m.mouse(msg)
	case screen.Notice:
		m.notice = msg
	case sweepProgress:
		m.receive(msg)
	case reminderOver:
		if m.reminder == string(msg) {
			m.reminder = ""
		}
	case dataLook:
		m.takeLook(msg)
	case classChanged:
		m.readClass()
		m.send(m.member.await(m.ctx))
	case jobResult:
		m.takeResult(msg)
	case jobSlow:
		m.scheduler.noteSlow(msg)
	case reportDue:
		m.scheduler.report(msg, m.wanted())
	case tick:
		m.player.due = m.player.due || msg == m.player.tick
	case beatOver:
		msg.waiting = false
	}
}

// startWork starts whatever the new state calls for.
func (m *Model) startWork() tea.Cmd {
	if !m.member.isFollowing() {
		if m.frame != nil {
			m.state.Cycles = m.frame.For.Cycles
		}
		m.watchData()
		m.followFrame()
		m.play()
		m.guide()
		m.schedule()
		m.present()
		m.reportSolved()
	}
	return m.flush()
}
