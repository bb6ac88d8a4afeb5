package command

import (
	"path/filepath"
	"testing"

	"rislab/tui/internal/engine"
)

// Each sample has SAVE, a fork of it under rules=paper, and a fork of that under rules=tuned.
func TestASavedRunKeepsTheSAVEOfItsVersion(t *testing.T) {
	env := Env{Engine: new(engine.Engine)}
	for sample, sweeps := range map[string]int{"testdata/version1.run": 1, "testdata/version2.run": 0} {
		again := filepath.Join(t.TempDir(), "again.run")
		for _, path := range []string{sample, again} {
			state, warning, err := openRun(t.Context(), env, path, "")
			if err != nil || warning != "" {
				t.Fatalf("%s: %q, %v", path, warning, err)
			}
			frame, err := env.Engine.Frame(t.Context(), state, 0)
			if err != nil || len(frame.Runs) != 3 {
				t.Fatalf("%s has %d panes: %v", path, len(state.Panes), err)
			}
			for _, r := range frame.Runs {
				if got := r.State.Rules().SAVESweeps; got != sweeps {
					t.Errorf("%s: %s has save_sweeps=%d", path, r.Title(), got)
				}
			}
			if err := saveRun(again, frame); err != nil {
				t.Fatal(err)
			}
		}
	}
}
