package scenario

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// FuzzScenarioFile holds that a file is refused by its name, or else survives being saved.
func FuzzScenarioFile(f *testing.F) {
	sample, err := os.ReadFile("testdata/version1.toml")
	if err != nil {
		f.Fatal(err)
	}
	for _, seed := range []string{string(sample), "snr_db = −3\nris = \"8×2\"\nrules = 'paper'\nkeep = 1", "a.b = 1\n[c]\nd = [1]", "\xff\xfes\x00e\x00e\x00d\x00=\x001\x00", "seed = '''\n1'''\nseed = 2", "pilots ="} {
		f.Add([]byte(seed))
	}
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, content []byte) {
		path := filepath.Join(folder, "in.toml")
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		if file, err := readScenarioFile(path); err != nil && !strings.Contains(err.Error(), path) {
			t.Fatalf("the error does not name the file: %v", err)
		} else if file.data != "" {
			return // it could name any file of this machine
		}
		s, err := Load(Source{File: path})
		if err != nil {
			return
		}
		if err := s.Save(path); err != nil {
			t.Fatal(err)
		}
		if again, err := Load(Source{File: path}); err != nil || again != s || !isSaved(path) {
			t.Errorf("saved %#v, read %#v, %v", s, again, err)
		}
	})
}

func TestTheFirstOfVeryManyUnknownKeysIsNamed(t *testing.T) {
	var keys strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&keys, "k%d=1\n", i)
	}
	path := filepath.Join(t.TempDir(), "s.toml")
	for text, want := range map[string]string{
		keys.String():                         `:1: unknown key "k0"`,
		keys.String() + "\n# again\nK7 = 2":   `:100003: "k7" is also set on line 8`,
		strings.Repeat("a.", 400_000) + "a=1": `:1: unknown key "a.a.`,
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(Source{File: path}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %.200v, want %s", err, want)
		}
	}
}
