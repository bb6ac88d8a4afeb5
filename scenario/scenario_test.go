package scenario

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"rislab/model"
)

func mustLoad(t rapid.TB, source Source) Scenario {
	t.Helper()
	s, err := Load(source)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func mustRun(t rapid.TB, s Scenario, algorithm string) Result {
	t.Helper()
	instance, err := s.Build()
	if err != nil {
		t.Fatal(err)
	}
	result, err := instance.Run(context.Background(), algorithm, nil)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestPresetsAreValid(t *testing.T) {
	for _, p := range Presets() {
		if s := mustLoad(t, Source{Preset: p.Name}); s.Name() != p.Name || s.Source().Set != nil {
			t.Errorf("%s loads as %v", p.Name, s.Source())
		}
	}
}

func TestRefusals(t *testing.T) {
	for assignment, want := range map[string]string{
		"pilots=0":                    `pilots = "0" is not allowed: it must be a whole number from 1 to 4096`,
		"bs_paths=17":                 "bs_paths = 17 is not allowed: it must be a whole number from 1 to 16",
		"common_paths=5":              "from 0 to 4 (ue_paths)",
		"snr_db=NaN":                  "a number from -40 to 80",
		"snr_db=1,5":                  "with a point",
		"snr=5":                       "did you mean snr_db?",
		"pilot=5":                     "did you mean pilots?",
		"Q=5":                         "did you mean pilots?",
		"信噪比=5":                       `"信噪比". Known: snr_db,`,
		"rules=tunde":                 "the nearest is tuned",
		"ris=16x":                     "as in 16x8",
		"ris=4294967296x4294967296":   "as in 16x8",
		"users":                       "KEY=VALUE",
		"ris=64x64 bs=64x64 users=64": "GiB of memory",
	} {
		if _, err := Load(Source{Set: strings.Fields(assignment)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", assignment, err, want)
		}
	}
}

// wander turns random knobs.
func wander(t *rapid.T) Scenario {
	s := mustLoad(t, Source{Preset: rapid.SampledFrom(presets).Draw(t, "preset").Name})
	for range rapid.IntRange(0, 30).Draw(t, "turns") {
		p := parameters[rapid.IntRange(0, len(parameters)-1).Draw(t, "key")]
		s, _ = s.With(p.Key + "=" + p.Next(s, rapid.SampledFrom([]int{-1, 1}).Draw(t, "way"))) // a refusal changes nothing
	}
	return s
}

func TestFilesAndCommandLinesReproduceAScenario(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s.toml")
	rapid.Check(t, func(t *rapid.T) {
		s := wander(t)
		if err := s.Save(path); err != nil {
			t.Fatal(err)
		}
		if mustLoad(t, Source{File: path}) != s || mustLoad(t, s.Source()) != s {
			t.Fatalf("%v does not come back", s.Source())
		}
	})
}

func TestVersion1Opens(t *testing.T) {
	want := mustLoad(t, Source{Preset: "paper", Set: strings.Fields("snr_db=-2.5 pilots=64 seed=7 ris=8x8 grid=off rules=paper keep=0.8 false_alarm=1e-5")})
	clean, err := os.ReadFile("testdata/version1.toml")
	if err != nil {
		t.Fatal(err)
	}
	text, wide := string(clean), []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for name, variant := range map[string]string{
		"clean": text, "BOM": "\ufeff" + text, "UTF-16": string(wide), "unmarked UTF-16": string(wide[2:]), "CRLF": strings.ReplaceAll(text, "\n", "\r\n"),
		"upper case": strings.ToUpper(text), "times": strings.Replace(text, "8x8", "8 × 8", 1),
		"minus": strings.Replace(text, "-2.5", "−2.5", 1), "quoted": strings.Replace(text, "64", `" 64"`, 1),
	} {
		path := filepath.Join(t.TempDir(), "s.toml")
		if err := os.WriteFile(path, []byte(variant), 0o600); err != nil {
			t.Fatal(err)
		}
		if got, err := Load(Source{File: path}); err != nil || got != want {
			t.Errorf("%s: %v, %v", name, got.Source(), err)
		}
	}
}

func TestFileErrorsNameTheLine(t *testing.T) {
	for text, want := range map[string]string{
		"version = 2":                "s.toml:1: version",
		"\n\npilot = 3":              "s.toml:3: unknown key",
		"seed = 1\nris = 16x8":       "s.toml:2:",
		"seed = 1\nSEED = 2":         "s.toml:2: \"seed\" is also set on line 1",
		"[channel]\nusers = 2":       "s.toml:1:",
		"seed = 1\nue_paths = 17":    "s.toml:2: ue_paths = 17",
		"seed = 1\nsnr_db =":         "s.toml:2:",
		"seed = 1\n# caf\xe9":        "s.toml:2: this is not UTF-8",
		"preset = 'papre'\nseed = 1": "did you mean paper?",
		"":                           "no settings",
	} {
		path := filepath.Join(t.TempDir(), "s.toml")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(Source{File: path}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

// outsideData returns the path of a file that is not ours to ship, or skips the test.
func outsideData(t *testing.T, name string) string {
	path := filepath.Join("..", "..", "shared", "data", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the outside data is not beside this checkout: %v", err)
	}
	return path
}

func TestOutsideCasesMatchTheNumPyReference(t *testing.T) {
	for file, want := range map[string]map[string]float64{
		"paper-size.mat": {"ds-omp": -19.71, "oracle": -22.57, "sm-sbl": -21.17, "fm-sbl": -21.05},
		"pathloss.mat":   {"ds-omp": -17.34, "oracle": -20.30, "sm-sbl": -15.50, "fm-sbl": -15.31},
	} {
		s := mustLoad(t, Source{Data: outsideData(t, "cases/"+file)})
		for algorithm, db := range want {
			if got := model.DB(mustRun(t, s, algorithm).NMSE); !(math.Abs(got-db) <= 0.3) {
				t.Errorf("%s, %s: %.2f dB, want %.2f", file, algorithm, got, db)
			}
		}
	}
}

func TestASetOfRulesChangesOnlyItsSwitches(t *testing.T) {
	base, err := Preset(DefaultPreset)
	if err != nil {
		t.Fatal(err)
	}
	var reset []string
	for _, p := range Parameters() {
		turned, err := base.With(p.Key + "=" + p.Next(base, +1))
		if err != nil || turned == base {
			turned, err = base.With(p.Key + "=" + p.Next(base, -1))
		}
		again, err2 := turned.With("rules=tuned")
		if err != nil || err2 != nil || turned == base {
			t.Fatal(p.Key, err, err2)
		}
		if again != turned {
			reset = append(reset, p.Key)
		}
	}
	if got := strings.Join(reset, " "); got != "rules precision order threshold start keep columns mean test variance" {
		t.Error(got)
	}
}
