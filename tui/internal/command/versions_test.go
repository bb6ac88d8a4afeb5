package command

import (
	"path/filepath"
	"testing"

	"rislab/algos"
	"rislab/tui/internal/engine"
)

// reopen checks the frame of a saved run, and then that of a copy which today's version has saved.
func reopen(t *testing.T, sample string, check func(path string, frame *engine.Frame)) {
	t.Helper()
	env := Env{Engine: new(engine.Engine)}
	again := filepath.Join(t.TempDir(), "again.run")
	for _, path := range []string{sample, again} {
		state, warning, err := openRun(t.Context(), env, path, "")
		if err != nil || warning != "" {
			t.Fatalf("%s: %q, %v", path, warning, err)
		}
		frame, err := env.Engine.Frame(t.Context(), state, 0)
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		check(path, frame)
		if err := saveRun(again, frame); err != nil {
			t.Fatal(err)
		}
	}
}

// Each sample has SAVE, a fork of it under rules=paper, and a fork of that under rules=tuned.
func TestASavedRunKeepsTheSAVEOfItsVersion(t *testing.T) {
	for sample, sweeps := range map[string]int{"testdata/version1.run": 1, "testdata/version2.run": 0} {
		reopen(t, sample, func(path string, frame *engine.Frame) {
			if len(frame.Runs) != 3 {
				t.Fatalf("%s has %d panes", path, len(frame.Runs))
			}
			for _, r := range frame.Runs {
				if got := r.State.Rules().SAVESweeps; got != sweeps {
					t.Errorf("%s: %s has save_sweeps=%d", path, r.Title(), got)
				}
			}
		})
	}
}

// Both samples are FM-SBL's last step on a draw in which it cycles without safeguards.
func TestASavedRunKeepsTheSafeguardsOfItsVersion(t *testing.T) {
	for sample, stop := range map[string]algos.Stop{"testdata/version2-cycling.run": algos.IterationLimit, "testdata/version3.run": algos.Converged} {
		reopen(t, sample, func(path string, frame *engine.Frame) {
			if frame.Runs[0].State.Stop != stop {
				t.Fatalf("%s does not end with %q", path, stop)
			}
		})
	}
}
