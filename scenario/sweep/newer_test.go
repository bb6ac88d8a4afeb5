package sweep

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"rislab/scenario"
)

// Each folder is made older than a parameter by deleting that parameter's line.
func TestAParameterThatAFolderLacksHasTheValueThatGaveItsNumbers(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	s, err := scenario.Preset(scenario.DefaultPreset)
	check(err)
	instance, err := s.Build()
	check(err)
	data := filepath.Join(t.TempDir(), "problem.npz")
	check(instance.Export(data))

	for _, c := range []struct{ key, preset, data, set, other, want string }{
		{key: "cg_steps", other: "cg_steps=3", want: "cg_steps is 0 there and 3 here"},
		{key: "keep", set: "rules=paper", other: "keep=0.6", want: "keep is 1 there and 0.6 here"},
		{key: "grid", preset: "off-grid", other: "grid=on", want: "grid is off there and on here"},
		{key: "cg_steps", data: data, other: "cg_steps=3", want: "cg_steps is 0 there and 3 here"},
	} {
		folder := t.TempDir()
		run := func(set string) (ran int, err error) {
			p, err := Definition{Preset: c.preset, Data: c.data, Set: strings.Fields(set), Algo: []string{"ls"}, Trials: 1}.Plan()
			check(err)
			_, err = p.RunIn(t.Context(), Job{Folder: folder, Shard: 1, Shards: 1, Progress: func(done, _ int) { ran = done }})
			return ran, err
		}
		_, err := run(c.set)
		check(err)
		path := filepath.Join(folder, "sweep.toml")
		text, err := os.ReadFile(path)
		check(err)
		older := regexp.MustCompile(`(?m)^ +'`+c.key+`=.*\n`).ReplaceAll(text, nil)
		if len(older) == len(text) {
			t.Fatalf("no line for %s in\n%s", c.key, text)
		}
		check(os.WriteFile(path, older, 0o600))

		if ran, err := run(c.set); err != nil || ran != 0 {
			t.Errorf("without %s, the same sweep ran %d tasks again: %v", c.key, ran, err)
		}
		if _, err := run(c.set + " " + c.other); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
