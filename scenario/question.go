package scenario

import (
	"fmt"
	"slices"
	"strings"

	"rislab/scenario/internal/dataset"
)

// Question is the error for a data file that can be read in several ways, or whose arrays' shapes are not known.
type Question struct {
	Text    string
	Choices []Choice // the likely one first
	Source  Source   // that raised it

	cause error
}

// Choice is one way to read a data file.
type Choice struct {
	Summary   string
	Read, Set []string // to add to the Source
}

// Flags returns the choice as it is typed on a command line.
func (c Choice) Flags() string { return dataset.Choice(c).Flags() }

func newQuestion(text string, choices []dataset.Choice, cause error) *Question {
	q := &Question{Text: text, cause: cause}
	for _, c := range choices {
		q.Choices = append(q.Choices, Choice(c))
	}
	return q
}

// Answer returns the source with a choice's flags.
func (q *Question) Answer(c Choice) Source {
	source := q.Source
	source.Read, source.Set = slices.Concat(source.Read, c.Read), slices.Concat(source.Set, c.Set)
	return source
}

func (q *Question) Error() string {
	const most = 6
	text := q.Text + ".\nAdd one of these; the likely one is first:\n" + listChoices(q.Choices[:min(len(q.Choices), most)])
	if len(q.Choices) > most {
		text += fmt.Sprintf("\nrislab inspect lists all %d.", len(q.Choices))
	}
	return text
}

// Unwrap returns the *Error of a scenario that lacks its shapes, or nil.
func (q *Question) Unwrap() error { return q.cause }

// ByReading returns the choices with those of each reading together, and the likely one still first.
func (q *Question) ByReading() []Choice { return byReading(q.Choices) }

func byReading(choices []Choice) []Choice {
	place := func(c Choice) int {
		return slices.IndexFunc(choices, func(other Choice) bool { return other.Summary == c.Summary })
	}
	return slices.SortedStableFunc(slices.Values(choices), func(a, b Choice) int { return place(a) - place(b) })
}

// listChoices puts the flags of each reading under its summary.
func listChoices(choices []Choice) string {
	var lines []string
	choices = byReading(choices)
	for i, c := range choices {
		if i == 0 || c.Summary != choices[i-1].Summary {
			lines = append(lines, "  "+c.Summary)
		}
		lines = append(lines, "    "+c.Flags())
	}
	return strings.Join(lines, "\n")
}

func (d *data) askForShapes() error {
	text := d.path + " needs the shapes of the antenna array (bs) and of the surface (ris)"
	if !d.Measured() {
		text += ".\nIt holds no measurements, so they are drawn; --set pilots=Q gives their number"
	}
	return newQuestion(text, d.Choices, refuse("ris", "%s", text))
}
