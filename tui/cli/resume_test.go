package cli

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rislab/scenario"
	"rislab/scenario/figures"
	"rislab/scenario/sweep"
)

// resumeWith runs a command line, and returns the algorithms in the folder's summary.
func resumeWith(t *testing.T, folder string, args ...string) (summarised []string, err error) {
	t.Helper()
	var out, stderr bytes.Buffer
	c := localConsole()
	c.out, c.err, c.hasProgress = &out, &stderr, false
	root := c.root()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetArgs(args)
	if err := root.ExecuteContext(t.Context()); err != nil {
		return nil, err
	}
	text, err := os.ReadFile(filepath.Join(folder, "summary.csv"))
	for _, row := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		name, _, _ := strings.Cut(row, ",")
		summarised = append(summarised, name)
	}
	return summarised, err
}

// startOlder leaves the folder as a rislab that knew only these algorithms would, stopped before its first trial.
func startOlder(t *testing.T, d sweep.Definition, folder string, algorithms []string) {
	t.Helper()
	d.Algo, d.Trials = algorithms, 1
	plan, err := d.Plan()
	if err == nil {
		_, err = plan.RunIn(t.Context(), sweep.Job{Folder: folder, Shard: 2, Shards: 2})
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestAllAddsTheAlgorithmsThatAFolderLacks(t *testing.T) {
	folder := t.TempDir()
	startOlder(t, sweep.Definition{Plot: "nmse"}, folder, []string{"ls", "oracle"})
	want, _ := scenario.ParseAlgorithms("ls,all")
	if got, err := resumeWith(t, folder, "sweep", "--plot", "nmse", "--trials", "1", "--out", folder, "--algo", "LS, All"); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAFigureAddsTheAlgorithmsThatItsFolderLacks(t *testing.T) {
	d, err := figures.Definition("nser")
	if err != nil {
		t.Fatal(err)
	}
	out := t.TempDir()
	folder := filepath.Join(out, "nser")
	startOlder(t, d, folder, []string{"fm-sbl"})
	if got, err := resumeWith(t, folder, "figures", "nser", "--trials", "1", "--out", out); err != nil || !slices.Equal(got, d.Algo) {
		t.Errorf("got %q, %v", got, err)
	}
}
