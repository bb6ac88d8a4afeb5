package lessons

import (
	"strings"
	"testing"

	"rislab/tui/internal/canvas"
)

func TestALessonCannotWriteEscapeCodes(t *testing.T) {
	c := canvas.New(70, 20, canvas.NewTheme(canvas.Terminal{}))
	c.Paragraphs(c.Rect, Typeset("raw \x1b[2J entity &#27;]52;c;eA==&#7; &#155;2J [link](http://a/\x1b[H) <b>end</b>\n\n```\n\x1b]0;title\a\n```", c.Theme)...)
	if out := c.ANSI(); strings.ContainsAny(out, "\x1b\a\u009b") || !strings.Contains(out, "entity") {
		t.Errorf("%q", out)
	}
}

func TestEveryLessonCanBeSpelledInASCII(t *testing.T) {
	for _, lesson := range Builtin() {
		for i, page := range lesson.Pages {
			for _, answered := range []bool{false, page.HasAnswer()} {
				if text := (Place{lesson, i, answered}).Markdown(nil); strings.Count(canvas.ToASCII(text), "?") != strings.Count(text, "?") {
					t.Error(canvas.ToASCII(text))
				}
			}
		}
	}
}
