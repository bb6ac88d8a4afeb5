package workbench

import (
	"time"

	tea "charm.land/bubbletea/v2"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// classroom is the model's part in a class. It is all zero outside one.
type classroom struct {
	member   *member
	reminder string // hides the presenter's messages for a while

	ownWork    *ownWork
	origin     origin
	reported   pageID        // the challenge that the class last heard to be solved
	shownOffer *engine.State // the solution that the presenter last put on all screens
}

// ownWork is what a student had on the screen when they last went back to following.
type ownWork struct {
	state  engine.State
	place  lessons.Place
	setUp  engine.State
	origin origin
}

func (m *Model) joinClass(o Options) {
	m.member = o.Class.join(o.Role, o.Identity, o.Active)
	if m.member.presenting {
		m.lead(o.Role == ReturningPresenter)
		return
	}
	m.modes.push(new(following))
	if choice := m.member.student.Theme; choice != nil {
		term := m.theme.Terminal
		if term.Contrast = choice.Contrast; choice.ChoseBackground {
			term.Light, m.tty.fixedBackground, m.tty.UnknownBackground = choice.Light, true, false
		}
		m.theme = canvas.NewTheme(term)
	}
	if m.member.code() != "" {
		m.remind("If you are cut off, this line brings back your vote:\n" + m.Link())
	}
}

// reminderOver says that a reminder has been shown for long enough.
type reminderOver string

func (m *Model) remind(text string) {
	m.reminder = text
	m.later(20*time.Second, reminderOver(text))
}

// following shows what the presenter shows, and keeps the workbench's keys from it.
type following struct{ shown *presentation }

func (*following) level() level           { return classLevel }
func (*following) keys(*Model) []KeyGroup { return []KeyGroup{followerKeys()} }

func (f *following) show(m *Model, content *screen.Content) {
	if f.shown == nil {
		return
	}
	if content.Form, content.Sweep = f.shown.form, f.shown.sweep; f.shown.showsVotes {
		content.Votes = votesOf(m.reader.Place, f.shown.votes, m.chosen())
	}
}

func (*following) unbound(m *Model, _ string, _ tea.Msg) {
	m.notice.Text = "You are following the presenter. Press o to try things on your own."
}

// apart is a member of the class who has broken away.
type apart struct{}

func (apart) level() level                 { return classLevel }
func (apart) keys(*Model) []KeyGroup       { return []KeyGroup{apartKeys()} }
func (apart) show(*Model, *screen.Content) {}

// adopt makes the presenter's runs and page the viewer's.
func (m *Model) adopt(p *presentation) {
	if p.place != m.reader.Place {
		m.reader.scroll, m.reader.chosen = 0, 0
		m.setPlace(p.place)
	}
	m.state, m.frame, m.notice, m.reader.outdated, m.reader.setUp = p.state, p.frame, p.notice, nil, p.setUp
}

// takeForm goes on editing where the presenter was.
func (m *Model) takeForm(p *presentation) {
	m.form = form{selected: p.form.Selected}
	m.setEditing(p.form.Editing)
}

func (m *Model) readClass() {
	n := m.member.refresh()
	if n.trouble {
		m.remind(troubleText(m.member.trouble))
	}
	switch l, choosing := m.modes.at(overlayLevel).(*list); {
	case n.replaced:
		m.modes.pop(overlayLevel, coverLevel)
		m.modes.push(apart{})
		m.notice = screen.Notice{Text: "A newer connection has taken over the class. Press j to follow it, or connect again to lead."}
	case n.calledBack:
		m.closeOverlay()
		m.follow(true)
		m.remind("The presenter has called everybody back. O returns to your own work.")
	case n.shown != nil:
		m.adopt(n.shown)
		m.modes.push(&following{n.shown})
	case choosing && l.Title == studentsTitle:
		m.listStudents(l.Chosen)
	}
}

// present gives the class the screen, if this viewer leads it.
func (m *Model) present() {
	if m.member == nil || !m.member.presenting || m.frame == nil || !m.reader.ready(m.frame, m.state) {
		return
	}
	p := &presentation{state: m.state, setUp: m.reader.setUp, frame: m.frame, place: m.reader.Place, notice: m.notice, sweep: m.sweep}
	if m.modes.has(formLevel) {
		p.form = screen.Form{Editing: true, Selected: m.form.selected, Top: m.form.top}
	}
	if m.modes.at(coverLevel) == votesCover {
		p.showsVotes, p.votes = true, m.member.tally
	}
	p.showsOffer = m.shownOffer != nil && m.state.SameRuns(*m.shownOffer) && !m.state.SameRuns(m.reader.setUp)
	if p.notice == resumedNotice {
		p.notice = screen.Notice{}
	}
	m.member.publish(p)
}

func (m *Model) follow(on bool) {
	m.abandon()
	m.closeSweep()
	m.modes.pop(formLevel, coverLevel, promptLevel, tourLevel)
	if f, wasFollowing := m.modes.at(classLevel).(*following); wasFollowing && f.shown != nil {
		m.takeForm(f.shown)
		m.origin = m.originIn(f.shown)
	}
	if m.modes.push(apart{}); on {
		m.modes.push(new(following))
	}
	if on && !m.reader.turning {
		m.ownWork = &ownWork{m.state, m.reader.Place, m.reader.setUp, m.origin}
	}
	m.player.playing, m.reader.turning = false, false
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
	m.setPlace(work.place)
	m.state, m.reader.setUp, m.reader.outdated, m.origin = work.state, work.setUp, m.frame, work.origin
}

func followerKeys() KeyGroup {
	return KeyGroup{"While following a class", []Key{
		does("o", "break away, to experiment on your own", func(m *Model) { m.follow(false) }).offered(always, "on your own"),
		does("O", "return to your work, as you last had it on your own", (*Model).resumeOwnWork).offered(inHelp, ""),
		scrollKey(), themeKey().offered(inHelp, ""), helpKey().offered(ifRoom, "help"), quitKey(),
	}}
}

func apartKeys() KeyGroup {
	return KeyGroup{"On your own in a class", []Key{
		does("j", "rejoin the presenter", func(m *Model) { m.follow(true) }).offered(always, "rejoin"),
		does("K", "offer your solution: the class can then see how you met the challenge", (*Model).offerSolution).offered(inHelp, ""),
	}}
}
