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
	for _, o := range some([]struct {
		width, height int
		canvas.Terminal
	}{{80, 24, trueColour}, {160, 48, trueColour}, {80, 24, canvas.Terminal{}}}) {
		d := drive(t, o.width, o.height, Options{Terminal: o.Terminal, Lesson: lessons.Builtin()[0]})
		for count, before := 1, (lessons.Place{}); d.reader.Place != before; count++ {
			before = d.reader.Place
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
		d := drive(t, width, 24, Options{Terminal: trueColour, Lesson: lessons.Builtin()[4], Page: 4})
		c := d.rest()
		box, _ := findBox(t, c, "ELBO")
		at := find(c, box, "▼", c.Ink(d.frame.Active().Color()).Fore)[0]
		if d.deliver(tea.MouseClickMsg{X: at[0], Y: at[1], Button: tea.MouseLeft}); !strings.Contains(d.rest().Plain(), "solved!") {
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
	if got := present(3).reader.Place; got != first.reader.Place || got.Lesson != all[2] {
		t.Errorf("back at %s, page %d", got.Lesson.Name, got.Page+1)
	}
	if got := present(7).reader.Lesson; got != all[7] {
		t.Errorf("asked for another lesson, and got %s", got.Name)
	}
}

func TestNoPageShowsOnlyASampleOfTheSupport(t *testing.T) {
	for _, size := range [][2]int{{80, 24}, {90, 27}, {100, 30}, {110, 34}, {120, 30}, {132, 43}} {
		d := drive(t, size[0], size[1], Options{Terminal: trueColour, Lesson: lessons.Builtin()[6]})
		for d.reader.Lesson == lessons.Builtin()[6] {
			if screen := d.rest().Plain(); strings.Contains(screen, "% sample") {
				t.Errorf("at %v:\n%s", size, screen)
			}
			d.keys("]")
		}
	}
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	d.command("view support")
	if d.command("user all"); !strings.Contains(d.rest().Plain(), "% sample") {
		t.Errorf("48 rows are sampled without a word:\n%s", d.rest().Plain())
	}
}

func TestAQuestionIsShownBeforeItsAnswer(t *testing.T) {
	d := drive(t, 60, 18, Options{Terminal: trueColour, Lesson: lessons.Builtin()[3], Page: 2})
	var seen string
	for !d.reader.Answered {
		seen += d.rest().Plain()
		d.keys("]")
	}
	if !strings.Contains(seen, "press m for more") || !strings.Contains(seen, "find all 48?") {
		t.Error(seen)
	}
}

func TestAnAnswerNeverShowsTheNumbersOfItsQuestion(t *testing.T) {
	class := new(Class)
	d := drive(t, 80, 24, Options{Class: class, Role: Presenter, Lesson: lessons.Builtin()[5], Page: 4})
	d.rest()
	d.keys("]")
	reached := regexp.MustCompile(`with it FM-SBL reaches (\S+) dB`)
	var seen []string
	for ; d.scheduler.job != nil; d.deliver(<-d.inbox) {
		d.content()
		seen = append(seen, reached.FindStringSubmatch(d.reader.markdown)[1])
		if b := class.presentation; b.place.Answered {
			seen = append(seen, reached.FindStringSubmatch(b.place.Markdown(b.frame))[1])
		}
	}
	d.rest()
	want := reached.FindStringSubmatch(d.reader.markdown)[1]
	if !class.presentation.place.Answered || slices.ContainsFunc(seen, func(got string) bool { return got != want && got != "…" }) {
		t.Errorf("saw %v on the way to %s", seen, want)
	}
}

func (d *driver) clickOn(text string) {
	for y, row := range strings.Split(d.rest().Plain(), "\n") {
		if before, _, found := strings.Cut(row, text); found {
			d.deliver(tea.MouseClickMsg{X: len([]rune(before)), Y: y, Button: tea.MouseLeft})
			d.rest()
			return
		}
	}
	d.t.Fatalf("no %q in\n%s", text, d.rest().Plain())
}

func TestListsAnswerTheMouse(t *testing.T) {
	for _, width := range []int{60, 80, 160} {
		d, want := drive(t, width, 24, Options{Terminal: trueColour}), lessons.Builtin()[8]
		d.keys("L")
		if d.clickOn(want.Title[:14]); d.reader.Lesson != want {
			t.Errorf("at width %d:\n%s", width, d.rest().Plain())
		}
		d.keys("?")
		if d.clickOn("▼ more"); d.overlay == nil || d.overlay.Scroll == 0 {
			t.Errorf("at width %d:\n%s", width, d.rest().Plain())
		}
	}
}

func TestOwnWorkComesBack(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	d.command("set pilots=13 seed=7")
	d.command("fork keep=1")
	want := d.state
	for _, detour := range [][]string{{"L", "8", "]", "L", "2", "Q"}, {"p", ":", "up", "enter"}} {
		for _, key := range detour {
			for d.keys(key); d.scheduler.busy(); {
				d.deliver(<-d.inbox)
			}
		}
		if !d.state.SameRuns(want) {
			t.Errorf("after %v: %s with %v", detour, d.state.Scenario, d.state.Panes)
		}
	}
}

func TestALinkLeadsBackToTheClassOrThePage(t *testing.T) {
	for want, o := range map[string]Options{
		"rislab follow":                {Class: new(Class), Role: Follower, Identity: Identity{Key: "known"}},
		"rislab present elbo --page 3": {Class: new(Class), Role: Presenter, Lesson: lessons.Builtin()[4], Page: 2},
		"rislab present":               {Class: new(Class), Role: Presenter},
		"rislab lesson elbo --page 3":  {Lesson: lessons.Builtin()[4], Page: 2},
	} {
		if got := drive(t, 80, 24, o).Link(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAStudentApartLearnsThatTheClassHasMovedOn(t *testing.T) {
	class := new(Class)
	teacher := drive(t, 80, 24, Options{Class: class, Role: Presenter, Lesson: lessons.Builtin()[3]})
	teacher.rest()
	student := drive(t, 80, 24, Options{Class: class, Role: Follower, Active: func() {}})
	student.deliver(classChanged{})
	student.keys("o")
	before := student.rest().Plain()
	teacher.keys("]")
	teacher.rest()
	student.deliver(classChanged{})
	if after := student.rest().Plain(); strings.Contains(before, "moved on") || !strings.Contains(after, "moved on") {
		t.Errorf("%s\nand then\n%s", before, after)
	}
}
