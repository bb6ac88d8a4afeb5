package sweep

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The samples were made by: rislab sweep --set max_iterations=8 --algo save --vary snr_db=25 --trials 2.
func TestAFolderKeepsTheSAVEOfItsVersion(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	var warnings string
	run := func(d Definition, folder string) ([]Summary, error) {
		p, err := d.Plan()
		check(err)
		return p.RunIn(t.Context(), Job{Folder: folder, Shard: 1, Shards: 1, Warn: func(w string) { warnings += w }})
	}
	command := func(trials int, set ...string) Definition {
		return Definition{Set: append(set, "max_iterations=8"), Algo: []string{"save"}, Vary: []string{"snr_db=25"}, Trials: trials}
	}
	for sample, sweeps := range map[string]string{"version1": "1", "version2": "0", "version3": "0"} {
		folder := t.TempDir()
		check(os.CopyFS(folder, os.DirFS(filepath.Join("testdata", sample))))
		// The folder's own definition gives the stored trials again, and those that the same command adds to them.
		d, err := Read(filepath.Join(folder, "sweep.toml"))
		check(err)
		d.Trials = 4
		want, err := run(d, t.TempDir())
		check(err)
		for trials := 2; trials <= 4; trials++ {
			warnings = ""
			got, err := run(command(trials), folder)
			if check(err); len(got[0].Outcomes) != trials || strings.Contains(warnings, oneSweep) != (sweeps == "1") {
				t.Fatalf("%s has %d of %d trials, and warned %q", sample, len(got[0].Outcomes), trials, warnings)
			}
			for i, o := range got[0].Outcomes {
				if was := want[0].Outcomes[i].NMSE; math.Abs(o.NMSE-was) > 1e-6*was {
					t.Errorf("%s, trial %d: the NMSE is %g, and its definition gives %g", sample, i+1, o.NMSE, was)
				}
			}
		}
		if _, err := run(d, folder); err != nil {
			t.Errorf("%s refuses its own definition: %v", sample, err)
		}
		if _, err := run(command(4, "save_sweeps=5"), folder); err == nil || !strings.Contains(err.Error(), "save_sweeps is "+sweeps+" there and 5 here") {
			t.Errorf("%s with another number of sweeps: %v", sample, err)
		}
	}
	if d, err := Parse("version = 1\nalgo = ['save']"); err != nil || d.Set != nil {
		t.Errorf("a definition that has not been run sets %v: %v", d.Set, err)
	}
}
