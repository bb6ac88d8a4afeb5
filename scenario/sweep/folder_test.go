package sweep

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestShardsAreEvenInAllAndAtEachPoint(t *testing.T) {
	for size := range 6 * 6 * 9 {
		points, trials, shards := 1+size%6, 1+size/6%6, 1+size/36
		p := &Plan{Definition: Definition{Algo: []string{"ls"}, Trials: trials}, Points: make([]Point, points)}
		counts, seen := make([][]int, points+1), map[Task]int{}
		for i := range counts {
			counts[i] = make([]int, shards)
		}
		for shard := range shards {
			isOurs := p.share(Job{Shard: shard + 1, Shards: shards}, true)
			for _, task := range slices.DeleteFunc(p.Tasks(), func(task Task) bool { return !isOurs(task) }) {
				seen[task]++
				counts[task.Point][shard]++
				counts[points][shard]++
			}
		}
		uneven := func(c []int) bool { return slices.Max(c)-slices.Min(c) > 1 }
		if slices.ContainsFunc(counts, uneven) || slices.ContainsFunc(p.Tasks(), func(task Task) bool { return seen[task] != 1 }) {
			t.Errorf("%d points, %d trials, %d shards: %v", points, trials, shards, counts)
		}
	}
}

func TestAFolderKeepsItsWayOfSharing(t *testing.T) {
	d := Definition{Algo: []string{"ls"}, Vary: []string{"snr_db=0,5"}, Trials: 2}
	for older, want := range map[bool]string{false: "[1 1 1 1 1 1 1 1]", true: "[1 2 2 2 1 0 0 0]"} {
		folder := t.TempDir()
		d.Trials = 2
		_, err := planOf(t, d).claim(t.Context(), Job{Folder: folder})
		must(t, err)
		if path := filepath.Join(folder, "sweep.toml"); older {
			text, err := os.ReadFile(path)
			must(t, err)
			must(t, os.WriteFile(path, text[strings.Index(string(text), "format"):], 0o600))
		}
		// What a notebook and a sync program leave behind.
		must(t, os.Mkdir(filepath.Join(folder, "journal", ".ipynb_checkpoints"), 0o700))
		_ = os.Symlink("gone", filepath.Join(folder, "journal", "link")) // Windows may refuse
		d.Trials = 4
		counts := make([]int, 8)
		for i := range counts {
			_, err := planOf(t, d).RunIn(t.Context(), Job{Folder: folder, Shard: i + 1, Shards: 8, Progress: func(done, _ int) { counts[i] = done }})
			must(t, err)
		}
		if fmt.Sprint(counts) != want {
			t.Errorf("older %v: %v", older, counts)
		}
	}
}

func TestAFaultInADefinitionNamesItsKeyAndTheCure(t *testing.T) {
	var many strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&many, "k%d=1\n", i)
	}
	for text, want := range map[string]string{
		"\ntrials = \"2\"":          "line 2: trials must be a whole number without quotes, as in trials = 20",
		"trials = 2.5":              "line 1: trials must be a whole number",
		`Algo = "sm-sbl"`:           `line 1: algo must be a list of texts in quotes, as in algo = ["sm-sbl", "fm-sbl"]`,
		"vary = ['a', 5]":           "line 1: vary must be a list of texts",
		"[set]\nsnr_db = 3":         "line 1: set must be a list of texts",
		"title = 2026-01-01":        "line 1: title must be a text in quotes",
		"plot = 'a'\nplot = 'b'":    "line 2: this is not TOML",
		"fresh = 1\nversion = 4":    "version 4 needs a newer rislab",
		many.String() + "trials=''": `line 1: unknown key "k0"`,
	} {
		if _, err := Parse(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.40q: %v", text, err)
		}
	}
}
