package workbench

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"rislab/tui/internal/lessons"
)

// classroomTest is a presenter at a page of the first lesson, and the results so far.
type classroomTest struct {
	*testing.T
	class   *Class
	teacher *driver
	mu      sync.Mutex
	results []Result
}

const questionPage, challengePage = 2, 5

func teach(t *testing.T, page int) *classroomTest {
	c := &classroomTest{T: t, class: new(Class)}
	c.class.Record = func(r Result) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.results = append(c.results, r)
	}
	c.teacher = drive(t, 80, 24, Options{Terminal: trueColour, Class: c.class, Role: Presenter, Lesson: lessons.Builtin()[0], Page: page})
	c.teacher.rest()
	return c
}

func (c *classroomTest) join(who Identity) *driver {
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
	anna, ben := c.join(Identity{Key: "a"}), c.join(Identity{Key: "b"})
	anna.each("1", "9", "2", "2")
	ben.clickOn("768")
	anna.sees("[16]", "your vote is in")
	c.teacher.sees("2 of 2 answered")
	ben.sees("!votes")

	c.teacher.each("h")
	ben.sees("2 votes", "1 (50%)", "(yours)", "!right")
	c.teacher.each("K")
	c.teacher.sees("0 of 2 answered")
	ben.sees("vote with 1 to 3", "![768]")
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
	var got []string
	for _, r := range c.results {
		got = append(got, fmt.Sprint(r.Round, r.Student, " ", r.Answer, " ", r.Right))
	}
	if want := "1 1 4 false, 1 1 16 true, 1 2 768 false, 2 2 16 true, 2 1 4 false"; strings.Join(got, ", ") != want {
		t.Errorf("recorded %v", got)
	}
}

func TestAStudentIsCountedOnceAndCanComeBack(t *testing.T) {
	c := teach(t, questionPage)
	keyed, twin, keyless := c.join(Identity{Key: "a", Name: "pupil"}), c.join(Identity{Key: "a"}), c.join(Identity{Name: "pupil"})
	keyed.each("1")
	twin.each("3")
	keyless.each("2", "T", "I")
	c.teacher.sees("2 of 2 answered")
	_, code, _ := strings.Cut(keyless.Link(), "--code ")
	keyless.member.leave()
	back := c.join(Identity{Code: strings.ToLower(code)})
	if back.sees("[16]", code); !back.theme.Contrast || !back.theme.Light || c.class.Knows("NOSUCH") {
		t.Errorf("%+v", back.theme.Terminal)
	}
	for i := range 3 * mostVotes {
		back.each(fmt.Sprint(1 + i%2))
	}
	if c.teacher.sees("2 of 2 answered"); len(c.results) != 2+mostVotes {
		t.Errorf("%d results", len(c.results))
	}
}

func TestAStudentHasNoneOfThePresentersPowers(t *testing.T) {
	c := teach(t, questionPage)
	student, other := c.join(Identity{Key: "a"}), c.join(Identity{Key: "b"})
	other.each("1", "o")
	student.each("h", "K", "J", "]", "j")
	student.sees("How many pilots", "!votes", "!To join")
	student.each("o", "h", "K", "J", "]")
	student.sees("not shown this answer yet", "!votes", "!It needs 16")
	student.each("g", "4", "enter", "2")
	student.sees("not shown this answer yet", "!It has many zeros")
	student.member.askAgain(lessons.Place{Lesson: lessons.Builtin()[0], Page: questionPage})
	student.member.callBack()
	other.sees("on your own", "[4]")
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
	solver, idle := c.join(Identity{Key: "a", Name: "=anna\x1b[2J" + strings.Repeat("x", 99)}), c.join(Identity{Key: "b"})
	solver.each("o", "K")
	solver.sees("Solve the challenge")
	solver.command("algo oracle")
	solver.command("set pilots=11")
	solver.sees("an oracle does not count")
	c.teacher.sees("0 of 2 solved it")
	solver.command("algo sm-sbl")
	solver.sees("K offers it")
	c.teacher.sees("1 of 2 solved it")
	c.teacher.each("o", "enter")
	c.teacher.sees("has not offered", "Q=16")

	solver.each("K")
	c.teacher.each("o")
	c.teacher.sees("=anna?[2Jxxxxxxxxxxxxxxx (1)", "on their own, has solved it, offers it", "student (2)")
	c.teacher.each("enter")
	idle.sees("Q=11", "pilots=11")
	idle.each("o", "n")
	if len(c.results) != 1 || !c.results[0].Solved || c.results[0].Answer != "pilots=11" {
		t.Errorf("%+v", c.results)
	}

	c.teacher.each("R", "j")
	solver.sees("following", "Q=16", "called everybody back")
	solver.each("O")
	solver.sees("on your own", "Q=11", "solved!")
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
	if d.sees("hidden until the answer"); strings.Contains(d.rest().Plain(), "┤") {
		t.Error(d.rest().Plain())
	}
}
