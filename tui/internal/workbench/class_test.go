package workbench

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rislab/tui/internal/class"
	"rislab/tui/internal/lessons"
)

// classroomTest is a presenter at a page of the first lesson, and the class's files.
type classroomTest struct {
	*testing.T
	class   *Class
	teacher *driver
	files   class.Files
	stop    func() error
}

const questionPage, challengePage = 2, 5

func teach(t *testing.T, page int) *classroomTest {
	path := filepath.Join(t.TempDir(), "results.csv")
	c := &classroomTest{T: t, files: class.Files{Saved: path + ".class", Results: path, Log: slog.New(slog.DiscardHandler)}}
	c.start(Options{Role: Presenter, Lesson: lessons.Builtin()[0], Page: page})
	return c
}

// start begins a server's class, whose presenter has the options.
func (c *classroomTest) start(o Options) {
	c.class = new(Class)
	stop, err := c.class.Keep(c.files)
	if err != nil {
		c.Fatal(err)
	}
	c.stop = stop
	c.Cleanup(func() { _ = stop() })
	o.Terminal, o.Class = trueColour, c.class
	c.teacher = drive(c, 80, 24, o)
	c.teacher.rest()
}

// results returns the event, round, student, answer and verdict of each row.
func (c *classroomTest) results() (rows []string) {
	text, err := os.ReadFile(c.files.Results)
	if err != nil {
		c.Fatal(err)
	}
	all, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		c.Fatal(err)
	}
	for _, r := range all[1:] {
		rows = append(rows, strings.Join([]string{r[1], r[5], r[6], r[8], r[9]}, " "))
	}
	return rows
}

func (c *classroomTest) join(who class.Identity) *driver {
	d := drive(c, 80, 24, Options{Terminal: trueColour, Class: c.class, Role: Follower, Identity: who, Active: func() {}})
	d.sees("following")
	return d
}

// sees reads the class, and requires the texts on the screen. One that starts with ! must not be there.
func (d *driver) sees(texts ...string) {
	d.t.Helper()
	if d.member != nil {
		d.deliver(classChanged{})
	}
	screen := d.rest().Plain()
	for _, text := range texts {
		if text, absent := strings.CutPrefix(text, "!"); strings.Contains(screen, text) == absent {
			d.t.Fatalf("%q should be absent: %v\n%s", text, absent, screen)
		}
	}
}

// each presses keys one at a time, and waits for each one's frame.
func (d *driver) each(keys ...string) {
	for _, key := range keys {
		d.keys(key)
		d.rest()
	}
}

func TestAQuestionFromVoteToReveal(t *testing.T) {
	c := teach(t, questionPage)
	anna, ben := c.join(class.Identity{Key: "a"}), c.join(class.Identity{Key: "b"})
	anna.each("1", "9", "2", "2")
	ben.clickOn("768")
	anna.sees("16 ◀", "Your vote is in")
	c.teacher.sees("2 of 2 answered")
	ben.sees("!votes")

	c.teacher.each("h")
	ben.sees("2 votes", "1 (50%)", "(yours)", "!right")
	c.teacher.each("K")
	c.teacher.sees("0 of 2 answered")
	ben.sees("Vote with 1 to 3", "!768 ◀")
	ben.each("2")
	anna.sees()
	anna.each("1")
	c.teacher.each("]", "h")
	c.teacher.sees("16  ✓ right", "1 (50%) before")
	c.teacher.each("h")
	ben.sees("You were right")
	anna.sees("Not “4”, but “16”", "four equations")

	c.teacher.each("[")
	anna.sees()
	anna.each("2")
	anna.sees("the vote is over")
	got := c.results()
	if want := "vote 1 1 4 false, vote 1 1 16 true, vote 1 2 768 false, vote 2 2 16 true, vote 2 1 4 false"; strings.Join(got, ", ") != want {
		t.Errorf("recorded %v", got)
	}
}

func TestAStudentIsCountedOnceAndCanComeBack(t *testing.T) {
	c := teach(t, questionPage)
	keyed, twin, keyless := c.join(class.Identity{Key: "a", Name: "pupil"}), c.join(class.Identity{Key: "a"}), c.join(class.Identity{Name: "pupil"})
	keyed.each("1")
	twin.each("3")
	keyless.each("2", "T", "I")
	c.teacher.sees("2 of 2 answered")
	_, code, _ := strings.Cut(keyless.Link(), "--code ")
	keyless.member.leave()
	back := c.join(class.Identity{Code: strings.ToLower(code)})
	if back.sees("16 ◀"); !strings.Contains(back.View().Content, "code "+code) || !back.theme.Contrast || !back.theme.Light || c.class.Knows("NOSUCH") {
		t.Errorf("%+v", back.theme.Terminal)
	}
	const mostVotes = 10
	for i := range 3 * mostVotes {
		back.each(fmt.Sprint(1 + i%2))
	}
	if c.teacher.sees("2 of 2 answered"); len(c.results()) != 2+mostVotes {
		t.Errorf("%d results", len(c.results()))
	}
}

func TestAStudentHasNoneOfThePresentersPowers(t *testing.T) {
	c := teach(t, questionPage)
	student, other := c.join(class.Identity{Key: "a"}), c.join(class.Identity{Key: "b"})
	other.each("1", "o")
	student.each("h", "K", "J", "]", "j")
	student.sees("How many pilots", "!votes", "!To join")
	student.each("o", "h", "K", "J", "]")
	student.sees("not shown this answer yet", "!votes", "!It needs 16")
	student.each("g", "4", "enter", "2")
	student.sees("not shown this answer yet", "!It has many zeros")
	student.member.askAgain(lessons.Place{Lesson: lessons.Builtin()[0], Page: questionPage})
	student.member.callBack()
	other.sees("on your own", "4 ◀")
	if roster := student.member.roster(); roster != nil {
		t.Error(roster)
	}

	c.teacher.each("]")
	other.sees()
	other.each("]")
	other.sees("It needs 16")
}

func TestASolutionIsReportedOfferedAndShown(t *testing.T) {
	c := teach(t, challengePage)
	solver, idle := c.join(class.Identity{Key: "a", Name: "=anna\x1b[2J" + strings.Repeat("x", 99)}), c.join(class.Identity{Key: "b"})
	solver.each("o", "K")
	solver.sees("Solve the challenge")
	solver.command("algo oracle")
	solver.command("set pilots=11")
	solver.sees(oracleReceipt)
	c.teacher.sees("0 of 2 solved it")
	solver.command("algo sm-sbl")
	solver.sees("K offers it")
	c.teacher.sees("1 of 2 solved it")
	c.teacher.each("o", "enter")
	c.teacher.sees("has not offered", "with 16 pilots")

	solver.each("K")
	c.teacher.each("o")
	c.teacher.sees("=anna?[2Jxxxxxxxxxxxxxxx (1)", "on their own, has solved it, offers it", "student (2)")
	c.teacher.each("enter")
	idle.sees("with 11 pilots", "pilots=11")
	idle.each("o", "n")
	if got := c.results(); !slices.Equal(got, []string{"solved 1 1 pilots=11 true"}) {
		t.Error(got)
	}

	c.teacher.each("R", "j")
	solver.sees("following", "with 16 pilots", "called everybody back")
	solver.each("O")
	solver.sees("on your own", "with 11 pilots", "Solved!")
}

func TestASolutionThatWasShownIsNotTheStudents(t *testing.T) {
	c := teach(t, challengePage)
	solver, copier := c.join(class.Identity{Key: "a"}), c.join(class.Identity{Key: "b"})
	solver.each("o")
	solver.command("set pilots=11")
	solver.each("K")
	c.teacher.sees("1 of 2 solved it")
	c.teacher.each("o", "enter")
	copier.sees("pilots=11")
	copier.each("o", "b", "n")
	copier.sees(borrowedReceipt)
	copier.command("set pilots=10")
	copier.each("K")
	copier.sees("find your own")

	// It is still not theirs after the class has gone back to the page's setup.
	c.teacher.each("R", "j")
	copier.sees("with 16 pilots")
	copier.each("O")
	copier.sees("with 10 pilots", borrowedReceipt)

	// Nor is an offer, or the presenter's own solution, that is shown at a step which does not yet meet the goal.
	c.teacher.each("o", "enter", "r")
	copier.each("j", "o")
	copier.command("set pilots=10")
	copier.each("G")
	copier.sees(borrowedReceipt)
	c.teacher.each("R")
	c.teacher.command("set pilots=10")
	c.teacher.each("r")
	copier.each("j", "o", "G")
	copier.sees(borrowedReceipt)
	if got := c.results(); len(got) != 1 {
		t.Fatal(got)
	}

	copier.each("R")
	copier.command("set pilots=10")
	copier.sees("K offers it")
	if got := c.results(); !slices.Equal(got, []string{"solved 1 1 pilots=11 true", "solved 1 2 pilots=10 true"}) {
		t.Error(got)
	}
}

func TestAStudentMayFinishWhatThePresenterBegan(t *testing.T) {
	c := teach(t, challengePage)
	c.teacher.command("set pilots=13")
	c.teacher.rest()
	student := c.join(class.Identity{Key: "a"})
	student.each("o")
	student.command("set pilots=11")
	student.sees("K offers it")
	c.teacher.sees("1 of 1 solved it")
}

func TestThePresenterIsToldWhileResultsAreNotSaved(t *testing.T) {
	c := teach(t, questionPage)
	student := c.join(class.Identity{Key: "a"})
	if err := os.WriteFile(c.files.Results, []byte("a shopping list\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	student.each("1")
	c.teacher.sees("results not saved", "can't write")
	student.sees("Your vote is in", "!can't write")
	c.teacher.each("h")
	c.teacher.sees("results not saved")
	if err := os.Remove(c.files.Results); err != nil {
		t.Fatal(err)
	}
	student.each("2")
	if c.teacher.sees("saved again", "1 following"); len(c.results()) != 2 {
		t.Error(c.results())
	}
}

func TestAfterARestartThePresenterFindsThePage(t *testing.T) {
	all := lessons.Builtin()
	c := teach(t, 0)
	c.teacher.turnTo(lessons.Place{Lesson: all[1], Page: 1})
	c.teacher.each("m")
	there := c.teacher.reader.Place
	for _, step := range []struct {
		named *lessons.Lesson
		want  lessons.Place
	}{{nil, there}, {all[0], there}, {all[1], there}, {all[3], lessons.Place{Lesson: all[3]}}} {
		if err := c.stop(); err != nil {
			t.Fatal(err)
		}
		c.start(Options{Role: ReturningPresenter, Lesson: step.named})
		if got := c.teacher.reader.Place; got != step.want {
			t.Fatalf("not at page %d of %s:\n%s", step.want.Page+1, step.want.Lesson.Name, c.teacher.rest().Plain())
		}
	}
}

func TestAStudentAloneLearnsWhetherTheyWereRight(t *testing.T) {
	for key, want := range map[string]string{"2": "You were right. Why not", "3": "one pilot gives 48", "]": "!right"} {
		d := drive(t, 80, 24, Options{Terminal: trueColour, Lesson: lessons.Builtin()[0], Page: questionPage})
		d.rest()
		d.each(key)
		d.sees("It needs 16", want)
	}
}

func TestEveryBuiltInQuestionHasChoices(t *testing.T) {
	for _, lesson := range lessons.Builtin() {
		for _, page := range lesson.Pages {
			if page.HasAnswer() && page.Goal() == "" && (page.Choices == nil || page.Verdict(0) == "You were right.") {
				t.Errorf("%s: %s has no choices, or none says why it is wrong", lesson.Name, page.Title)
			}
		}
	}
}

func TestNoCurveGivesAPredictionAway(t *testing.T) {
	d := drive(t, 160, 48, Options{Terminal: trueColour, Lesson: lessons.Builtin()[0], Page: questionPage})
	d.rest()
	d.enter("show bounds")
	if d.sees("hidden until the answer"); strings.Contains(d.rest().Plain(), "┤") {
		t.Error(d.rest().Plain())
	}
}
