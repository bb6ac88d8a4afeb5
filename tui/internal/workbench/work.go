package workbench

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"rislab/algos"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/command"
	"rislab/tui/internal/desk"
	"rislab/tui/internal/screen"
)

const (
	// firstLook is the time that a new run gets to go on before it is shown.
	// A small one finishes in it, and its curves appear whole.
	firstLook = 25 * time.Millisecond
	// lookAhead is the time between two frames while the runs go on behind the screen.
	lookAhead = 150 * time.Millisecond
	// While a key is held, every run would go stale before it is shown. So after a
	// few have, the next gets this long to finish all the same.
	reprieve = 400 * time.Millisecond
	// patience is how long a job runs before the screen says so.
	patience = 150 * time.Millisecond
	// After that, it says this often how far the job has got.
	reportEvery = 500 * time.Millisecond
)

// work is the engine's one job at a time, and the commands that wait for it.
type work struct {
	job    *job
	queue  []order
	warmed *desk.Frame // the frame whose past has been replayed
	broken *desk.State // a state whose frame failed, not to be tried again
	wasted int         // frames begun since the last one that was shown
	slow   bool        // whether the user has been waiting for a while
}

// order is something that changes the state and may take computing.
type order struct {
	instant bool
	saves   bool // whether it writes a file, and so must not be dropped
	page    bool // whether it sets up a lesson's page
	run     func(context.Context, command.Env, desk.State) (command.Result, error)
}

type job struct {
	state     desk.State
	ordered   bool // whether it carries out an order, and does not compute a frame
	page      bool
	saves     bool
	safeUntil time.Time // before this it is not cancelled for being stale
	idle      bool      // whether nobody is waiting for it
	report    string    // how far it has got, once it has taken long
	ctx       context.Context
	cancel    context.CancelFunc
}

// finished is a job's outcome.
type finished struct {
	*job
	frame  *desk.Frame
	result command.Result
	err    error
}

// overdue says that a job has used up the user's patience.
type overdue *job

// reportDue says that it is time to tell how far a job has got.
type reportDue *job

// report tells how far the job has got, and goes on doing so until it ends.
func (m *Model) report(j *job) {
	if j != m.work.job {
		return
	}
	j.report = strings.TrimSpace("Computing. " + m.env.Engine.Progress())
	if m.frame != nil && !m.frame.For.SameRuns(m.state) {
		j.report += " Until it is done, the maps and curves are the old ones."
	}
	m.later(reportEvery, reportDue(j))
}

// do runs a command for a key or a click, and shows which.
func (m *Model) do(line string) {
	m.showEcho(line)
	m.submit(line)
}

// submit runs a command: at once if it takes no computing, and else in its turn.
// A command that moves or changes the runs keeps its place behind those that wait.
func (m *Model) submit(line string) {
	if command.Instant(line) && (!m.busy() || command.Independent(line)) {
		m.apply(m.env.Run(m.ctx, m.state, line))
		return
	}
	_, saves := command.Saves(line)
	m.work.queue = append(m.work.queue, order{instant: command.Instant(line), saves: saves, run: func(ctx context.Context, env command.Env, s desk.State) (command.Result, error) {
		return env.Run(ctx, s, line)
	}})
}

// busy reports whether a command is running or waiting.
func (m *Model) busy() bool {
	j := m.work.job
	return len(m.work.queue) > 0 || j != nil && j.ordered && j.ctx.Err() == nil
}

// abandon drops the commands that are running or waiting, unless a save is among them.
func (m *Model) abandon() {
	if m.saving() {
		return
	}
	if m.work.queue, m.course.turning = nil, false; m.busy() {
		m.work.job.cancel()
	}
}

func (m *Model) saving() bool {
	return m.work.job != nil && m.work.job.saves || slices.ContainsFunc(m.work.queue, func(o order) bool { return o.saves })
}

// quit leaves at once, or as soon as a save is done.
func (m *Model) quit() {
	m.abandon()
	m.submit("quit")
}

func (m *Model) apply(result command.Result, err error) {
	if err != nil {
		m.complain(err)
		return
	}
	if focus := result.State.Display.Focus; focus != m.state.Display.Focus {
		m.focusField(focus)
	}
	m.state = result.State
	m.state.Questions = m.course.questions()
	if lines := canvas.Lines(result.Output, canvas.Style{}); len(lines) > m.height/2 && m.height > 0 {
		m.sheet = &screen.Sheet{Title: "Output", Lines: lines}
	} else if result.Output != "" {
		m.notice = screen.Notice{Text: result.Output}
	}
	if result.Quit {
		m.send(tea.Quit)
	}
}

func (m *Model) complain(err error) {
	text := err.Error()
	if mistake, ok := errors.AsType[*command.Error](err); ok && m.echo.text != mistake.Line {
		text = mistake.Line + "\n" + strings.Repeat(" ", mistake.Column-1) + "^ " + text
	} else if ok {
		text = mistake.Err.Error()
	}
	m.notice = screen.Notice{Text: text, Bad: true}
}

// schedule gives the engine its next job, or cancels one that has gone stale.
func (m *Model) schedule() {
	w := &m.work
	for len(w.queue) > 0 && w.queue[0].instant && (w.job == nil || !w.job.ordered) {
		next := w.queue[0]
		w.queue = w.queue[1:]
		if !m.notice.Bad {
			m.notice.Text = "" // it is about the command before
		}
		m.apply(next.run(m.ctx, m.env, m.state))
	}
	env, state, current := m.env, m.state, m.frame.Serves(m.state)
	switch j := w.job; {
	case j != nil:
		// A frame on the way to the wanted step is still progress.
		stale := !j.state.SameRuns(state) && time.Now().After(j.safeUntil)
		if !j.ordered && (len(w.queue) > 0 || j.idle && !current || stale || j.state.Step > state.Step) {
			j.cancel()
		}
	case len(w.queue) > 0:
		next := w.queue[0]
		w.queue = w.queue[1:]
		env.Screen = m.screenshot()
		m.start(job{ordered: true, page: next.page, saves: next.saves}, func(ctx context.Context, out *finished) { out.result, out.err = next.run(ctx, env, state) })
	case w.broken != nil && w.broken.SameRuns(state) && w.broken.Step == state.Step && w.broken.Display == state.Display:
	case !current || !m.frame.Complete:
		ahead := firstLook
		if current {
			ahead = lookAhead
		} else if m.frame == nil || m.frame.For.SameRuns(state) {
			ahead = 0
		}
		next := job{idle: current}
		if w.wasted++; w.wasted > 2 && !current {
			next.safeUntil = time.Now().Add(reprieve)
			m.later(reprieve, overdue(&next))
		}
		m.start(next, func(ctx context.Context, out *finished) { out.frame, out.err = env.Engine.Frame(ctx, state, ahead) })
	case w.warmed != m.frame && !m.player.playing:
		w.warmed = m.frame
		m.start(job{idle: true}, func(ctx context.Context, out *finished) { out.err = env.Engine.Warm(ctx, state) })
	}
	w.slow = w.slow && w.job != nil && !w.job.idle
}

func (m *Model) start(j job, task func(context.Context, *finished)) {
	j.state = m.state
	j.ctx, j.cancel = context.WithCancel(m.ctx)
	if j.idle {
		// A free core lets the terminal, and our own drawing, answer a key at once.
		j.ctx = algos.WithCores(j.ctx, m.cores-1)
	}
	m.work.job = &j
	m.send(func() tea.Msg {
		out := finished{job: &j}
		func() {
			defer catch(&out.err)
			task(j.ctx, &out)
		}()
		return out
	})
	if !j.idle {
		m.send(func() tea.Msg {
			select {
			case <-time.After(patience):
				return overdue(&j)
			case <-j.ctx.Done():
				return nil
			}
		})
	}
}

func (m *Model) finish(out finished) {
	cancelled := out.ctx.Err() != nil
	out.cancel()
	m.work.job = nil
	switch {
	case cancelled && out.frame == nil || m.following() || errors.Is(out.err, context.Canceled):
	case out.ordered:
		// The view may have moved on while the command ran.
		if out.result.State.Display == out.state.Display {
			out.result.State.Display = m.state.Display
		}
		if m.apply(out.result, out.err); out.page {
			m.course.turning, m.course.outdated = false, m.frame
			m.focusField(m.state.Display.Focus)
		}
	case out.err != nil:
		m.work.broken, m.player.playing = &out.state, false
		m.complain(out.err)
	case out.frame != nil:
		m.frame, m.work.wasted, m.course.outdated = out.frame, 0, nil
	}
}

// screenshot returns a function that draws a frame as this window would.
func (m *Model) screenshot() func(*desk.Frame) *canvas.Canvas {
	width, height, theme, content := m.width, m.height, m.theme, m.content()
	content.Status, content.Echo, content.Notice, content.Prompt, content.Sheet = "", "", screen.Notice{}, nil, nil
	return func(f *desk.Frame) *canvas.Canvas {
		content.State, content.Frame = f.For, f
		return screen.Draw(width, height, theme, content)
	}
}
