package command

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"rislab/scenario"
	"rislab/scenario/files"
	"rislab/tui/internal/desk"
)

// Disk is the local file system.
type Disk struct{}

// Save implements Files.
func (Disk) Save(path string, f *desk.Frame, env Env) (string, error) {
	if err := f.For.Scenario.CheckOutput(path); err != nil {
		return "", err
	}
	saved := func(what string) string { return fmt.Sprintf("Saved %s to %s", what, path) }
	reopen := ". To reopen it: rislab --open " + quote(path)
	switch strings.ToLower(filepath.Ext(path)) {
	case ".toml":
		return saved("the scenario") + reopen, f.For.Scenario.Save(path)
	case ".mat", ".npz":
		if r := f.Active(); r.Err != nil {
			return "", r.Err
		}
		return saved("this step's arrays"), f.Instance.Export(path, scenario.Result{Last: f.Active().State})
	case ".svg":
		return saved("the screen"), files.WriteBytes(path, []byte(env.Screen(f).SVG()))
	case ".txt":
		return saved("the screen"), files.WriteBytes(path, []byte(env.Screen(f).Plain()))
	case ".png", ".jpg", ".jpeg", ".pdf", ".csv", ".npy":
		return "", errors.New("that format can't be saved here: end the name in .svg or .txt for the screen, .mat or .npz for arrays, .toml for the scenario, or .run")
	}
	if info, err := os.Stat(path); err == nil && info.Size() > 0 {
		if old, err := files.ReadText(path); err != nil || !strings.Contains(old, runFormat) {
			return "", fmt.Errorf("%s is there already, and is not a saved run: choose another name", path)
		}
	}
	return saved("the run") + reopen, saveRun(path, f)
}

// Open implements Files.
func (Disk) Open(ctx context.Context, env Env, path, data string) (desk.State, string, error) {
	return openRun(ctx, env, path, data)
}

// Exists implements Files.
func (Disk) Exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
