package lessons

import (
	"strings"
	"testing"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
)

func TestALessonCannotWriteEscapeCodes(t *testing.T) {
	c := canvas.New(70, 20, canvas.NewTheme(canvas.Terminal{}))
	c.Paragraphs(c.Rect, Typeset("raw \x1b[2J entity &#27;]52;c;eA==&#7; &#155;2J [link](http://a/\x1b[H) <b>end</b>\n\n```\n\x1b]0;title\a\n```", c.Theme))
	if out := c.ANSI(); strings.ContainsAny(out, "\x1b\a\u009b") || !strings.Contains(out, "entity") {
		t.Errorf("%q", out)
	}
}

func TestEveryLessonCanBeSpelledInASCII(t *testing.T) {
	for _, lesson := range append(Builtin(), Tour()) {
		for i, page := range lesson.Pages {
			for _, answered := range []bool{false, page.HasAnswer()} {
				if text := (Place{lesson, i, answered}).Markdown(nil); strings.Count(canvas.ToASCII(text), "?") != strings.Count(text, "?") {
					t.Error(canvas.ToASCII(text))
				}
			}
		}
	}
}

func TestATeachersSignsSurviveTypesetting(t *testing.T) {
	for markdown, want := range map[string]string{
		"If T<theta and T>0 it **stays**":    "If T<theta and T>0 it stays",
		"```\n\\___/ a\\(x\\) <b>\n```":      `\___/ a\(x\) <b>`,
		"`a\\_b` and \\*c\\* \\<":            `a\_b and *c* <`,
		"a <!-- a note --><b>b</b>":          "a b",
		"- [x] done\n- [ ] not &amp; `b`":    "- [x] done\n- [ ] not & b",
		"1. [X] first":                       "1. [X] first",
		"`a &amp;&amp; b` ``&lt;`\\_``":      "a &amp;&amp; b &lt;`\\_",
		"`a\n&#65;`":                         "a &#65;",
		"```\n- [x] &amp;\n```":              "- [x] &amp;",
		"~~~\n&amp; \\_\n~~~":                "&amp; \\_",
		"    &amp; \\_ <b>":                  "&amp; \\_ <b>",
		"3. a\n\n   b\n4. c":                 "3. a\n   b\n4. c",
		"| a | b |\n|--|--:|\n| long | 12 |": "a      b\nlong  12",
		"[text](http://a.b) ~~c~~\\\nd":      "text http://a.b c\nd",
		"σ²/(γλ)":                            "sigma^2/(gamma lambda)",
	} {
		c := canvas.New(70, 3, canvas.NewTheme(canvas.Terminal{ASCII: true}))
		if c.Paragraphs(c.Rect, Typeset(markdown, c.Theme)); strings.TrimSpace(c.Plain()) != want {
			t.Errorf("got %q, want %q", c.Plain(), want)
		}
	}
}

func TestCheckFindsAnOpenPlaceholder(t *testing.T) {
	lesson, err := parse("a.md", "a", "---\nversion: 1\n---\n## One\n{{pilots}} and {{users}\n")
	if err == nil {
		err = lesson.Check(t.Context(), command.Env{Engine: new(engine.Engine)})
	}
	if err == nil || !strings.HasPrefix(err.Error(), "a.md:5: a {{ is not closed") {
		t.Error(err)
	}
}
