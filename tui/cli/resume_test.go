package cli

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rislab/scenario/figures"
	"rislab/scenario/sweep"
)

// resumeWith runs a command line, and returns its standard error and the algorithms in the folder's summary.
func resumeWith(t *testing.T, folder string, args ...string) (notes string, summarised []string, err error) {
	t.Helper()
	var out, stderr bytes.Buffer
	c := localConsole()
	c.out, c.err, c.hasProgress = &out, &stderr, false
	root := c.root()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetArgs(args)
	if err := root.ExecuteContext(t.Context()); err != nil {
		return stderr.String(), nil, err
	}
	text, err := os.ReadFile(filepath.Join(folder, "summary.csv"))
	for _, row := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		name, _, _ := strings.Cut(row, ",")
		summarised = append(summarised, name)
	}
	return stderr.String(), summarised, err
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

func TestAllMeansTheAlgorithmsThatTheFolderStored(t *testing.T) {
	folder, older := t.TempDir(), []string{"ls", "oracle"}
	startOlder(t, sweep.Definition{Plot: "nmse"}, folder, older)
	args := []string{"sweep", "--plot", "nmse", "--trials", "2", "--out", folder, "--algo"}
	notes, got, err := resumeWith(t, folder, append(args, "LS, All")...)
	if err != nil || !slices.Equal(got, older) || !strings.Contains(notes, "started without sm-sbl, fm-sbl") {
		t.Errorf("got %q, %v, and the notes %q", got, err, notes)
	}
	for _, list := range []string{"all,sbl", "ls,oracle,sbl"} {
		if _, _, err := resumeWith(t, folder, append(args, list)...); err == nil || !strings.Contains(err.Error(), "algo is [ls oracle] there") {
			t.Errorf("--algo %s names an algorithm that the folder lacks, and gave %v", list, err)
		}
	}
}

func TestAFigureKeepsTheAlgorithmsThatItsFolderStored(t *testing.T) {
	d, err := figures.Definition("nser")
	if err != nil {
		t.Fatal(err)
	}
	out, older := t.TempDir(), []string{"fm-sbl"}
	folder := filepath.Join(out, "nser")
	startOlder(t, d, folder, older)
	notes, got, err := resumeWith(t, folder, "figures", "nser", "--trials", "1", "--out", out)
	if err != nil || !slices.Equal(got, older) || !strings.Contains(notes, "started without sm-sbl") {
		t.Errorf("got %q, %v, and the notes %q", got, err, notes)
	}

	out = t.TempDir()
	startOlder(t, d, filepath.Join(out, "nser"), []string{"ls"})
	if _, _, err := resumeWith(t, folder, "figures", "nser", "--trials", "1", "--out", out); err == nil || !strings.Contains(err.Error(), "algo is [ls] there") {
		t.Errorf("a folder with an algorithm that is not the figure's gave %v", err)
	}
}
