package lessons

import (
	"strings"
	"testing"

	"rislab/tui/internal/canvas"
)

// FuzzLesson holds that a lesson is refused with its line, or else is set within
// the width and without control codes. Its commands are the command fuzzer's part.
func FuzzLesson(f *testing.F) {
	const start = "---\nversion: 1\n---\n# Title\n```setup\nstep\n```\n## One\n"
	for _, seed := range []string{
		"", start + "**Why?** {{nmse}} {{=kl}} T<θ `a&amp;\\_` &#27;\n\n- [x] a\n  1. b\n\n> c\n\n    d\n```reveal\n```\n| a | b |\n|-|-|\n| 漢 | [e](f) |",
		start + "```challenge\ngoal nmse < -1\nstep\n```\n```text\n<b>\n```\n```check\nclaim true\n```\nterm\n: ~~meaning~~ ![a](b) <!-- c -->\n~~~go\nx\n~~~",
	} {
		f.Add(seed)
	}
	theme := canvas.NewTheme(canvas.Terminal{})
	f.Fuzz(func(t *testing.T, text string) {
		lesson, err := parse("a.md", "a", text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "a.md:") {
				t.Error(err)
			}
			return
		}
		for i, page := range lesson.Pages {
			for _, answered := range []bool{false, page.HasAnswer()} {
				place := Place{lesson, i, answered}
				_, _ = place.Questions(), place.Question()
				for _, row := range theme.Wrap(30, Typeset(place.Markdown(nil), theme)...) {
					for _, cell := range row {
						if len(row) > 30 || strings.ContainsAny(cell.Text, "\x1b\a\n\u009b") {
							t.Fatalf("%d cells, with %q", len(row), cell.Text)
						}
					}
				}
			}
		}
	})
}
