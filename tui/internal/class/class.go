// Package class is a class's roster, votes and results. It knows nothing of screens or of SSH,
// and it keeps what it knows in files, so that a class outlives its server.
package class

import (
	"sync"
	"time"
)

// Class is safe for concurrent use. The zero value is an empty class, which is in memory alone until Keep is called.
type Class struct {
	mu       sync.Mutex
	students []*student // the one who has not joined for longest is first
	enrolled int        // the highest number that a student has ever had
	polls    map[Page]*poll
	bookmark Bookmark
	turned   time.Time // when the bookmark was last moved

	keeper  *keeper
	edits   int      // how often the class has changed
	results []result // those that the keeper has yet to take
	trouble Trouble
}

// Page is a page of a lesson. Its text is part of it, so that votes do not pass to a question that has been rewritten.
type Page struct {
	Lesson   string `json:"lesson"`
	Number   int    `json:"number"` // from 1
	Question string `json:"question"`
	Choices  string `json:"choices,omitempty"` // one on each line
}

// Bookmark is where the presenter is. Its Page is zero outside the lessons.
type Bookmark struct {
	Page     Page   `json:"page"`
	Answered bool   `json:"answered,omitempty"`
	Opened   string `json:"opened,omitempty"` // the lesson that the class began with
}

// change makes an edit, which reports whether it changed anything, and returns once the files have it.
func (c *Class) change(edit func() bool) {
	c.mu.Lock()
	changed := edit()
	if changed {
		c.edits++
	}
	keeper, edits := c.keeper, c.edits
	c.mu.Unlock()
	if changed && keeper != nil {
		keeper.saveUpTo(edits)
	}
}

// TurnTo moves the class to a page. Showing its answer ends the vote.
func (c *Class) TurnTo(b Bookmark) {
	c.change(func() bool {
		p := c.pollAt(b.Page)
		reveals := b.Answered && !p.Revealed
		// The next class may follow a restart at once. Its own round keeps the earlier votes from being overruled.
		reopens := !b.Answered && p.closedEarlier
		if reveals {
			c.editPoll(b.Page).Revealed = true
		}
		if reopens {
			c.editPoll(b.Page).startNextRound()
		}
		if p.closedEarlier {
			c.polls[b.Page].closedEarlier = false
		}
		moves := b != c.bookmark
		c.bookmark, c.turned = b, time.Now()
		return reveals || reopens || moves
	})
}

// Bookmark returns where the class is, or where it was when its last server stopped.
func (c *Class) Bookmark() Bookmark {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.bookmark
}
