package external

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"rislab/algos"
	"rislab/scenario"
	"rislab/scenario/files"
)

// toldSettings is the error with which the program "told" refuses to start.
type toldSettings map[string]string

func (toldSettings) Error() string { return "only tells its settings" }

var registerTold = sync.OnceValue(func() error {
	return algos.Register(algos.Definition{
		Name: "told", External: true, Phases: []algos.PhaseInfo{{Name: "step"}},
		Start: func(_ context.Context, in algos.Setup) (algos.Iterate, error) { return nil, toldSettings(in.Settings) },
	})
})

func withSettings(t *testing.T, settings ...string) scenario.Scenario {
	t.Helper()
	err := registerTold()
	s, problem := scenario.Load(scenario.Source{Set: settings})
	if err := errors.Join(err, problem); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAProgramIsToldItsSettings(t *testing.T) {
	s := withSettings(t, "Told.maxIter=1e6", "told.damp=−0.50", "told.mode=Fast", "told.warm=False", "told.gone=1", "told.gone=")
	in, err := s.Build()
	if err != nil {
		t.Fatal(err)
	}
	_, err = in.Estimator(t.Context(), "told")
	got, _ := errors.AsType[toldSettings](err)
	if want := (toldSettings{"maxIter": "1000000", "damp": "-0.5", "mode": "Fast", "warm": "0"}); !maps.Equal(got, want) {
		t.Errorf("it was told %v: %v", map[string]string(got), err)
	}
	if text, _ := json.Marshal(s); !strings.Contains(string(text), `"told.damp":-0.5,"told.maxIter":1000000,"told.mode":"Fast"`) {
		t.Errorf("the JSON is %s", text)
	}
}

func TestAProgramsSettingsSurviveFilesAndLinks(t *testing.T) {
	s := withSettings(t, "told.maxIter=30", "told.mode=Fast")
	path := filepath.Join(t.TempDir(), "s.toml")
	if err := errors.Join(s.Save(path), files.Check(nil, scenario.SavedFile(path))); err != nil {
		t.Fatal(err)
	}
	for _, source := range []scenario.Source{{File: path}, s.Source()} {
		if again, err := scenario.Load(source); err != nil || again != s {
			t.Errorf("%+v gives %v: %v", source, again.Source().Set, err)
		}
	}
	if got := withSettings(t, "told.maxIter=30").Changes(s); !slices.Equal(got, []string{"told.mode="}) {
		t.Errorf("removing a setting takes %q", got)
	}
}

func TestASettingThatNoProgramWouldGetIsRefused(t *testing.T) {
	for setting, want := range map[string]string{
		"tlod.damp=1":   "--external 'tlod=COMMAND'",
		"ls.damp=1":     "only a program from --external",
		"told.Y=1":      "a variable of the problem itself",
		"told.2x=1":     "KEY becomes a variable",
		"told.damp=0,5": "decimals with a point",
		"told.damp=nan": "must be finite",
		"told.damp=a b": "a number, or one word",
	} {
		if _, err := withSettings(t).With(setting); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", setting, err)
		}
	}
}

func TestASettingTurnsByItsFirstDigit(t *testing.T) {
	for value, want := range map[string]string{"0.5": "0.4 0.6", "1": "0.9 2", "0.9": "0.8 1", "30": "20 40", "-0.1": "-0.2 -0.09", "0": "-1 1", "fast": "fast fast"} {
		s := withSettings(t, "told.x="+value)
		if p := s.ProgramSettings()[0]; p.Next(s, -1)+" "+p.Next(s, +1) != want {
			t.Errorf("%s turns to %s and %s", value, p.Next(s, -1), p.Next(s, +1))
		}
	}
}
