package canvas

import (
	"math"
	"slices"
	"strconv"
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
		c.Paragraphs(c.Rect, c.Normal.Render(rapid.StringOf(rapid.RuneFrom([]rune("a- 漢\x1b[\a\u009b\u202eσ̃😀\n"))).Draw(t, "text")))
		for line := range strings.SplitSeq(c.ANSI(), "\n") {
			if ansi.StringWidth(line) > c.W || strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsGraphic(r) || c.ASCII && r > 127 }) {
				t.Fatalf("row %q", line)
			}
		}
	})
}

func TestTextThatNoStyleHasMadeSafeSendsNoControls(t *testing.T) {
	c := New(40, 1, NewTheme(Terminal{}))
	c.Text(c.Rect, "a\x1b[2J\x1b]52;c;eA==\ab\x1bPq\x1b\\c\x1b]8;;http://a\x1b\\d\u009b2J")
	if out := c.ANSI(); strings.ContainsFunc(out, unicode.IsControl) || !strings.HasPrefix(out, "ab") {
		t.Errorf("%q", out)
	}
}

func TestWrappingKeepsWordsWholeAndRowsWithinTheWidth(t *testing.T) {
	bold := NewTheme(Terminal{}).Bold
	rapid.Check(t, func(t *rapid.T) {
		words := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "SM-SBL", "-23.1", "--set", "漢字", "|H̃|", "x,"}), 1, 40).Draw(t, "words")
		width, styled := rapid.IntRange(9, 40).Draw(t, "width"), "  "
		for i, word := range words {
			styled += bold.Bold(i%3 == 0).Render(word) + " "
		}
		var got []string
		for _, row := range Wrap(width, styled) {
			if got = append(got, strings.Fields(ansi.Strip(row))...); ansi.StringWidth(row) > width || !strings.HasPrefix(row, "  ") {
				t.Fatalf("row %q", row)
			}
		}
		if !slices.Equal(got, words) {
			t.Fatalf("%q", got)
		}
	})
}

func TestDetect(t *testing.T) {
	for environ, want := range map[string]Terminal{
		"TERM=xterm-256color LANG=en_GB.UTF-8":                      {Profile: colorprofile.ANSI256},
		"TERM=xterm-256color LANG=en_GB.UTF-8 LC_ALL=C":             {Profile: colorprofile.ANSI256, ASCII: true},
		"TERM=xterm LANG=zh_CN.GBK COLORFGBG=0;15":                  {Profile: colorprofile.ANSI, ASCII: true, Charset: "gbk", Light: true},
		"TERM=xterm LANG=C.utf8 COLORTERM=truecolor":                {Profile: colorprofile.TrueColor},
		"TERM=xterm LANG=C.utf8 COLORTERM=truecolor NO_COLOR=maybe": {Profile: colorprofile.ASCII},
		"TERM=vt100 LANG=C.UTF-8":                                   {Profile: colorprofile.ASCII, ASCII: true},
	} {
		if got := Detect(strings.Fields(environ)); got != want {
			t.Errorf("%s: %+v, want %+v", environ, got, want)
		}
	}
}

func TestFormulasStayReadableInASCII(t *testing.T) {
	for text, want := range map[string]string{
		"10⁻⁸": "10^-8", "σ²I + γₙSₙ": "sigma^2 I + gamma_n S_n", "AₙᴴC⁻¹y": "A_n^H C^-1 y", "Σe": "Sum e", "0.6·θ": "0.6*theta", "press ↓": "press Down", "café H̃": "cafe H~",
	} {
		if got := ToASCII(text); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestRampsRunOneWayInLightness(t *testing.T) {
	for _, profile := range []colorprofile.Profile{colorprofile.ANSI256, colorprofile.TrueColor} {
		for _, light := range []bool{false, true} {
			var lightness []float64
			for _, c := range NewTheme(Terminal{Profile: profile, Light: light}).ramp {
				rgb, err := strconv.ParseUint(c.hex("")[1:], 16, 32)
				if err != nil {
					t.Fatal(err)
				}
				r, g, b := float64(rgb>>16), float64(rgb>>8&255), float64(rgb&255)
				lightness = append(lightness, 0.2126*math.Pow(r, 2.2)+0.7152*math.Pow(g, 2.2)+0.0722*math.Pow(b, 2.2))
			}
			if light {
				slices.Reverse(lightness)
			}
			if !slices.IsSorted(lightness) {
				t.Errorf("%v, light %v: %.0f", profile, light, lightness)
			}
		}
	}
}

func TestJoinersAreKeptInTextAndLeaveNoMarkOnTheScreen(t *testing.T) {
	for text, drawn := range map[string]string{
		"علی\u200cرضا": "علیرضا", "ه\u200d.ش": "ه.ش", "👩\u200d💻": "👩💻", "👩🏽\u200d💻": "👩💻", "❤\ufe0f\u200d🔥": "❤🔥",
	} {
		c := New(20, 1, NewTheme(Terminal{}))
		used, _ := c.Text(c.Rect, c.Normal.Render(text+"|"))
		if Printable(text) != text || c.Plain() != drawn+"|\n" || c.At(used.W-1, 0).Text != "|" {
			t.Errorf("%q is kept as %q, and drawn as %q", text, Printable(text), c.Plain())
		}
	}
	if got := Printable("\x1b\u009b\u202a\u202d\u202e\u2066\u2069\u200b\u2028") + ToASCII("a\u200db"); got != "?????????ab" {
		t.Errorf("%q", got)
	}
}
