package lessons

import (
	"slices"
	"strings"
)

// Choice is one of the answers that a question offers.
type Choice struct {
	Text  string
	Right bool
	// Why says what is wrong with a tempting answer. It may be "".
	Why string
}

const (
	// mostChoices is the number of digits that can vote.
	mostChoices = 9
	whyMark     = " // "
)

// addChoices reads a block with an answer on each line.
func (p *Page) addChoices(l *Lesson, at line, body []line) error {
	switch {
	case l.version < 2:
		return l.errorf(at, "a choices block needs version: 2 at the top of the lesson")
	case p.Choices != nil:
		return l.errorf(at, "a page can have only one choices block: start a new page")
	}
	for _, row := range body {
		text, right := strings.CutPrefix(strings.TrimSpace(row.text), "*")
		text, why, _ := strings.Cut(text, whyMark)
		choice := Choice{strings.TrimSpace(text), right, strings.TrimSpace(why)}
		switch {
		case choice == Choice{}:
			continue
		case choice.Text == "" || strings.Contains(row.text, "{{"):
			return l.errorf(row, "a choice is plain text, which can't be empty or hold a {{…}}")
		case slices.ContainsFunc(p.Choices, func(c Choice) bool { return c.Text == choice.Text || c.Right && right }):
			return l.errorf(row, "the choices must differ, and only the right one starts with *")
		}
		p.Choices = append(p.Choices, choice)
	}
	if p.choicesAt = at; len(p.Choices) < 2 || len(p.Choices) > mostChoices || p.rightChoice() < 0 {
		return l.errorf(at, "a choices block has from 2 to %d answers, one a line, and the right one starts with *", mostChoices)
	}
	return nil
}

func (p Page) rightChoice() int {
	return slices.IndexFunc(p.Choices, func(c Choice) bool { return c.Right })
}

// checkChoices fails unless every page with choices has an answer to reveal.
func (l *Lesson) checkChoices() error {
	for _, p := range l.Pages {
		if p.Choices != nil && (!p.HasAnswer() || p.Goal() != "") {
			return l.errorf(p.choicesAt, "choices belong to a question: add a reveal block after them")
		}
	}
	return nil
}

// Verdict tells somebody who made a choice whether it was right, and why a tempting answer is wrong.
func (p Page) Verdict(chosen int) string {
	right, own := p.Choices[p.rightChoice()], p.Choices[chosen]
	if !own.Right {
		return strings.TrimSpace("Not “" + own.Text + "”, but “" + right.Text + "”. " + own.Why)
	}
	for _, c := range p.Choices {
		if !c.Right && c.Why != "" {
			return "You were right. Why not “" + c.Text + "”? " + c.Why
		}
	}
	return "You were right."
}
