package workbench

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/class"
	"rislab/tui/internal/command"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

func TestNoViewHasALabelCut(t *testing.T) {
	for _, v := range screen.Views() {
		for _, w := range some([]window{{80, 24, trueColour}, {120, 36, trueColour}, {60, 18, trueColour}, {80, 24, canvas.Terminal{ASCII: true}}}) {
			d := drive(t, w.width, w.height, Options{Terminal: w.Terminal, Env: command.Env{Files: command.Disk{}}})
			d.enter(viewSetups[v.Name]...)
			d.enter("goto 4", "view "+v.Name)
			if keepPicture(t, d.rest(), "view-"+v.Name); cutOff.MatchString(d.rest().Plain()) {
				t.Errorf("%s:\n%s", v.Name, d.rest().Plain())
			}
		}
	}
}

func TestTheFirstScreenStatesTheProblemAndTheLastWhatTheRunShowed(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	d.shows("estimate a radio channel", "768 unknowns", "only 576 noisy measurements", "t tour")
	d.sees("!k=", "!classroom", "!rules", "!'s error:")
	d.enter("goto end")
	exact, factorised := d.frame.Runs[0].Record(), d.frame.Runs[1].Record()
	d.shows(fmt.Sprintf("SM-SBL's bound (ELBO) is %.1f higher, because FM-SBL treats the unknowns as independent", exact.ELBO-factorised.ELBO), "for user 1 of 3: all 16 paths found", "for all 3 users: error")
}

func TestIndependenceIsBlamedOnlyForAGapThatIsMostlyKL(t *testing.T) {
	d, blamed := drive(t, 80, 24, Options{Terminal: trueColour}), map[bool]int{}
	for seed := range 30 {
		d.enter(fmt.Sprint("set seed=", seed), "algo "+[]string{"sm-sbl,fm-sbl", "fm-sbl,sbl"}[seed%2], "goto end")
		sentence, a, b := d.frame.Conclusion(), d.frame.Runs[seed%2].Record(), d.frame.Runs[1-seed%2].Record()
		if strings.Contains(sentence, "is ") && strings.Contains(sentence, " higher") {
			blames := strings.Contains(sentence, "independent")
			if blamed[blames]++; blames && (a.ELBO < b.ELBO || a.Evidence-b.Evidence > b.KL-a.KL) {
				t.Errorf("seed %d: %s", seed, sentence)
			}
		}
	}
	if blamed[true] < 5 || blamed[false] < 5 {
		t.Errorf("too few of each kind: %v", blamed)
	}
}

func TestATruthThatIsShownShiftedSaysSo(t *testing.T) {
	d := drive(t, 120, 36, Options{Terminal: trueColour})
	d.enter("algo shift-sbl", "goto 4", "view aligned")
	d.shows("True channel |H̃| aligned")
}

func TestTheHeaderNeverSaysPaper(t *testing.T) {
	d := drive(t, 120, 36, Options{Terminal: trueColour})
	for setting, want := range map[string]string{"paper": "rislab", "classroom rules=paper": "fewest repairs", "printed": "rules as printed"} {
		d.enter("preset " + setting)
		if header, _, _ := strings.Cut(d.rest().Plain(), "\n"); strings.Contains(header, "paper") || !strings.Contains(header, want) {
			t.Errorf("%s: %s", setting, header)
		}
	}
}

func TestTheHelpFitsOneScreenInEveryMode(t *testing.T) {
	for _, w := range []window{{60, 18, trueColour}, {80, 24, trueColour}, {60, 18, canvas.Terminal{ASCII: true}}} {
		for i, o := range []Options{{}, {Lesson: lessons.Builtin()[0], Page: 4}, {Class: new(Class), Role: Presenter, Lesson: lessons.Builtin()[0]}, {Class: new(Class), Active: func() {}}} {
			o.Terminal = w.Terminal
			d := drive(t, w.width, w.height, o)
			d.rest()
			main := d.mainKeys()
			d.keys("?")
			keepPicture(t, d.rest(), fmt.Sprint("help-", i))
			for _, key := range main {
				d.shows(key.Name)
			}
			if d.shows("ELBO", "FM-SBL", "inverse"); len(main) > 12 || cutOff.MatchString(d.rest().Plain()) || i < 3 && main[len(main)-1].Key != ":" {
				t.Error(d.rest().Plain())
			}
		}
	}
}

func (d *driver) types(text string) { d.keys(strings.Split(text, "")...) }

func TestLeavingALessonBringsBackTheScreenBeforeIt(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	d.enter("goto 3")
	before := d.rest().ANSI()
	if d.each("L", "7", "]", "Q"); d.rest().ANSI() != before {
		t.Error(d.rest().Plain())
	}
}

func TestALongMessageCutsNoChart(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	d.enter("set seed=1", "diagnose")
	d.sees("A local optimum", "error -9.9 dB", "!┤")
	d.each("esc")
	d.sees("┤")
}

func TestAFewLettersFindAnythingWithItsKey(t *testing.T) {
	for query, c := range map[string]struct {
		row   string
		taken func(*driver) bool
	}{
		"evid": {`evidence +view +c `, func(d *driver) bool { return d.state.Display.Lower.Name == "evidence" }},
		"pilo": {`pilots +parameter +e `, func(d *driver) bool {
			return d.modes.has(formLevel) && d.form.parameter(d.state.Scenario).Key == "pilots"
		}},
		"vam":      {`vamp +algorithm +a `, func(d *driver) bool { return d.state.Panes[0].Algorithm == "vamp" }},
		"sparsity": {`sparsity +lesson +L `, func(d *driver) bool { return d.reader.Lesson == lessons.Builtin()[1] }},
		"itera":    {`iterate +command +N `, func(d *driver) bool { return d.state.Step.Iteration() == 1 }},
		"brea":     {`break +command +k `, func(d *driver) bool { return d.content().Prompt.Text == "break " }},
		"contrast": {`T +key `, func(d *driver) bool { return d.theme.Contrast }},
		"add pane": {`O +key `, func(d *driver) bool { return len(d.state.Panes) == 3 }},
		"step":     {`step +command +n `, func(d *driver) bool { return d.state.Step == 1 }},
	} {
		d := drive(t, 80, 24, Options{Terminal: trueColour})
		d.rest()
		d.types(":" + query)
		keepPicture(t, d.rest(), "search-"+query)
		if text := d.rest().Plain(); !regexp.MustCompile("▸ " + c.row).MatchString(text) {
			t.Errorf("%s:\n%s", query, text)
		}
		if d.each("enter"); !c.taken(d) {
			t.Errorf("%s was not taken:\n%s", query, d.rest().Plain())
		}
	}
}

func TestReleasedWordsOfTheDisplayStillWork(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	for _, line := range []string{"span auto", "span all", "span near", "axis log", "axis linear", "curves lines", "curves braille", "user auto", "focus picture"} {
		if d.command(line); d.notice.Bad {
			t.Error(d.notice.Text)
		}
	}
}

// tourTo lets the tour go on without waiting for its clock, until it ends or the condition holds. It returns the time that this would take.
func (d *driver) tourTo(done func() bool) (taken time.Duration) {
	var timed lessons.Place
	for d.rest(); d.modes.has(tourLevel) && !done(); d.rest() {
		if timed != d.reader.Place {
			timed, taken = d.reader.Place, taken+d.reader.Timing().Stay
		}
		d.deliver(beatOver{d.modes.at(tourLevel).(*tour)})
	}
	return taken
}

func TestTheTourTurnsItsOwnPagesInUnderAMinute(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	d.rest()
	d.keys("t")
	var pages []int
	var furthest int
	taken := d.tourTo(func() bool {
		pages, furthest = append(pages, d.reader.Page), max(furthest, d.frame.Step.Iteration())
		return false
	})
	if taken += d.reader.Timing().Stay; !slices.Equal(slices.Compact(pages), []int{0, 1, 2, 3}) || d.reader.Page != 4 || taken >= time.Minute || furthest < 20 {
		t.Errorf("pages %v, to iteration %d, in %v", pages, furthest, taken)
	}
	d.each("]")
	d.shows("Scenario", "ELBO", "t tour")
}

func TestAnyKeyTakesOverTheTour(t *testing.T) {
	for _, key := range []string{"space", "x", "n", "]", "好"} {
		d := drive(t, 80, 24, Options{Terminal: trueColour, Lesson: lessons.Tour()})
		d.tourTo(func() bool { return d.reader.Page == 2 && d.state.Step > 1 })
		late := beatOver{d.modes.at(tourLevel).(*tour)}
		d.each(key)
		place, step := d.reader.Place, d.state.Step
		d.deliver(late)
		if d.sees("!pauses the tour"); d.reader.Place != place || d.state.Step != step || d.player.playing || (place.Page == 3) != (key == "]") {
			t.Errorf("after %s:\n%s", key, d.rest().Plain())
		}
	}
}

func TestFollowersWhoAreAlikeShareOnePicture(t *testing.T) {
	c := teach(t, questionPage)
	anna, ben, other := c.join(class.Identity{}), c.join(class.Identity{}), c.join(class.Identity{Key: "c"})
	for _, d := range []*driver{anna, ben} {
		d.reminder = ""
		if text := d.View().Content; !strings.Contains(text, "code "+d.member.code()) {
			t.Error(text)
		}
	}
	if anna.rest() != ben.rest() {
		t.Error("two followers drew the same picture")
	}
	for name, differ := range map[string]func(*driver){
		"a vote": func(d *driver) { d.keys("1") }, "colours": func(d *driver) { d.keys("T") }, "the help": func(d *driver) { d.keys("?") },
		"a size": func(d *driver) { d.deliver(tea.WindowSizeMsg{Width: 90, Height: 24}) },
	} {
		d := c.join(class.Identity{Key: name})
		if differ(d); d.rest() == other.rest() || d.View().Content != d.draw().text {
			t.Errorf("%s does not make a picture of its own", name)
		}
	}
}
