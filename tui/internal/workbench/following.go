package workbench

import "rislab/tui/internal/screen"

// resumedNotice is not shown to followers.
var resumedNotice = screen.Notice{Text: "The class had gone on to here. L lists the lessons."}

func (m *Model) joinClass(c *Class, role Role, active func()) {
	named := m.reader.Lesson
	var resumed *presentation
	if m.member, resumed = c.join(role, named, active); resumed == nil {
		return
	}
	m.abandon()
	if m.showPresentation(resumed); m.reader.Lesson != named && named != nil {
		m.notice = resumedNotice
	}
}

func (m *Model) showPresentation(p *presentation) {
	if p.place != m.reader.Place {
		m.reader.scroll = 0
	}
	m.reader.outdated = nil
	m.state, m.frame, m.reader.Place, m.form, m.notice, m.sweep = p.state, p.frame, p.place, p.form, p.notice, p.sweep
}

func (m *Model) readClass() {
	shown, replaced := m.member.refresh()
	if replaced {
		m.notice = screen.Notice{Text: "A newer connection has taken over the class. Press j to follow it, or connect again to lead."}
	}
	if shown != nil {
		m.showPresentation(shown)
	}
}

// present gives the class the screen, if this viewer leads it.
func (m *Model) present() {
	if m.member == nil || !m.member.presenting || m.frame == nil || !m.reader.ready(m.frame, m.state) {
		return
	}
	p := &presentation{m.state, m.frame, m.reader.Place, m.form, m.notice, m.sweep}
	if p.form.typing = nil; p.notice == resumedNotice {
		p.notice = screen.Notice{}
	}
	m.member.publish(p)
}

func (m *Model) follow(on bool) {
	m.abandon()
	m.closeSweep()
	m.player.playing, m.reader.turning = false, false
	m.member.setFollowing(on)
	m.readClass()
}

func classKeys() []KeyGroup {
	return []KeyGroup{
		{Title: "While following a class", exclusive: true, active: func(m *Model) bool { return m.member.isFollowing() && m.overlay == nil }, Keys: []Key{
			{keys("o"), "break away, to experiment on your own", "on your own", func(m *Model, _ int) { m.follow(false) }},
			{keys("m"), "scroll a page that is too long for the window", "", func(m *Model, _ int) { m.reader.scroll++ }},
			themeKey(), helpKey(), quitKey(),
		}},
		{Title: "On your own in a class", active: func(m *Model) bool { return m.member != nil && !m.member.presenting && !m.keysCaptured() }, Keys: []Key{
			{keys("j"), "rejoin the presenter", "rejoin", func(m *Model, _ int) { m.follow(true) }},
		}},
	}
}
