package workbench

import "rislab/tui/internal/engine"

// settled returns the last state that was shown in full.
func (m *Model) settled() engine.State {
	if m.frame.Interim {
		return m.beforeInterim
	}
	return m.frame.For
}

// canUndo reports whether the viewer is waiting for changed runs, which have yet to be shown in full.
// The old ones of a lesson belong to another page, to which there is no going back by halves.
func (m *Model) canUndo() bool {
	return m.scheduler.slow && m.frame != nil && !m.settled().SameRuns(m.state) &&
		!m.reader.turning && m.reader.outdated == nil && !m.member.isFollowing()
}

// offersUndo reports whether the screen says that Esc undoes a change.
func (m *Model) offersUndo() bool {
	return m.canUndo() && m.scheduler.job != nil && m.scheduler.job.report != ""
}

// escape gives up the commands that are running, and the change that is being computed.
func (m *Model) escape() {
	undo := m.canUndo()
	if m.abandon(); !undo || m.scheduler.busy() { // a save goes on, and must find the runs that it was asked to save
		return
	}
	shown := m.settled()
	m.state.Scenario, m.state.Panes, m.state.Active, m.state.Step = shown.Scenario, shown.Panes, shown.Active, shown.Step
	m.state.Display.Cursor = m.state.Display.Cursor.Within(shown.Scenario.Dims())
	m.player.playing, m.notice.Text = false, "The change is undone."
	if j := m.scheduler.job; j != nil {
		j.cancel()
		j.report = ""
	}
}

// leaveForm stops editing. Once the screen has said that Esc undoes a change, it does that instead.
func (m *Model) leaveForm() {
	if m.offersUndo() {
		m.escape()
	} else {
		m.setEditing(false)
	}
}
