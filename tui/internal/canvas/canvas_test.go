package canvas

import (
	"strings"
	"testing"
	"unicode"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"
)

func TestAnyTextStaysTextAndFits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := New(rapid.IntRange(1, 20).Draw(t, "width"), 3, NewTheme(Terminal{ASCII: rapid.Bool().Draw(t, "ascii")}))
		c.Paragraphs(c.Rect, Line{Plain(rapid.StringOf(rapid.RuneFrom([]rune("a 漢\x1b[\a\u009b\u202eσ̃😀\n"))).Draw(t, "text"))})
		for line := range strings.SplitSeq(c.ANSI(), "\n") {
			if ansi.StringWidth(line) != c.W || strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsGraphic(r) || c.ASCII && r > 127 }) {
				t.Fatalf("row %q", line)
			}
		}
	})
}

func TestDetect(t *testing.T) {
	for environ, want := range map[string]Terminal{
		"TERM=xterm-256color LANG=en_GB.UTF-8":                      {Profile: colorprofile.ANSI256},
		"TERM=xterm-256color LANG=en_GB.UTF-8 LC_ALL=C":             {Profile: colorprofile.ANSI256, ASCII: true},
		"TERM=xterm LANG=zh_CN.GBK COLORFGBG=0;15":                  {Profile: colorprofile.ANSI, ASCII: true, Light: true},
		"TERM=xterm LANG=C.utf8 COLORTERM=truecolor":                {Profile: colorprofile.TrueColor},
		"TERM=xterm LANG=C.utf8 COLORTERM=truecolor NO_COLOR=maybe": {Profile: colorprofile.ASCII},
		"TERM=vt100 LANG=C.UTF-8":                                   {Profile: colorprofile.ASCII, ASCII: true},
	} {
		if got := Detect(strings.Fields(environ)); got != want {
			t.Errorf("%s: %+v, want %+v", environ, got, want)
		}
	}
}
