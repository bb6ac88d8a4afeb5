package workbench

import "slices"

// cancelAnimations gives up the animations that are being saved or wait to be. Only esc
// does: like any save they outlast a page turn or q, which would lose the file unnoticed.
func (m *Model) cancelAnimations() {
	s, waiting := &m.scheduler, len(m.scheduler.queue)
	s.queue = slices.DeleteFunc(s.queue, func(c queuedCommand) bool { return c.animates })
	running := s.job != nil && s.job.animates
	if running {
		s.job.saves = false
		s.job.cancel()
	}
	if running || len(s.queue) < waiting {
		m.notice.Text = "The animation was given up."
	}
}
