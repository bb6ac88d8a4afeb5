package canvas

import (
	"math"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/charmbracelet/colorprofile"
	"github.com/mattn/go-runewidth"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/width"
)

func TestDetectDevice(t *testing.T) {
	type found struct {
		colorprofile.Profile
		Device
	}
	for environ, want := range map[string]found{
		"TERM=screen.xterm-256color STY=1.pts COLORTERM=truecolor":     {colorprofile.ANSI256, Device{UnknownBackground: true, ErasesUncoloured: true}},
		"TERM=screen STY=1.pts TMUX=/s COLORTERM=24bit COLORFGBG=0;15": {colorprofile.ANSI256, Device{ErasesUncoloured: true}},
		"TERM=screen-256color TMUX=/s COLORTERM=truecolor":             {colorprofile.TrueColor, Device{UnknownBackground: true}},
		"TERM=xterm-256color COLORFGBG=default;default":                {colorprofile.ANSI256, Device{UnknownBackground: true}},
		"TERM=xterm-256color COLORFGBG=15;default;0":                   {colorprofile.ANSI256, Device{}},
		"TERM=linux COLORTERM=truecolor":                               {colorprofile.ANSI, Device{Glyphs: ConsoleGlyphs}},
	} {
		if got := (found{Detect(strings.Fields(environ)).Profile, DetectDevice(strings.Fields(environ))}); got != want {
			t.Errorf("%s: %v %+v, want %v %+v", environ, got.Profile, got.Device, want.Profile, want.Device)
		}
	}
}

// written returns the text of a row as the device gets it.
func written(d Device, text string) string {
	c := New(runewidth.StringWidth(text)+1, 1, NewTheme(Terminal{}))
	c.Text(c.Rect, text)
	return strings.TrimSuffix(c.For(d).Plain(), "\n")
}

func TestEveryCharacterKeepsItsCells(t *testing.T) {
	narrow, wide := &runewidth.Condition{}, &runewidth.Condition{EastAsianWidth: true}
	isAmbiguous := func(r rune) bool { return !unicode.IsMark(r) && width.LookupRune(r).Kind() == width.EastAsianAmbiguous }
	for r := rune(0xa1); r < 0x3100; r++ {
		if !unicode.IsGraphic(r) || unicode.IsSpace(r) || narrow.RuneWidth(r) == 0 || unicode.IsMark(r) {
			continue
		}
		want := narrow.RuneWidth(r) + 1
		if got := written(Device{Glyphs: NarrowGlyphs}, string(r)+"|"); wide.StringWidth(got) != want || strings.ContainsFunc(got, isAmbiguous) {
			t.Errorf("%c becomes %q where ambiguous characters are wide", r, got)
		}
		if got := written(Device{Glyphs: ConsoleGlyphs}, string(r)+"|"); narrow.StringWidth(got) != want {
			t.Errorf("%c becomes %q on the console", r, got)
		}
	}
}

func TestTheConsoleGetsOnlyWhatItsFontHas(t *testing.T) {
	const atControlCodes = "•♦▶◀↑↓→←▲▼" // which the charmap leaves out of code page 437
	glyphs := "H̃ σ²γₙAᴴ‹›…✓✗"
	for r := '─'; r <= '◯'; r++ {
		glyphs += string(r)
	}
	for r := '⠀'; r <= '⣿'; r++ {
		glyphs += string(r)
	}
	for _, r := range written(Device{Glyphs: ConsoleGlyphs}, glyphs) {
		if _, ok := charmap.CodePage437.EncodeRune(r); !ok && !strings.ContainsRune(atControlCodes, r) || strings.ContainsRune("▓▀▄▌▐", r) {
			t.Errorf("wrote %c", r)
		}
	}
}

func TestStandInsKeepTheMeaning(t *testing.T) {
	for _, g := range []Repertoire{NarrowGlyphs, ConsoleGlyphs} {
		for _, distinct := range []string{" ·░▒▓█", "─━═╌", "◆◇", "●○", "▲▼"} {
			c, seen := New(6, 1, NewTheme(Terminal{})), map[Cell]bool{}
			used, _ := c.Text(c.Rect, distinct)
			for x := range used.W {
				seen[c.For(Device{Glyphs: g}).At(x, 0)] = true
			}
			if len(seen) != used.W {
				t.Errorf("repertoire %d shows %q as %v", g, distinct, seen)
			}
		}
		if got := written(Device{Glyphs: g}, "8.64² 场景"); strings.Contains(got, "8.642") || !strings.Contains(got, "场景") {
			t.Errorf("repertoire %d: %q", g, got)
		}
		if got, want := g.Spell("σ²I + 8.64² ▲ 场景γ"), "sigma^2 I + 8.64^2 ▲ 场景gamma"; got != want {
			t.Errorf("repertoire %d spells %q, want %q", g, got, want)
		}
	}
}

func TestASplitCellFallsBackToItsLargerValue(t *testing.T) {
	for _, light := range []bool{false, true} {
		c := New(2, 1, NewTheme(Terminal{Profile: colorprofile.TrueColor, Light: light}))
		c.Put(0, 0, "▀", Pen{Fore: c.Color(0.2), Back: c.Color(0.7)})
		c.Put(1, 0, "▌", Pen{Fore: c.Color(0.7), Back: c.Color(0)})
		for x := range c.W {
			if got := c.For(Device{Glyphs: NarrowGlyphs, UnknownBackground: true}).At(x, 0); got != (Cell{" ", Pen{Back: c.Color(0.7)}}) {
				t.Errorf("light %v, cell %d: %+v", light, x, got)
			}
		}
	}
}

// wcagLuminance follows WCAG 2's definition.
func wcagLuminance(t *testing.T, c Color) (sum float64) {
	rgb, err := strconv.ParseUint(c.hex("#")[1:], 16, 32)
	if err != nil {
		t.Fatal(err)
	}
	for i, weight := range []float64{0.0722, 0.7152, 0.2126} {
		if v := float64(rgb>>(8*i)&255) / 255; v <= 0.04045 {
			sum += weight * v / 12.92
		} else {
			sum += weight * math.Pow((v+0.055)/1.055, 2.4)
		}
	}
	return sum
}

func TestTextReadsOnAnUnknownBackground(t *testing.T) {
	for _, profile := range []colorprofile.Profile{colorprofile.ANSI256, colorprofile.TrueColor} {
		c := New(1, 1, NewTheme(Terminal{Profile: profile}))
		for rgb := Color(0); rgb <= 0xffffff; rgb += 0x00d0f1 {
			c.Put(0, 0, "x", Pen{Fore: direct | rgb})
			l := wcagLuminance(t, c.For(Device{UnknownBackground: true}).At(0, 0).Fore)
			if onBlack, onWhite := (l+0.05)/0.05, 1.05/(l+0.05); min(onBlack, onWhite) < 3.3 {
				t.Fatalf("%v, %06x: %.1f on black and %.1f on white", profile, rgb, onBlack, onWhite)
			}
		}
		pixel := Cell{"▀", Pen{Fore: c.Color(1)}}
		if c.Put(0, 0, pixel.Text, pixel.Pen); c.For(Device{UnknownBackground: true}).At(0, 0) != pixel {
			t.Errorf("%v: a map's colour has changed", profile)
		}
	}
}
