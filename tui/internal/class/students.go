package class

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"regexp"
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
	User string // their SSH user name, which stands in until they give a name
}

const (
	// CodeLength is the number of characters in a student's code.
	CodeLength = 6
	// mostStudents bounds those that a class remembers. Beyond it, the one who has not joined for longest is forgotten.
	mostStudents = 2000
	longestName  = 24
)

var codeForm = regexp.MustCompile(fmt.Sprintf(`^[A-Z2-7]{%d}$`, CodeLength))

// Student is one person, who may come and go, and may have several connections.
type Student struct {
	Number int    `json:"number"`          // from 1, in the order of arrival, and never given twice
	Code   string `json:"code,omitempty"`  // "" for one who has a key
	Theme  *Theme `json:"theme,omitempty"` // nil until they choose
}

// Theme is a student's choice of colours.
type Theme struct {
	Contrast        bool `json:"contrast"`
	Light           bool `json:"light"`
	ChoseBackground bool `json:"chose_background"`
}

// student is all that the class knows of a Student. The exported fields are saved.
type student struct {
	Student
	Key  string `json:"key,omitempty"`
	Name string `json:"name,omitempty"`

	user        string
	connections int
	offer       *engine.State
	offeredAt   Page
}

func (s *student) name() string { return cmp.Or(s.Name, s.user) }

// Knows reports whether a code belongs to a student of the class.
func (c *Class) Knows(code string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.indexOf(Identity{Code: code}) >= 0
}

// indexOf finds the student with the code, or else with the key, or returns −1.
func (c *Class) indexOf(who Identity) int {
	return slices.IndexFunc(c.students, func(s *student) bool {
		if who.Code != "" {
			return strings.EqualFold(s.Code, who.Code)
		}
		return who.Key != "" && s.Key == who.Key
	})
}

// student returns one who has joined and has not left.
func (c *Class) student(number int) *student {
	return c.students[slices.IndexFunc(c.students, func(s *student) bool { return s.Number == number })]
}

// Join returns the student whom the identity names, or a new one. Until they Leave, their number acts for them.
func (c *Class) Join(who Identity) (joined Student) {
	c.change(func() bool {
		var s *student
		if i := c.indexOf(who); i >= 0 {
			s = c.students[i]
			c.students = slices.Delete(c.students, i, i+1)
		} else {
			c.makeRoom()
			s = c.newStudent(who.Key)
		}
		c.students = append(c.students, s)
		s.Name, s.user = cmp.Or(tidyName(who.Name), s.Name), tidyName(who.User)
		s.connections++
		joined = s.Student
		return true
	})
	return joined
}

// Leave ends one of a student's connections.
func (c *Class) Leave(number int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.student(number).connections--
}

func (c *Class) newStudent(key string) *student {
	c.enrolled++
	s := &student{Student: Student{Number: c.enrolled}, Key: key}
	for s.Key == "" && s.Code == "" {
		if code := rand.Text()[:CodeLength]; c.indexOf(Identity{Code: code}) < 0 {
			s.Code = code
		}
	}
	return s
}

// makeRoom forgets a student who has left, if the class remembers all that it can.
func (c *Class) makeRoom() {
	gone := slices.IndexFunc(c.students, func(s *student) bool { return s.connections == 0 })
	if gone < 0 || len(c.students) < mostStudents {
		return
	}
	for _, p := range c.polls {
		delete(p.Votes, c.students[gone].Number)
		delete(p.Solved, c.students[gone].Number)
	}
	c.students = slices.Delete(c.students, gone, gone+1)
}

// tidyName returns a name as one short line of printable text.
func tidyName(typed string) string {
	name := []rune(strings.Join(strings.Fields(canvas.Printable(typed)), " "))
	return strings.TrimFunc(string(name[:min(len(name), longestName)]), canvas.IsJoiner)
}

// RememberTheme keeps a student's choice of colours for their next connection.
func (c *Class) RememberTheme(number int, theme Theme) {
	c.change(func() bool {
		c.student(number).Theme = &theme
		return true
	})
}

// Offer lets the presenter show a student's solution of a page to all.
func (c *Class) Offer(number int, page Page, solution engine.State) {
	c.mu.Lock()
	defer c.mu.Unlock()
	s := c.student(number)
	s.offer, s.offeredAt = &solution, page
}

// Entry is a student as the presenter sees them at a page. It does not tell how they voted.
type Entry struct {
	Number           int
	Label            string // the name, and the number that tells apart those who share one
	Answered, Solved bool
	Offer            *engine.State // nil unless they offer a solution
}

// Roster lists the students who are here by number, those who offer a solution first.
func (c *Class) Roster(page Page) []Entry {
	c.mu.Lock()
	defer c.mu.Unlock()
	var offering, others []Entry
	p := c.pollAt(page)
	for _, s := range slices.SortedFunc(slices.Values(c.students), func(a, b *student) int { return a.Number - b.Number }) {
		if s.connections == 0 {
			continue
		}
		label := fmt.Sprintf("%s (%d)", cmp.Or(s.name(), "student"), s.Number)
		e := Entry{Number: s.Number, Label: label, Answered: p.Votes[s.Number].Choice > 0, Solved: p.Solved[s.Number]}
		if s.offer != nil && s.offeredAt == page {
			e.Offer = s.offer
			offering = append(offering, e)
		} else {
			others = append(others, e)
		}
	}
	return append(offering, others...)
}

// Present returns the number of students who are here.
func (c *Class) Present() (count int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, s := range c.students {
		count += min(s.connections, 1)
	}
	return count
}
