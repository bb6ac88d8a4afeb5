package command

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"rislab/scenario"
	"rislab/tui/internal/engine"
)

// arguments reads a line from left to right, and knows where a mistake is.
type arguments struct {
	line, usage string
	start, next int // where the latest word began, and where the next may
}

func (a *arguments) skipSpace() {
	a.next = len(a.line) - len(strings.TrimLeftFunc(a.line[a.next:], unicode.IsSpace))
}

// more reports whether anything is left.
func (a *arguments) more() bool {
	a.skipSpace()
	return a.next < len(a.line)
}

// word returns the next word, or "".
func (a *arguments) word() string {
	a.skipSpace()
	a.start, a.next = a.next, len(a.line)
	if end := strings.IndexFunc(a.line[a.start:], unicode.IsSpace); end >= 0 {
		a.next = a.start + end
	}
	return a.line[a.start:a.next]
}

// rest returns all that is left, which must not be nothing.
func (a *arguments) rest() (string, error) {
	a.skipSpace()
	a.start, a.next = a.next, len(a.line)
	if a.start == a.next {
		return "", a.failf("something is missing: write %s", a.usage)
	}
	return strings.TrimSpace(a.line[a.start:]), nil
}

// end fails if anything is left.
func (a *arguments) end() error {
	if word := a.word(); word != "" {
		return a.failf("%.40q is one word too many: write %s", word, a.usage)
	}
	return nil
}

// fail blames the latest word.
func (a *arguments) fail(err error) error { return a.failAt(0, err) }

// failAt blames a character after the start of the latest word.
func (a *arguments) failAt(offset int, err error) error {
	return &Error{Line: a.line, Column: utf8.RuneCountInString(a.line[:a.start]) + offset + 1, Err: err}
}

func (a *arguments) failf(format string, args ...any) error {
	return a.fail(fmt.Errorf(format, args...))
}

// number reads a whole number from lo to hi.
func (a *arguments) number(what string, lo, hi int) (int, error) {
	word := a.word()
	n, err := strconv.Atoi(word)
	if err != nil || n < lo || n > hi {
		return 0, a.failf("%s must be a whole number from %d to %d, not %.40q: write %s", what, lo, hi, word, a.usage)
	}
	return n, nil
}

// count reads an optional number of repeats.
func (a *arguments) count() (int, error) {
	if !a.more() {
		return 1, nil
	}
	return a.number("N", 0, engine.End.Index(engine.LeastSlots))
}

// choose reads one of the names.
func (a *arguments) choose(what string, names ...string) (string, error) {
	word := strings.ToLower(a.word())
	switch {
	case word == "":
		return "", a.failf("name a %s: %s", what, strings.Join(names, ", "))
	case !slices.Contains(names, word):
		return "", a.fail(scenario.Unknown(what, word, names))
	}
	return word, nil
}

// keyword reads the next word if it is the given one.
func (a *arguments) keyword(word string) bool {
	before := *a
	if strings.EqualFold(a.word(), word) {
		return true
	}
	*a = before
	return false
}

// entry reads K N M, counted from 1.
func (c *call) entry() (engine.Entry, error) {
	d := c.State.Scenario.Dims()
	var e engine.Entry
	for _, index := range []struct {
		name string
		to   *int
		size int
	}{{"the user K", &e.K, d.K}, {"the row N", &e.N, d.N}, {"the column M", &e.M, d.M}} {
		n, err := c.number(index.name, 1, index.size)
		if err != nil {
			return e, err
		}
		*index.to = n - 1
	}
	return e, nil
}
