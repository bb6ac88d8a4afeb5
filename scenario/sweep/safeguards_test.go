package sweep

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"rislab/scenario"
)

// The sample was made by release 6eeeec6: rislab sweep --algo fm-sbl --vary snr_db=-30 --trials 2. With safeguards the estimate is zero there.
func TestAReleasedFolderGoesOnWithoutSafeguards(t *testing.T) {
	run := func(folder string, trials int, set ...string) (outcomes []Outcome, warnings string) {
		t.Helper()
		p, err := Definition{Set: set, Algo: []string{"fm-sbl"}, Vary: []string{"snr_db=-30"}, Trials: trials}.Plan()
		if err != nil {
			t.Fatal(err)
		}
		summaries, err := p.RunIn(t.Context(), Job{Folder: folder, Shard: 1, Shards: 1, Warn: func(w string) { warnings += w }})
		if err != nil {
			t.Fatal(err)
		}
		return summaries[0].Outcomes, warnings
	}
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(filepath.Join("testdata", "version2-noise"))); err != nil {
		t.Fatal(err)
	}
	older, _ := run(t.TempDir(), 4, noSafeguards)
	today, _ := run(t.TempDir(), 4)
	for trials := 3; trials <= 4; trials++ { // the second time, the folder is of today's version
		got, warnings := run(folder, trials)
		if len(got) != trials || !strings.Contains(warnings, noSafeguards) {
			t.Fatalf("%d of %d trials, and the warning %q", len(got), trials, warnings)
		}
		for i, o := range got {
			if math.Abs(o.NMSE-older[i].NMSE) > 1e-6*o.NMSE || o.Iterations == today[i].Iterations {
				t.Errorf("trial %d has the NMSE %g; it is %g without safeguards and %g with them", i+1, o.NMSE, older[i].NMSE, today[i].NMSE)
			}
		}
	}
}

func TestAPanicInATrialKeepsItsStack(t *testing.T) {
	o := new(Plan).runOne(t.Context(), 0, func() (*scenario.Instance, error) { panic("boom") })
	if !strings.Contains(o.Failure, "(safeguards_test.go:") {
		t.Errorf("the failure is %q", o.Failure)
	}
}
