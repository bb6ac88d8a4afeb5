package class

import (
	"strings"
	"time"
)

// poll is what a class has done with one page. Its maps are by the student's number.
type poll struct {
	Page     Page         `json:"page"`
	Changed  time.Time    `json:"changed"`
	Votes    map[int]vote `json:"votes,omitempty"`
	Solved   map[int]bool `json:"solved,omitempty"`
	Repeats  int          `json:"repeats,omitempty"` // how many times the question has been asked again
	Earlier  Counts       `json:"earlier,omitzero"`  // the votes of the time before
	Revealed bool         `json:"revealed,omitempty"`
	// closedEarlier is whether the answer was shown under an earlier server, and the presenter has not been here since.
	closedEarlier bool
}

type vote struct {
	Choice int `json:"choice"` // from 1
	Cast   int `json:"cast"`   // how many times the student has voted
}

// mostVotes bounds how often a student may vote each time that a question is asked, and so the rows of the results.
const mostVotes = 10

// Counts are the votes for each choice.
type Counts [9]int

// Tally is what the class has done with a page, at one moment.
type Tally struct {
	Counts, Earlier   Counts
	Answered, Solvers int
}

// Refusal tells a student why their vote was not taken. It is "" for a vote that was.
type Refusal string

const (
	elsewhere Refusal = "The class is not at this question."
	voteOver  Refusal = "The answer has been shown, so the vote is over."
	tooOften  Refusal = "You have changed your vote too often, so your last one stands."
)

func (p Page) choices() []string {
	return strings.FieldsFunc(p.Choices, func(r rune) bool { return r == '\n' })
}

// pollAt returns a page's poll, to be read.
func (c *Class) pollAt(page Page) poll {
	if p := c.polls[page]; p != nil {
		return *p
	}
	return poll{}
}

// editPoll returns a page's poll, to be changed.
func (c *Class) editPoll(page Page) *poll {
	if c.polls == nil {
		c.polls = map[Page]*poll{}
	}
	if c.polls[page] == nil {
		c.polls[page] = &poll{Page: page}
	}
	p := c.polls[page]
	if p.Votes == nil {
		p.Votes = map[int]vote{}
	}
	if p.Solved == nil {
		p.Solved = map[int]bool{}
	}
	p.Changed = time.Now()
	return p
}

func (p poll) counts() (counts Counts) {
	for _, v := range p.Votes {
		counts[v.Choice-1]++
	}
	return counts
}

// startNextRound opens the vote again. A round without votes is used again, so that the last one with votes stays to compare with.
func (p *poll) startNextRound() {
	p.Revealed = false
	if len(p.Votes) > 0 {
		p.Earlier, p.Votes = p.counts(), nil
		p.Repeats++
	}
}

// Tally counts a page's votes and solvers.
func (c *Class) Tally(page Page) Tally {
	c.mu.Lock()
	defer c.mu.Unlock()
	p := c.pollAt(page)
	return Tally{Counts: p.counts(), Earlier: p.Earlier, Answered: len(p.Votes), Solvers: len(p.Solved)}
}

// Standing returns a student's choice on a page, from 1, or 0; and whether the page's answer has been shown.
func (c *Class) Standing(number int, page Page) (choice int, revealed bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	p := c.pollAt(page)
	return p.Votes[number].Choice, p.Revealed
}

// Vote takes one of the page's choices, from 1, as a student's vote. right is whether that is the right answer.
func (c *Class) Vote(number int, page Page, choice int, right bool) (refusal Refusal) {
	c.change(func() bool {
		p := c.pollAt(page)
		switch old := p.Votes[number]; {
		case c.bookmark.Page != page:
			refusal = elsewhere
		case p.Revealed:
			refusal = voteOver
		case old.Choice == choice:
		case old.Cast >= mostVotes:
			refusal = tooOften
		default:
			c.editPoll(page).Votes[number] = vote{choice, old.Cast + 1}
			c.record(voteEvent, number, page, page.choices()[choice-1], right)
			return true
		}
		return false
	})
	return refusal
}

// AskAgain opens a new vote on a page.
func (c *Class) AskAgain(page Page) {
	c.change(func() bool {
		c.editPoll(page).startNextRound()
		return true
	})
}

// Solve notes, once, that a student has met a page's goal by some changes.
func (c *Class) Solve(number int, page Page, changes string) {
	c.change(func() bool {
		if c.pollAt(page).Solved[number] {
			return false
		}
		c.editPoll(page).Solved[number] = true
		c.record(solvedEvent, number, page, changes, true)
		return true
	})
}
