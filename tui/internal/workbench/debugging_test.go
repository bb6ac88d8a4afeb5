package workbench

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"rislab/scenario/sweep"
	"rislab/tui/internal/command"
	"rislab/tui/internal/lessons"
)

var escapeKey, enterKey = tea.KeyPressMsg{Code: tea.KeyEscape}, tea.KeyPressMsg{Code: tea.KeyEnter}

// shows fails unless the screen comes to hold each text, however its lines are broken.
func (d *driver) shows(texts ...string) {
	d.t.Helper()
	screen := d.rest().Plain()
	for _, text := range texts {
		if !strings.Contains(strings.Join(strings.Fields(screen), " "), text) {
			d.t.Fatalf("no %q in:\n%s", text, screen)
		}
	}
}

func TestHNamesTheFaultAndGoesThere(t *testing.T) {
	d := drive(t, 80, 24, Options{})
	d.submit("set seed=1")
	d.keys("H")
	d.shows("A local optimum: SM-SBL ends at -9.9 dB", ":fork support=truth.")
	d.keys("w")
	d.shows("k=2 n=3 m=12", "with row 16")
}

func TestAnOracleForkIsLabelledAndReplayed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "oracle.run")
	d := drive(t, 80, 24, Options{Env: command.Env{Files: command.Disk{}}})
	for _, line := range []string{"algo sm-sbl", "goto 2 1", "fork support=truth", "step 4", "fork keep=1", "goto end", "save " + path} {
		d.submit(line)
	}
	d.shows("Saved the run")
	want := d.frame.Runs[2].Record().NMSE
	d = drive(t, 160, 48, Options{Env: command.Env{Files: command.Disk{}}})
	d.submit("open " + path)
	d.shows("Oracle fork 1", "Oracle fork 2")
	if got := d.frame.Runs[2].Record().NMSE; got != want || got == d.frame.Runs[0].Record().NMSE {
		t.Errorf("the fork ends at %g, and ended at %g", got, want)
	}
}

func TestAnOracleForkSolvesNoChallenge(t *testing.T) {
	surface := lessons.Builtin()[0]
	d := drive(t, 80, 24, Options{Lesson: surface, Page: 5})
	for _, line := range []string{"set pilots=8", "fork support=truth", "goto end"} {
		d.submit(line)
	}
	d.shows(oracleReceipt)
	if goal := surface.Pages[5].Goal(); !d.frame.Answers[goal].Holds {
		t.Errorf("the fork does not even meet %s", goal)
	}
	d.keys("F")
	d.shows("Not solved yet")
}

func TestEscUndoesASlowChange(t *testing.T) {
	for _, editing := range []bool{false, true} {
		d := drive(t, 80, 24, Options{})
		d.submit("goto 5")
		d.rest()
		before := d.state
		d.setEditing(editing)
		d.submit("set pilots=100 ris=8x8")
		d.submit("cursor 1 64 1")
		d.deliver(nil)
		// The job's result is held back, so it is slow on any machine.
		d.deliver(jobSlow(d.scheduler.job))
		d.deliver(reportDue(d.scheduler.job))
		if d.View(); !strings.Contains(d.drawn.Plain(), "undoes") || editing && !strings.Contains(d.drawn.Plain(), "esc undo") {
			t.Errorf("the screen does not offer it:\n%s", d.drawn.Plain())
		}
		d.deliver(escapeKey)
		d.shows("The change is undone.")
		if !d.state.SameRuns(before) || !d.frame.Serves(d.state) || d.frame.Step != before.Step || d.modes.has(formLevel) != editing {
			t.Errorf("the scenario is now %s", d.state.Scenario)
		}
		d.submit("set pilots=13")
		d.deliver(nil)
		d.rest()
		if d.deliver(escapeKey); d.state.SameRuns(before) {
			t.Error("Esc undid a change that was done")
		}
	}
}

func TestEscUndoesAChangeThatIsPartlyShown(t *testing.T) {
	d := drive(t, 80, 24, Options{})
	d.enter("goto end")
	before := d.state
	d.submit("set tolerance=0 max_iterations=100000 users=30")
	for d.deliver(nil); !d.frame.Interim; {
		d.deliver(<-d.inbox)
	}
	if d.status() != "computing" || d.frame.Dims().K != 30 {
		t.Errorf("the screen says %q, with %d users", d.status(), d.frame.Dims().K)
	}
	d.deliver(escapeKey)
	if d.shows("The change is undone."); !d.state.SameRuns(before) || !d.frame.Serves(d.state) {
		t.Errorf("the scenario is now %s", d.state.Scenario)
	}
}

func TestASavedSweepResumesToTheResultOfAFreshOne(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "kept")
	d := drive(t, 80, 24, Options{Env: command.Env{Files: command.Disk{}}})
	d.submit("algo ls")
	d.rest()
	d.keys("S")
	for d.sweep.Done < 9 {
		d.deliver(<-d.inbox)
	}
	// It is cut short at nine draws, however far it has got.
	job, plan := d.sweepJob, d.sweep.Plan
	job.cancel()
	d.sweepJob = &sweepJob{cancel: job.cancel, outcomes: job.outcomes[:9]}
	d.sweep.Left = timeLeft(3*time.Second, 9, 210)
	d.shows("about 67 s left")
	save := func(folder string) {
		d.keys("s")
		d.deliver(tea.PasteMsg{Content: folder})
		d.deliver(enterKey)
	}
	for range 2 {
		save(folder)
		d.shows("Saved 9 of 210 draws", "rislab sweep")
	}
	stored, err := sweep.Read(filepath.Join(folder, "sweep.toml"))
	if err != nil {
		t.Fatal(err)
	}
	resumed, err := stored.Plan()
	if err != nil {
		t.Fatal(err)
	}
	var missing int
	got, err := resumed.RunIn(t.Context(), sweep.Job{Folder: folder, Progress: func(_, all int) { missing = all }})
	if err != nil || missing != 201 {
		t.Fatalf("%d draws were missing: %v", missing, err)
	}
	var fresh []sweep.Outcome
	if err := plan.Run(t.Context(), plan.Tasks(), 1, func(o []sweep.Outcome) error { fresh = append(fresh, o...); return nil }); err != nil {
		t.Fatal(err)
	}
	for i, want := range plan.Summarize(fresh) {
		if got[i].NMSE != want.NMSE {
			t.Errorf("point %d: %v, want %v", i, got[i].NMSE, want.NMSE)
		}
	}

	d.sweepJob.outcomes = fresh
	save(folder + "-whole")
	d.shows("Saved the sweep")
	if _, err := os.Stat(filepath.Join(folder+"-whole", "trials.csv")); err != nil {
		t.Error(err)
	}
	d.closeSweep()
	d.submit("set pilots=9")
	d.keys("S")
	save(folder)
	d.shows("not saved", "holds a different experiment")
}
