package workbench

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"rislab/scenario"
	"rislab/tui/internal/command"
	"rislab/tui/internal/lessons"
)

func (d *driver) command(line string) {
	d.keys(":")
	d.deliver(tea.PasteMsg{Content: line})
	d.keys("enter")
	d.rest()
}

func TestPresetsGoRoundPastOneThatIsRefused(t *testing.T) {
	d := drive(t, 80, 24, Options{Env: command.Env{Admit: func(s scenario.Scenario) error {
		if s.Dims().N > 16 {
			return errors.New("too large")
		}
		return nil
	}}})
	var seen []string
	for range 5 {
		d.keys("p")
		seen = append(seen, d.state.Scenario.Name())
	}
	if got := strings.Join(seen, " "); got != "printed starved off-grid crawl classroom" {
		t.Error(got)
	}
}

func TestATypedSaveAsksBeforeItReplaces(t *testing.T) {
	d, path := drive(t, 80, 24, Options{Env: command.Env{Files: command.Disk{}}}), filepath.Join(t.TempDir(), "mine.npz")
	if err := os.WriteFile(path, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, answer := range []string{"n", "y"} {
		d.command("save " + path)
		d.keys(answer, "enter")
		d.rest()
		if got, err := os.ReadFile(path); err != nil || (string(got) == "mine") != (answer == "n") {
			t.Errorf("after %s: %.10q, %v", answer, got, err)
		}
	}
}

func TestALongLinkCanBeCopiedFromTheScreen(t *testing.T) {
	d := drive(t, 60, 24, Options{})
	d.command("set snr_db=5 pilots=9 seed=99 users=2 grid=off keep=1 columns=all")
	d.keys("l")
	_, below, _ := strings.Cut(d.rest().Plain(), "This opens the same scenario:\n")
	copied, _, _ := strings.Cut(below, "\n space play")
	out, err := exec.Command("sh", "-c", `rislab() { echo "$@"; }; `+copied).CombinedOutput()
	if want := strings.Join(d.state.Scenario.Source().Args(), " ") + "\n"; string(out) != want || !strings.Contains(copied, "\n") {
		t.Errorf("%s\ngives %q (%v), want %q", copied, out, err, want)
	}
}

func TestKeysWorkThroughAChineseInputMethod(t *testing.T) {
	d := drive(t, 80, 24, Options{Lesson: lessons.Builtin()[3]})
	d.rest()
	d.keys("】")
	d.rest()
	d.keys("ｎ", "好")
	if screen := d.rest().Plain(); !strings.Contains(screen, "page 2 of 6") || !strings.Contains(screen, "M-step: support") || !strings.Contains(screen, "input method") {
		t.Error(screen)
	}
}

func TestATypedValueIsShownWhole(t *testing.T) {
	d := drive(t, 80, 24, Options{})
	d.editField("bs")
	if d.keys("1", "6", "x", "1", "6"); !strings.Contains(d.rest().Plain(), "16x16") {
		t.Error(d.rest().Plain())
	}
}

func TestTheFormHoldsStillUnderTheWheel(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	y := slices.IndexFunc(strings.Split(d.rest().Plain(), "\n"), func(row string) bool { return strings.Contains(row, "surface") })
	for range 3 {
		d.deliver(tea.MouseWheelMsg{X: 10, Y: y, Button: tea.MouseWheelUp})
		d.rest()
	}
	if set := d.state.Scenario.Source().Set; len(set) != 1 || !strings.HasPrefix(set[0], "ris=") {
		t.Errorf("the wheel set %v", set)
	}
}

func TestTypedTextMeansWhatItLooksLike(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	d := drive(t, 80, 24, Options{Env: command.Env{Files: command.Disk{}}})
	d.command("set snr_db＝７。５")
	d.command("save ~/场景，１.toml")
	if text, err := os.ReadFile(filepath.Join(home, "场景，１.toml")); err != nil || !strings.Contains(string(text), "7.5") {
		t.Errorf("%v, %q:\n%s", err, text, d.rest().Plain())
	}
}

func TestTheInspectorsHistoryIsTheRuns(t *testing.T) {
	d := drive(t, 80, 24, Options{})
	for _, line := range []string{"preset paper", "algo sm-sbl", "panel inspector", "goto 15", "worst", "pane 1 fm-sbl", "goto 12"} {
		d.command(line)
	}
	history, at := d.frame.History, d.state.Display.Cursor
	if len(history) != 12 {
		t.Fatalf("%d iterations", len(history))
	}
	for i, moment := range history {
		d.command(fmt.Sprint("goto ", i+1))
		if e := d.frame.Active().Entry(at); moment.InSupport != e.InSupport || math.Abs(moment.Size/cmplx.Abs(e.Mean)-1) > 1e-6 {
			t.Errorf("iteration %d: %v for %v", i+1, moment, e)
		}
	}
}

func TestAClosedPaneCanBeOpenedAgain(t *testing.T) {
	d := drive(t, 80, 24, Options{})
	for _, key := range []string{"tab", "F", "O", "O", "O", "O"} {
		d.keys(key)
		d.rest()
	}
	if got := d.state.Algorithms(); !slices.Equal(got, command.AlgorithmNames()[:4]) || !strings.Contains(d.notice.Text, "no room") {
		t.Errorf("%v, %q", got, d.notice.Text)
	}
}

func TestAPastedNumberGoesToTheSelectedParameter(t *testing.T) {
	d := drive(t, 80, 24, Options{})
	d.keys("e")
	d.deliver(tea.PasteMsg{Content: "２０"})
	if d.keys("enter"); d.state.Scenario.Get("snr_db") != "20" {
		t.Error(d.rest().Plain())
	}
}

func TestALongWaitSaysThatTheScreenIsOld(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	d.rest()
	d.submit("set pilots=13")
	d.run(d.startWork())
	d.notice.Text = "A message does not hide the warning."
	d.deliver(reportDue(d.scheduler.job))
	const old = "the maps and curves are the old ones"
	if waiting := d.View().Content; !strings.Contains(waiting, old) || strings.Contains(d.rest().Plain(), old) {
		t.Errorf("%s\nand then\n%s", waiting, d.rest().Plain())
	}
}

func TestAWordIsTypedAsANumberIs(t *testing.T) {
	for key, word := range map[string]string{"grid": "off", "patterns": "dft", "noise": "estimate", "rules": "paper", "precision": "lower-bound"} {
		d := drive(t, 80, 24, Options{})
		d.rest()
		d.editField(key)
		d.each(append(strings.Split(word, ""), "enter")...)
		want, err := options(t, Options{}).State.Scenario.With(key + "=" + word)
		if err != nil || d.state.Scenario.String() != want.String() {
			t.Errorf("typing %s gave %s (%v)", word, d.state.Scenario, err)
		}
		if d.each("n"); d.state.Step != 1 {
			t.Errorf("n, which begins no value of %s, went to step %d", key, d.state.Step)
		}
	}
}
