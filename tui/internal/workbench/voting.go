package workbench

import (
	"slices"

	"rislab/tui/internal/class"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// question takes the digits while a page offers choices.
type question struct{}

func (question) level() level                 { return questionLevel }
func (question) show(*Model, *screen.Content) {}

func (question) keys(m *Model) []KeyGroup {
	if m.member.isPresenting() {
		return nil
	}
	group := questionKeys()
	group.Keys[0].Keys = group.Keys[0].Keys[:len(m.reader.Current().Choices)]
	return []KeyGroup{group}
}

func questionKeys() KeyGroup {
	return KeyGroup{"At a question", []Key{bind("1 2 3 4 5 6 7 8 9", "choose that answer; in a class, vote for it", (*Model).answer).offered(always, "answer")}}
}

// inPoll reports whether the viewer is a student on the page where the class is.
func (m *Model) inPoll() bool {
	return m.member.isStudent() && m.reader.Lesson != nil && idOf(m.member.place) == idOf(m.reader.Place)
}

// answer takes a choice, counted from 0: as a vote in a class, and else by showing whether it is right.
func (m *Model) answer(choice int) {
	switch {
	case m.inPoll() && (m.member.following || !m.member.revealed):
		if refusal := m.member.vote(m.reader.Place, choice+1); refusal != "" {
			m.remind(string(refusal))
		}
	case m.turnTo(lessons.Place{Lesson: m.reader.Lesson, Page: m.reader.Page, Answered: true}):
		m.reader.chosen = choice + 1
	}
}

// chosen returns the viewer's own choice on the page, from 1, or 0.
func (m *Model) chosen() int {
	if m.inPoll() && m.reader.chosen == 0 {
		return m.member.chosen
	}
	return m.reader.chosen
}

// votesOf returns the histogram of a page's votes.
func votesOf(place lessons.Place, t class.Tally, chosen int) *screen.Votes {
	choices := place.Current().Choices
	v := &screen.Votes{Question: place.Asks(), Counts: t.Counts[:len(choices)], Chosen: chosen}
	for _, c := range choices {
		v.Choices = append(v.Choices, c.Text)
	}
	if t.Earlier != (class.Counts{}) {
		v.Earlier = t.Earlier[:len(choices)]
	}
	if place.Answered {
		v.Right = 1 + slices.IndexFunc(choices, func(c lessons.Choice) bool { return c.Right })
	}
	return v
}
