package lessons

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"rislab/tui/internal/engine"
	"rislab/tui/internal/screen"
)

// Markdown returns the text of the place, with its numbers taken from the frame, which may be nil.
func (p Place) Markdown(f *engine.Frame) string {
	var text strings.Builder
	for _, at := range p.shown().text {
		text.WriteString(at.text + "\n")
	}
	return placeholder.ReplaceAllStringFunc(text.String(), func(match string) string {
		if f == nil {
			return "…"
		}
		question := strings.TrimSpace(match[2 : len(match)-2])
		return cmp.Or(f.For.Recalled[question], f.Answers[question].Text, "…")
	})
}

// Predicting reports whether the place asks a question whose answer the rest of the run would give away.
func (p Place) Predicting() bool {
	return p.Current().HasAnswer() && !p.Answered && p.Current().Goal() == ""
}

// OnScreen returns the place as the screen shows it to anybody, given its typeset text.
func (p Place) OnScreen(text string) *screen.Page {
	number, count := p.Page+1, len(p.Lesson.Pages)
	page := &screen.Page{Title: p.Current().Title, Question: p.Question(), Text: text, Predicting: p.Predicting(),
		Place: []string{fmt.Sprintf("page %d of %d", number, count), fmt.Sprintf("%d/%d", number, count)}}
	for _, choice := range p.Current().Choices {
		if !p.Answered {
			page.Choices = append(page.Choices, choice.Text)
		}
	}
	return page
}

var boldSentence = regexp.MustCompile(`\*\*([^*{]+[.?])\*\*`)

// Question returns the last sentence in bold before the answer, once that is shown.
func (p Place) Question() string {
	if !p.Answered {
		return ""
	}
	return p.boldSentence()
}

// Asks returns the page's question or task: that sentence, or else its title.
func (p Place) Asks() string { return cmp.Or(p.boldSentence(), p.Current().Title) }

func (p Place) boldSentence() (sentence string) {
	for _, at := range p.Current().parts[0].text {
		if match := boldSentence.FindStringSubmatch(at.text); match != nil {
			sentence = strings.ReplaceAll(match[1], "`", "")
		}
	}
	return sentence
}
