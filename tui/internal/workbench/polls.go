package workbench

import (
	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
)

// pageID is a page of a lesson, before and after its answer.
type pageID struct {
	lesson *lessons.Lesson
	page   int
}

func idOf(place lessons.Place) pageID { return pageID{place.Lesson, place.Page} }

// poll is what a class has done with one page. The class's lock guards it.
type poll struct {
	votes    map[*student]vote
	asked    int    // how many times the question has been asked again
	earlier  counts // the votes of the time before
	revealed bool
}

type vote struct {
	choice int // from 1
	cast   int // how many times the student has voted
}

// mostVotes bounds how often a student may vote each time that a question is asked, and so the rows of the results.
const mostVotes = 10

// counts are the votes for each choice.
type counts [9]int

// tally is a poll as it stood at one moment.
type tally struct {
	counts, earlier counts
	answered, asked int
	revealed        bool
}

// Result is a vote or a solved challenge.
type Result struct {
	Lesson   string
	Page     int // from 1
	Question string
	Round    int // from 1; it rises when the question is asked again
	Student  int // from 1, in the order of arrival
	Name     string
	Solved   bool   // whether it is a challenge's result, and not a vote
	Answer   string // the choice, or what the student changed
	Right    bool
}

// poll returns a page's poll. The class must be locked.
func (c *Class) poll(page pageID) *poll {
	if c.polls[page] == nil {
		if c.polls == nil {
			c.polls = map[pageID]*poll{}
		}
		c.polls[page] = &poll{votes: map[*student]vote{}}
	}
	return c.polls[page]
}

func (p *poll) tally() tally {
	t := tally{earlier: p.earlier, answered: len(p.votes), asked: p.asked, revealed: p.revealed}
	for _, v := range p.votes {
		t.counts[v.choice-1]++
	}
	return t
}

// result starts the record of what the student has done on a page. The class must be locked.
func (s *member) result(place lessons.Place) *Result {
	return &Result{
		Lesson: place.Lesson.Name, Page: place.Page + 1, Question: place.Asks(),
		Round: s.class.poll(idOf(place)).asked + 1, Student: s.student.number, Name: s.student.name,
	}
}

func (c *Class) record(r *Result) {
	if r != nil && c.Record != nil {
		c.Record(*r)
	}
}

// vote gives the student's choice, from 1, on the page that the viewer sees. It returns why not, or "".
func (s *member) vote(place lessons.Place, choice int) (refusal string) {
	c := s.class
	var r *Result
	c.change(func() {
		p := c.poll(idOf(place))
		switch old := p.votes[s.student]; {
		case c.presentation == nil || idOf(c.presentation.place) != idOf(place):
			refusal = "The class is not at this question."
		case p.revealed:
			refusal = "The answer has been shown, so the vote is over."
		case old.choice == choice:
		case old.cast >= mostVotes:
			refusal = "You have changed your vote too often, so your last one stands."
		default:
			p.votes[s.student], r = vote{choice, old.cast + 1}, s.result(place)
			r.Answer, r.Right = place.Current().Choices[choice-1].Text, place.Current().Choices[choice-1].Right
		}
		s.chosen = p.votes[s.student].choice
	}, false)
	c.record(r)
	return refusal
}

// askAgain opens a new vote on the class's page, if this is its presenter.
func (s *member) askAgain(place lessons.Place) {
	s.class.change(func() {
		if p := s.class.poll(idOf(place)); s.class.presenter == s {
			p.earlier, p.votes, p.asked, p.revealed = p.tally().counts, map[*student]vote{}, p.asked+1, false
		}
	}, true)
}

// withholds reports whether a place is an answer that the presenter has yet to come to.
func (s *member) withholds(place lessons.Place) bool {
	if s == nil || s.student == nil || !place.Answered || place.Lesson != s.place.Lesson || place.Page < s.place.Page {
		return false
	}
	s.class.mu.Lock()
	defer s.class.mu.Unlock()
	return !s.class.poll(idOf(place)).revealed
}

// noteSolved tells the class, once, that the student has met a page's goal by some changes.
func (s *member) noteSolved(place lessons.Place, changes string) {
	var r *Result
	s.class.change(func() {
		if !s.student.solved[idOf(place)] {
			s.student.solved[idOf(place)], r = true, s.result(place)
			r.Solved, r.Right, r.Answer = true, true, changes
		}
	}, false)
	s.class.record(r)
}

// offerSolution lets the presenter show the student's state to all.
func (s *member) offerSolution(place lessons.Place, state engine.State) {
	s.class.change(func() { s.student.offer = &offer{idOf(place), state} }, false)
}

// callBack makes every student follow again, if this is the presenter.
func (s *member) callBack() {
	s.class.change(func() {
		if s.class.presenter == s {
			s.class.calls++
		}
	}, true)
}
