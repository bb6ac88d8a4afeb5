package workbench

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

// Identity is what a viewer brings to a class. Any part may be "".
type Identity struct {
	Key  string // the fingerprint of the SSH key that they have proved to hold
	Code string // the one that the class gave them
	Name string // as they typed it
}

const (
	// mostStudents bounds those that a class remembers. Beyond it, the first who has left is forgotten.
	mostStudents = 2000
	longestName  = 24
	codeLength   = 6
)

// student is one person, who may come and go, and may have several connections. The class's lock guards it.
type student struct {
	number          int // from 1, in the order of arrival
	key, code, name string
	connections     int
	theme           *themeChoice // nil until they choose
	solved          map[pageID]bool
	offer           *offer
}

// themeChoice is what the keys T and I have set.
type themeChoice struct{ contrast, light, choseBackground bool }

// offer is a solution that a student lets the presenter show to all.
type offer struct {
	page  pageID
	state engine.State
}

// Knows reports whether a code belongs to a student of the class.
func (c *Class) Knows(code string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.find(Identity{Code: code}) != nil
}

// find returns the student with the code, or else with the key, or nil.
func (c *Class) find(who Identity) *student {
	i := slices.IndexFunc(c.students, func(s *student) bool {
		if who.Code != "" {
			return strings.EqualFold(s.code, who.Code)
		}
		return who.Key != "" && s.key == who.Key
	})
	if i < 0 {
		return nil
	}
	return c.students[i]
}

// enrol returns the student whom the identity names, or a new one. The class must be locked.
func (c *Class) enrol(who Identity) *student {
	s := c.find(who)
	if s == nil {
		if gone := slices.IndexFunc(c.students, func(s *student) bool { return s.connections == 0 }); gone >= 0 && len(c.students) >= mostStudents {
			for _, p := range c.polls {
				delete(p.votes, c.students[gone])
			}
			c.students = slices.Delete(c.students, gone, gone+1)
		}
		c.enrolled++
		s = &student{number: c.enrolled, key: who.Key, solved: map[pageID]bool{}}
		for s.key == "" && s.code == "" {
			if code := rand.Text()[:codeLength]; c.find(Identity{Code: code}) == nil {
				s.code = code
			}
		}
		c.students = append(c.students, s)
	}
	name := []rune(strings.Join(strings.Fields(canvas.Printable(who.Name)), " "))
	s.name = cmp.Or(string(name[:min(len(name), longestName)]), s.name)
	s.connections++
	return s
}

// label names a student in the presenter's list. The number tells apart those who share a name.
func (s *student) label() string { return fmt.Sprintf("%s (%d)", cmp.Or(s.name, "student"), s.number) }

// rememberTheme keeps a student's choice of colours for their next connection.
func (s *member) rememberTheme(choice themeChoice) {
	if s != nil && s.student != nil {
		s.class.mu.Lock()
		defer s.class.mu.Unlock()
		s.student.theme = &choice
	}
}

// rosterEntry is a student as the presenter sees them. It does not tell how they voted.
type rosterEntry struct {
	label, status string
	offer         *offer
}

// roster lists the students who are here, those who offer a solution first.
func (s *member) roster() (entries []rosterEntry) {
	c := s.class
	c.mu.Lock()
	defer c.mu.Unlock()
	apart, page := map[*student]bool{}, idOf(s.place)
	for other, following := range c.members {
		apart[other.student] = apart[other.student] || !following
	}
	for _, student := range c.students {
		if student.connections == 0 || c.presenter != s {
			continue
		}
		e := rosterEntry{label: student.label(), status: "following"}
		if apart[student] {
			e.status = "on their own"
		}
		if _, voted := c.poll(page).votes[student]; voted {
			e.status += ", has answered"
		}
		if student.solved[page] {
			e.status += ", has solved it"
		}
		if student.offer != nil && student.offer.page == page {
			e.offer, e.status = student.offer, e.status+", offers it"
		}
		entries = append(entries, e)
	}
	offers := func(e rosterEntry) bool { return e.offer != nil }
	return append(slices.DeleteFunc(slices.Clone(entries), func(e rosterEntry) bool { return !offers(e) }), slices.DeleteFunc(entries, offers)...)
}
