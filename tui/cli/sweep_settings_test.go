package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestASettingWithoutItsProgramIsAnErrorOnlyOnTheCommandLine(t *testing.T) {
	folder, definition := t.TempDir(), filepath.Join(t.TempDir(), "sweep.toml")
	if err := os.WriteFile(definition, []byte("algo = ['ls']\nset = ['mien.damp=0.5']\ntrials = 1"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := resumeWith(t, folder, "sweep", "--definition", definition, "--out", folder); err != nil {
		t.Errorf("in a definition: %v", err)
	}
	_, err := resumeWith(t, folder, "sweep", "--algo", "ls", "--set", "mien.damp=0.5", "--plot", "nmse", "--out", folder)
	if err == nil || !strings.Contains(err.Error(), "there is none") {
		t.Errorf("on the command line: %v", err)
	}
}
