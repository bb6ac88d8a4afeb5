package workbench

import "rislab/tui/internal/engine"

// origin is what a student's work on a page began from. It is zero for the page's own setup.
type origin struct {
	shown    *engine.State // what the class had on its screens
	borrowed bool          // whether that was a solution, so that nothing made from it is the student's
}

const borrowedReceipt = "Not yours; R lets you try it."

// originIn returns the origin of one who breaks away from the presentation on their screen.
func (m *Model) originIn(p *presentation) origin {
	return origin{shown: &p.state, borrowed: p.showsOffer || m.reader.solved(m.frame, m.state)}
}

// meetsGoal reports whether the viewer's state is known to solve the page's challenge.
func (m *Model) meetsGoal() bool { return m.reader.solved(m.frame, m.state) && m.frame.Serves(m.state) }

// reportSolved tells the class when a student on their own has met a page's goal.
func (m *Model) reportSolved() {
	if !m.member.isStudent() || !m.meetsGoal() {
		return
	}
	// The presenter's runs may have met the goal all along, in a frame that had yet to be computed or at a later step.
	if shown := m.origin.shown; shown != nil && m.state.SameRuns(*shown) && (m.state.Step == shown.Step || !shown.SameRuns(m.reader.setUp)) {
		m.origin.borrowed = true
	}
	if !m.origin.borrowed && m.reported != idOf(m.reader.Place) {
		m.reported = idOf(m.reader.Place)
		m.member.noteSolved(m.reader.Place, m.reader.changes(m.state))
	}
}

func (m *Model) offerSolution() {
	switch {
	case !m.inPoll() || !m.meetsGoal():
		m.notice.Text = "Solve the challenge that the class is at, and then K offers your solution."
	case m.origin.borrowed:
		m.notice.Text = "This began as a solution that the class was shown. R restores the page, so that you can find your own."
	default:
		m.member.offerSolution(m.reader.Place, m.state)
		m.notice.Text = "The presenter can now show your solution, with your name, to everybody."
	}
}
