package workbench

import (
	"context"
	"errors"
	"strings"

	tea "charm.land/bubbletea/v2"

	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/export"
	"rislab/tui/internal/screen"
)

// submit runs a command: at once if it takes no computing, and else in its turn.
// A command that moves or changes the runs keeps its place behind those that wait.
func (m *Model) submit(line string) {
	if command.Instant(line) && (!m.scheduler.busy() || command.Independent(line)) {
		m.apply(m.env.Run(m.ctx, m.state, line))
		return
	}
	_, saves := command.Saves(line)
	m.scheduler.enqueue(queuedCommand{instant: command.Instant(line), saves: saves, animates: command.Animates(line), run: func(ctx context.Context, env command.Env, s engine.State) (command.Result, error) {
		return env.Run(ctx, s, line)
	}})
}

// quit leaves at once, or as soon as a save is done.
func (m *Model) quit() {
	m.abandon()
	m.submit("quit")
}

func (m *Model) apply(result command.Result, err error) {
	if m.takeAnswer(err) {
		return
	}
	if err != nil {
		m.showError(err)
		return
	}
	if focus := result.State.Display.Focus; focus != m.state.Display.Focus {
		m.editField(focus)
	}
	m.state = result.State
	m.state.Questions = m.reader.questions()
	if strings.Count(result.Output, "\n") >= m.height/2 && m.height > 0 {
		m.readOutput(result.Output)
	} else if result.Output != "" {
		m.notice = screen.Notice{Text: result.Output}
	}
	if result.Quit {
		m.send(tea.Quit)
	}
}

func (m *Model) showError(err error) {
	text := err.Error()
	if mistake, ok := errors.AsType[*command.Error](err); ok && m.wasTyped(mistake.Line) {
		text = mistake.Line + "\n" + strings.Repeat(" ", mistake.Column-1) + "^ " + mistake.Err.Error()
	} else if ok {
		text = mistake.Err.Error()
	}
	m.notice = screen.Notice{Text: text, Bad: true}
}

// wasTyped reports whether a command came from the command line, and not from a key.
func (m *Model) wasTyped(line string) bool {
	return len(m.history) > 0 && narrow(m.history[len(m.history)-1]) == narrow(line)
}

// abandon gives up the commands that are running or waiting, a lesson's setup among them.
func (m *Model) abandon() {
	if m.scheduler.abandon() {
		m.reader.turning = false
	}
}

func (m *Model) wanted() wanted {
	return wanted{env: m.env, state: m.state, frame: m.frame, playing: m.player.playing, exact: m.reader.Lesson != nil}
}

// schedule runs the waiting commands that need no computing, and leaves the rest to the scheduler.
func (m *Model) schedule() {
	for next, ok := m.scheduler.takeInstant(); ok; next, ok = m.scheduler.takeInstant() {
		if !m.notice.Bad {
			m.notice.Text = "" // it is about the command before
		}
		m.apply(next.run(m.ctx, m.env, m.state))
	}
	w := m.wanted()
	if m.scheduler.busy() {
		w.env.Screen = m.screenshot(m.width, m.height)
		w.env.CastScreen = m.screenshot(min(m.width, export.CastColumns), min(m.height, export.CastRows))
	}
	m.scheduler.schedule(w)
}

// takeResult takes in what a job has computed.
func (m *Model) takeResult(out jobResult) {
	switch {
	case !m.scheduler.finish(out) || m.member.isFollowing():
	case out.isCommand:
		// The display may have changed while the command ran.
		if out.result.State.Display == out.state.Display {
			out.result.State.Display = m.state.Display
		}
		if m.apply(out.result, out.err); out.page {
			m.reader.turning, m.reader.outdated, m.reader.setUp = false, m.frame, m.state
			m.editField(m.state.Display.Focus)
			if out.err == nil {
				m.origin = origin{}
			}
		}
	case out.err != nil:
		m.player.playing = false
		m.showError(out.err)
	case out.frame != nil:
		before := m.frame
		if out.frame.Interim && before != nil && !before.Interim {
			m.beforeInterim = before.For
		}
		m.frame, m.reader.outdated = out.frame, nil
		m.tellFailures(before)
	}
}
