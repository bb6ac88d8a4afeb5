package class

import (
	"strconv"
	"strings"
	"time"

	"rislab/tui/internal/canvas"
)

// The columns of the results.
const (
	timeColumn = iota
	eventColumn
	lessonColumn
	pageColumn
	questionColumn
	roundColumn
	studentColumn
	nameColumn
	answerColumn
	rightColumn
	columnCount
)

// result is a row of the results: a vote or a solved challenge.
type result [columnCount]string

var header = result{"time", "event", "lesson", "page", "question", "round", "student", "name", "answer", "right"}

const voteEvent, solvedEvent = "vote", "solved"

// record adds a result for the keeper to write, if there are results.
func (c *Class) record(event string, number int, page Page, answer string, right bool) {
	if c.keeper == nil || c.keeper.table == nil {
		return
	}
	r := result{
		timeColumn: time.Now().UTC().Format(time.RFC3339), eventColumn: event,
		lessonColumn: asText(page.Lesson), pageColumn: strconv.Itoa(page.Number), questionColumn: asText(page.Question),
		roundColumn: strconv.Itoa(c.pollAt(page).Repeats + 1), studentColumn: strconv.Itoa(number),
		answerColumn: asText(answer), rightColumn: strconv.FormatBool(right),
	}
	if c.keeper.Names {
		r[nameColumn] = asText(c.student(number).name())
	}
	c.results = append(c.results, r)
}

// asText keeps a spreadsheet from taking somebody's text for a formula, and a terminal from obeying it.
func asText(text string) string {
	text = strings.TrimSpace(canvas.Printable(text))
	if text != "" && strings.ContainsAny(text[:1], "=+-@") {
		return "'" + text
	}
	return text
}

// identity is the part of a result by which it is known again, after a spreadsheet or pandas has rewritten its text.
func (r result) identity() result {
	return result{
		timeColumn: timeDigits(r[timeColumn]), eventColumn: r[eventColumn],
		pageColumn: wholePart(r[pageColumn]), roundColumn: wholePart(r[roundColumn]), studentColumn: wholePart(r[studentColumn]),
	}
}

// timeDigits returns a time's digits from the year to the second, whatever stands between and after them.
func timeDigits(text string) string {
	parts := strings.FieldsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
	digits := strings.Join(parts, "")
	return digits[:min(len(digits), len("20060102150405"))]
}

// wholePart returns 7 for a number that has been rewritten as 7.0.
func wholePart(number string) string {
	whole, _, _ := strings.Cut(strings.TrimSpace(number), ".")
	return whole
}
