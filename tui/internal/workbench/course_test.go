package workbench

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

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

func TestNoChallengeIsSolvedByLookingAway(t *testing.T) {
	for _, lesson := range lessons.Builtin() {
		for i, page := range lesson.Pages {
			for _, key := range []string{"r", "tab"} {
				if page.Goal() == "" {
					continue
				}
				d := drive(t, 80, 24, Options{Lesson: lesson, Page: i})
				d.rest()
				if d.keys(key); !strings.Contains(d.rest().Plain(), "not solved") {
					t.Errorf("%s solves %s, page %d", key, lesson.Name, i+1)
				}
			}
		}
	}
}

func TestAnAnswerStaysTrueWhileTheStudentSteps(t *testing.T) {
	d := drive(t, 80, 24, Options{Lesson: lessons.Builtin()[4], Page: 2})
	for _, key := range []string{"]", "b", "r"} {
		d.rest()
		if d.keys(key); !strings.Contains(d.rest().Plain(), "closes to 0 ") {
			t.Errorf("after %s:\n%s", key, d.rest().Plain())
		}
	}
}

func TestAClickOnAFallGoesToIt(t *testing.T) {
	for width := 60; width < 130; width += 5 {
		d := drive(t, width, 24, Options{Lesson: lessons.Builtin()[4], Page: 4})
		x := slices.Index([]rune(strings.Split(d.rest().Plain(), "\n")[1]), '▼')
		if d.deliver(tea.MouseClickMsg{X: x, Y: 1, Button: tea.MouseLeft}); !strings.Contains(d.rest().Plain(), "solved!") {
			t.Errorf("at width %d:\n%s", width, d.rest().Plain())
		}
	}
}

func TestAPresenterWhoRepeatsTheirCommandFindsTheClass(t *testing.T) {
	class, all := new(Class), lessons.Builtin()
	present := func(lesson int) *driver {
		d := drive(t, 80, 24, Options{Class: class, Role: ReturningPresenter, Lesson: all[lesson]})
		d.rest()
		return d
	}
	first := present(3)
	first.keys("[")
	first.rest()
	if got := present(3).course.Place; got != first.course.Place || got.Lesson != all[2] {
		t.Errorf("back at %s, page %d", got.Lesson.Name, got.Page+1)
	}
	if got := present(7).course.Lesson; got != all[7] {
		t.Errorf("asked for another lesson, and got %s", got.Name)
	}
}

func TestNoPageMergesRowsOfTheSupport(t *testing.T) {
	for _, size := range [][2]int{{80, 24}, {90, 27}, {100, 30}, {110, 34}, {120, 30}, {132, 43}} {
		d := drive(t, size[0], size[1], Options{Terminal: trueColour, Lesson: lessons.Builtin()[6]})
		for d.course.Lesson == lessons.Builtin()[6] {
			if screen := d.rest().Plain(); strings.Contains(screen, "merged") {
				t.Errorf("at %v:\n%s", size, screen)
			}
			d.keys("]")
		}
	}
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	d.command("view support")
	if d.command("user all"); !strings.Contains(d.rest().Plain(), "merged") {
		t.Errorf("48 rows are merged without a word:\n%s", d.rest().Plain())
	}
}

func TestAQuestionIsShownBeforeItsAnswer(t *testing.T) {
	d := drive(t, 60, 18, Options{Terminal: trueColour, Lesson: lessons.Builtin()[3], Page: 2})
	var seen string
	for !d.course.Answered {
		seen += d.rest().Plain()
		d.keys("]")
	}
	if !strings.Contains(seen, "press m for more") || !strings.Contains(seen, "at once?") {
		t.Error(seen)
	}
}
