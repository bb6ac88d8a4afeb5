package workbench

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/lessons"
)

var pages = flag.String("pages", "", "a folder in which to save every page of the lessons, as ANSI text")

func TestEveryPageFits(t *testing.T) {
	cutOff := regexp.MustCompile(`…|~[ |]*\n|press m for more|n/a dB|\{\{`)
	for _, o := range []struct {
		width, height int
		canvas.Terminal
	}{{80, 24, trueColour}, {160, 48, trueColour}, {80, 24, canvas.Terminal{}}} {
		d := drive(t, o.width, o.height, Options{Terminal: o.Terminal, Lesson: lessons.Builtin()[0]})
		for count, before := 1, (lessons.Place{}); d.course.Place != before; count++ {
			before = d.course.Place
			screen := d.rest()
			if text := screen.Plain(); cutOff.MatchString(text) || d.notice.Bad || !strings.Contains(text, before.Current().Title) {
				t.Errorf("%s, page %d:\n%s", before.Lesson.Name, before.Page+1, text)
			}
			if *pages != "" && o.Terminal == trueColour {
				if err := os.WriteFile(filepath.Join(*pages, fmt.Sprintf("%d-%03d.ansi", o.width, count)), []byte(screen.ANSI()), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			d.keys("]")
		}
	}
}

func TestAChallengeIsCheckedAndAPageRestored(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour, Lesson: lessons.Builtin()[0], Page: 5})
	before := d.rest().ANSI()
	if !strings.Contains(before, "not solved") {
		t.Fatalf("no challenge:\n%s", d.rest().Plain())
	}
	d.keys("left", "left", "left", "left", "left")
	if screen := d.rest().Plain(); !strings.Contains(screen, "✓ solved") || !strings.Contains(screen, "with 11 pilots") {
		t.Errorf("not solved with 11 pilots:\n%s", screen)
	}
	d.keys("v", "r", "R")
	if d.echo.text = ""; d.rest().ANSI() != before {
		t.Errorf("not restored:\n%s", d.rest().Plain())
	}
}
