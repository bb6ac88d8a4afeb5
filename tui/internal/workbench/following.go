package workbench

import (
	"time"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// resumedNotice is not shown to followers.
var resumedNotice = screen.Notice{Text: "The class had gone on to here. L lists the lessons."}

// classroom is the model's part in a class. It is all zero outside one.
type classroom struct {
	member     *member
	cover      cover
	shownVotes tally  // a follower's copy of the presenter's
	reminder   string // hides the presenter's messages for a while

	ownWork       *ownWork
	brokeAwayFrom engine.State
	reported      pageID // the challenge that the class last heard to be solved
}

// ownWork is what a student had on the screen when they last went back to following.
type ownWork struct {
	state engine.State
	place lessons.Place
	setUp engine.State
}

func (m *Model) joinClass(o Options) {
	named := m.reader.Lesson
	var resumed *presentation
	m.member, resumed = o.Class.join(o.Role, o.Identity, named, o.Active)
	if choice := m.member.theme; choice != nil {
		term := m.theme.Terminal
		if term.Contrast = choice.contrast; choice.choseBackground {
			term.Light, m.tty.fixedBackground, m.tty.UnknownBackground = choice.light, true, false
		}
		m.theme = canvas.NewTheme(term)
	}
	if s := m.member.student; s != nil && s.code != "" {
		m.remind("If you are cut off, this line brings back your vote:\n" + m.Link())
	}
	if resumed == nil {
		return
	}
	m.abandon()
	if m.showPresentation(resumed); m.reader.Lesson != named && named != nil {
		m.notice = resumedNotice
	}
}

// reminderOver says that a reminder has been shown for long enough.
type reminderOver string

func (m *Model) remind(text string) {
	m.reminder = text
	m.later(20*time.Second, reminderOver(text))
}

func (m *Model) showPresentation(p *presentation) {
	if p.place != m.reader.Place {
		m.reader.scroll, m.reader.chosen = 0, 0
	}
	m.reader.outdated, m.reader.setUp, m.cover, m.shownVotes = nil, p.setUp, p.cover, p.votes
	m.state, m.frame, m.reader.Place, m.form, m.notice, m.sweep = p.state, p.frame, p.place, p.form, p.notice, p.sweep
}

func (m *Model) readClass() {
	n := m.member.refresh()
	switch {
	case n.replaced:
		m.overlay, m.cover = nil, noCover
		m.notice = screen.Notice{Text: "A newer connection has taken over the class. Press j to follow it, or connect again to lead."}
	case n.calledBack:
		m.overlay = nil
		m.follow(true)
		m.remind("The presenter has called everybody back. O returns to your own work.")
	case n.shown != nil:
		m.showPresentation(n.shown)
	case m.choosing() && m.menu.title == studentsTitle:
		m.listStudents(m.menu.choice)
	}
}

// present gives the class the screen, if this viewer leads it.
func (m *Model) present() {
	if m.member == nil || !m.member.presenting || m.frame == nil || !m.reader.ready(m.frame, m.state) {
		return
	}
	p := &presentation{state: m.state, setUp: m.reader.setUp, frame: m.frame, place: m.reader.Place, form: m.form, notice: m.notice, sweep: m.sweep}
	if m.cover == votesCover {
		p.cover, p.votes = votesCover, m.member.tally
	}
	if p.form.typing = nil; p.notice == resumedNotice {
		p.notice = screen.Notice{}
	}
	m.member.publish(p)
}

func (m *Model) follow(on bool) {
	m.abandon()
	m.closeSweep()
	m.closePrompt()
	if on && !m.reader.turning {
		m.ownWork = &ownWork{m.state, m.reader.Place, m.reader.setUp}
	}
	m.player.playing, m.reader.turning, m.cover = false, false, noCover
	m.brokeAwayFrom = m.state
	m.member.setFollowing(on)
	m.readClass()
}

// resumeOwnWork breaks away, to where the student was when they last went back to following.
func (m *Model) resumeOwnWork() {
	work := m.ownWork
	if work == nil {
		m.notice.Text = "You have no work of your own yet. o breaks away from here."
		return
	}
	m.follow(false)
	m.state, m.reader.Place, m.reader.setUp, m.reader.outdated = work.state, work.place, work.setUp, m.frame
}

// reportSolved tells the class when a student on their own has met a page's goal.
func (m *Model) reportSolved() {
	if s := m.member; s != nil && s.student != nil && m.reported != idOf(m.reader.Place) && m.reader.solved(m.frame, m.state) && m.frame.Serves(m.state) {
		// The presenter's own solution, which a student has only broken away from, is not theirs.
		if !m.state.SameRuns(m.brokeAwayFrom) || m.state.Step != m.brokeAwayFrom.Step {
			m.reported = idOf(m.reader.Place)
			s.noteSolved(m.reader.Place, m.reader.changes(m.state))
		}
	}
}

func (m *Model) offerSolution() {
	if !m.inPoll() || !m.reader.solved(m.frame, m.state) || !m.frame.Serves(m.state) {
		m.notice.Text = "Solve the challenge that the class is at, and then K offers your solution."
		return
	}
	m.member.offerSolution(m.reader.Place, m.state)
	m.notice.Text = "The presenter can now show your solution, with your name, to everybody."
}

func classKeys() []KeyGroup {
	following := func(m *Model) bool { return m.member.isFollowing() && m.overlay == nil }
	return []KeyGroup{
		{Title: "At a question", always: true, active: (*Model).asking, Keys: []Key{answerKey()}},
		{Title: "While following a class", exclusive: true, active: following, Keys: []Key{
			{keys("o"), "break away, to experiment on your own", "on your own", func(m *Model, _ int) { m.follow(false) }},
			{keys("O"), "return to the work that you last did on your own", "", func(m *Model, _ int) { m.resumeOwnWork() }},
			{keys("m"), "scroll a page that is too long for the window", "", func(m *Model, _ int) { m.reader.scroll++ }},
			themeKey(), helpKey(), quitKey(),
		}},
		{Title: "On your own in a class", active: func(m *Model) bool { return m.member != nil && !m.member.presenting && !m.keysCaptured() }, Keys: []Key{
			{keys("j"), "rejoin the presenter", "rejoin", func(m *Model, _ int) { m.follow(true) }},
			{keys("K"), "offer your solution of the challenge to the class", "", func(m *Model, _ int) { m.offerSolution() }},
		}},
		presenterKeys(),
	}
}
