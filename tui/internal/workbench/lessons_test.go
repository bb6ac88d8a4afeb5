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
	"rislab/tui/internal/class"
	"rislab/tui/internal/lessons"
)

var pictureFolder = flag.String("pictures", "", "a folder in which to save the screen of every page and every view, as ANSI text")

func keepPicture(t *testing.T, c *canvas.Canvas, name string) {
	if *pictureFolder != "" {
		name = fmt.Sprintf("%dx%d-ascii=%v-%s.ansi", c.W, c.H, c.ASCII, name)
		if err := os.WriteFile(filepath.Join(*pictureFolder, name), []byte(c.ANSI()), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// cutOff matches a label that has been cut, and a number that is missing.
var cutOff = regexp.MustCompile(`…|[a-z ]~(\n|  )|n/a dB|\{\{`)

// window is a terminal of some size.
type window struct {
	width, height int
	canvas.Terminal
}

func TestEveryPageFits(t *testing.T) {
	for _, w := range some([]window{{80, 24, trueColour}, {120, 36, trueColour}, {80, 24, canvas.Terminal{ASCII: true}}}) {
		for _, first := range []*lessons.Lesson{lessons.Builtin()[0], lessons.Tour()} {
			d := drive(t, w.width, w.height, Options{Terminal: w.Terminal, Lesson: first})
			d.modes.pop(tourLevel)
			for count := 1; d.reader.Lesson != nil; count++ {
				place, screen := d.reader.Place, d.rest()
				text := screen.Plain()
				isWhole := !strings.Contains(text, "\n m shows") && !regexp.MustCompile(`sample`).MatchString(text) || d.frame.Dims().N > 16 || w.ASCII
				if cutOff.MatchString(text) || d.notice.Bad || !strings.Contains(text, place.Current().Title) || !d.state.Display.Alone || !isWhole {
					t.Errorf("%s, page %d:\n%s", place.Lesson.Name, place.Page+1, text)
				}
				keepPicture(t, screen, fmt.Sprintf("page-%s-%03d", first.Name, count))
				d.keys("]")
			}
		}
	}
}

func TestChoicesReceiptsAndHintsStayInTheSmallestWindow(t *testing.T) {
	room := new(Class)
	teacher := drive(t, 80, 24, Options{Terminal: trueColour, Class: room, Role: Presenter, Lesson: lessons.Builtin()[0]})
	student := drive(t, 60, 20, Options{Terminal: trueColour, Class: room, Role: Follower, Identity: class.Identity{Name: "keyless"}, Active: func() {}})
	for count := 1; teacher.reader.Lesson != nil; count++ {
		teacher.rest()
		student.keys("m", "m") // they clear the reminder
		student.sees()
		student.reader.scroll = 0
		place := teacher.reader.Place
		if _, hint, hasHint := strings.Cut(place.Markdown(teacher.frame), "Hint:"); hasHint {
			student.shows(strings.Join(strings.Fields(strings.ReplaceAll(hint, "`", "")), " "))
		}
		keepPicture(t, student.rest(), fmt.Sprintf("follower-%03d", count))
		for i := 0; i < 3 && !place.Answered && place.Current().Choices != nil; i++ {
			student.keys("1")
			for _, choice := range place.Current().Choices {
				student.shows(choice.Text)
			}
			student.shows("Your vote is in; a digit changes it.", "1-", "answer", "o on your own")
			student.keys("m")
		}
		teacher.keys("]")
	}
}

func TestAChallengeIsCheckedAndAPageRestored(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour, Lesson: lessons.Builtin()[0], Page: 5})
	before := d.rest().ANSI()
	if !strings.Contains(before, "Not solved") {
		t.Fatalf("no challenge:\n%s", d.rest().Plain())
	}
	d.keys("left", "left", "left", "left", "left")
	if screen := d.rest().Plain(); !strings.Contains(screen, "✓ Solved") || !strings.Contains(screen, "with 11 pilots") {
		t.Errorf("not solved with 11 pilots:\n%s", screen)
	}
	d.keys("v", "r", "R")
	if d.rest().ANSI() != before {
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
				if d.keys(key); !strings.Contains(d.rest().Plain(), "Not solved") {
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
		if d.keys(key); !regexp.MustCompile(`closes\s+to\s+0\s`).MatchString(d.rest().Plain()) {
			t.Errorf("after %s:\n%s", key, d.rest().Plain())
		}
	}
}

func TestAClickOnAFallGoesToIt(t *testing.T) {
	for width := 60; width < 130; width += 5 {
		d := drive(t, width, 24, Options{Terminal: trueColour, Lesson: lessons.Builtin()[4], Page: 4})
		d.rest()
		d.keys("G", "y")
		c := d.rest()
		at := find(c, readChart(t, c, "ELBO").Inset(-c.W/2, 0), "▼", c.Ink(d.frame.Active().Color()))[0]
		if d.deliver(tea.MouseClickMsg{X: at[0], Y: at[1], Button: tea.MouseLeft}); !strings.Contains(d.rest().Plain(), "Solved!") {
			t.Errorf("at width %d:\n%s", width, d.rest().Plain())
		}
	}
}

func TestAPresenterWhoRepeatsTheirCommandFindsTheClass(t *testing.T) {
	room, all := new(Class), lessons.Builtin()
	present := func(lesson int) *driver {
		d := drive(t, 80, 24, Options{Class: room, Role: ReturningPresenter, Lesson: all[lesson]})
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
	if !strings.Contains(seen, "m shows") || !strings.Contains(seen, "find all 48?") {
		t.Error(seen)
	}
}

func TestAnAnswerNeverShowsTheNumbersOfItsQuestion(t *testing.T) {
	room := new(Class)
	d := drive(t, 80, 24, Options{Class: room, Role: Presenter, Lesson: lessons.Builtin()[5], Page: 4})
	d.rest()
	d.keys("]")
	reached := regexp.MustCompile(`with it FM-SBL reaches (\S+) dB`)
	var seen []string
	for ; d.scheduler.job != nil; d.deliver(<-d.inbox) {
		d.content()
		seen = append(seen, reached.FindStringSubmatch(d.reader.markdown)[1])
		if b := room.presentation; b.place.Answered {
			seen = append(seen, reached.FindStringSubmatch(b.place.Markdown(b.frame))[1])
		}
	}
	d.rest()
	want := reached.FindStringSubmatch(d.reader.markdown)[1]
	if !room.presentation.place.Answered || slices.ContainsFunc(seen, func(got string) bool { return got != want && got != "…" }) {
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
		d.command("keys")
		if d.clickOn("▼ more"); d.modes.at(overlayLevel).(*reader).Scroll == 0 {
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
		"rislab follow":                {Class: new(Class), Role: Follower, Identity: class.Identity{Key: "known"}},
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
	room := new(Class)
	teacher := drive(t, 80, 24, Options{Class: room, Role: Presenter, Lesson: lessons.Builtin()[3]})
	teacher.rest()
	student := drive(t, 80, 24, Options{Class: room, Role: Follower, Active: func() {}})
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
