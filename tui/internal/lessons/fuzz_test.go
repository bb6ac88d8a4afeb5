package lessons

import (
	"regexp"
	"strings"
	"testing"

	"charm.land/lipgloss/v2"

	"rislab/tui/internal/canvas"
)

// FuzzLesson holds that a lesson is refused with its line, or else is set within
// the width and without control codes. Its commands are the command fuzzer's part.
func FuzzLesson(f *testing.F) {
	const start = "---\nversion: 1\n---\n# Title\n```setup\nstep\n```\n## One\n"
	for _, seed := range []string{
		"", start + "**Why?** {{nmse}} {{=kl}} T<θ `a&amp;\\_` &#27;\n\n- [x] a\n  1. b\n\n> c\n\n    d\n```reveal\n```\n| a | b |\n|-|-|\n| 漢 | [e](f) |",
		strings.Replace(start, "1", "3", 1) + "```auto\nseconds 3\nplay 2\n```\n",
		start + "```challenge\ngoal nmse < -1\nstep\n```\n```text\n<b>\n```\n```check\nclaim true\n```\nterm\n: ~~meaning~~ ![a](b) <!-- c -->\n~~~go\nx\n~~~",
	} {
		f.Add(seed)
	}
	theme, styles := canvas.NewTheme(canvas.Terminal{}), regexp.MustCompile(`\x1b\[[0-9;]*m`)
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
				for _, row := range canvas.Wrap(30, Typeset(place.Markdown(nil), theme)) {
					if lipgloss.Width(row) > 30 || strings.ContainsAny(styles.ReplaceAllString(row, ""), "\x1b\a\n\u009b") {
						t.Fatalf("row %q", row)
					}
				}
			}
		}
	})
}
