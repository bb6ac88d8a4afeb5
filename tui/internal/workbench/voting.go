package workbench

import (
	"slices"

	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// asking reports whether the page on the screen offers this viewer choices now.
func (m *Model) asking() bool {
	return m.reader.Lesson != nil && !m.reader.Answered && m.reader.Current().Choices != nil && !m.keysCaptured() && m.sweep == nil && !m.member.isPresenting()
}

// inPoll reports whether the viewer is a student on the page where the class is.
func (m *Model) inPoll() bool {
	return m.member != nil && m.member.student != nil && m.reader.Lesson != nil && idOf(m.member.place) == idOf(m.reader.Place)
}

// answer takes a choice, counted from 0: as a vote in a class, and else by showing whether it is right.
func (m *Model) answer(choice int) {
	switch {
	case !m.asking() || choice >= len(m.reader.Current().Choices):
	case m.inPoll() && (m.member.following || !m.member.tally.revealed):
		if refusal := m.member.vote(m.reader.Place, choice+1); refusal != "" {
			m.remind(refusal)
		}
	case m.turnTo(lessons.Place{Lesson: m.reader.Lesson, Page: m.reader.Page, Answered: true}):
		m.reader.chosen = choice + 1
	}
}

func answerKey() Key {
	return Key{keys("1 2 3 4 5 6 7 8 9"), "choose that answer; in a class, vote for it", "answer", (*Model).answer}
}

// chosen returns the viewer's own choice on the page, from 1, or 0.
func (m *Model) chosen() int {
	if m.inPoll() && m.reader.chosen == 0 {
		return m.member.chosen
	}
	return m.reader.chosen
}

// votesOf returns the histogram of a page's votes.
func votesOf(place lessons.Place, t tally, chosen int) *screen.Votes {
	choices := place.Current().Choices
	v := &screen.Votes{Question: place.Asks(), Counts: t.counts[:len(choices)], Chosen: chosen}
	for _, c := range choices {
		v.Choices = append(v.Choices, c.Text)
	}
	if t.earlier != (counts{}) {
		v.Earlier = t.earlier[:len(choices)]
	}
	if place.Answered {
		v.Right = 1 + slices.IndexFunc(choices, func(c lessons.Choice) bool { return c.Right })
	}
	return v
}
