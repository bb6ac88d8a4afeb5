package command

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"rislab/scenario"
	"rislab/scenario/files"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/export"
)

// Disk is the local file system.
type Disk struct {
	// KeepOthers refuses to replace a file that rislab did not write. The workbench
	// leaves it false, because it asks the user before it replaces any file.
	KeepOthers bool
}

// Save implements Files.
func (d Disk) Save(ctx context.Context, path string, f *engine.Frame, env Env) (string, error) {
	if err := f.For.Scenario.CheckOutput(path); err != nil {
		return "", err
	}
	if a, ok := export.FormatOf(path); ok {
		return d.saveAnimation(ctx, a, path, f, env)
	}
	var output files.File
	var write func() error
	what, reopen, namesFormat := "the screen", ". To reopen it: rislab --open "+quote(path), true
	switch strings.ToLower(filepath.Ext(path)) {
	case ".toml":
		what, output, write = "the scenario", scenario.SavedFile(path), func() error { return f.For.Scenario.Save(path) }
	case ".mat", ".npz":
		if r := f.Active(); r.Err != nil {
			return "", r.Err
		}
		what, reopen, output = "this step's arrays", "", scenario.ExportFile(path)
		if f.Active().Fork.IsOracle() {
			what = "this step's arrays, which are an oracle's,"
		}
		write = func() error { return f.Instance.Export(path, scenario.Result{Last: f.Active().State}) }
	case ".svg":
		reopen, output, write = "", screenFile(path, screenSVG), func() error { return files.WriteBytes(path, []byte(env.Screen(f).SVG())) }
	case ".txt":
		reopen, output, write = "", screenFile(path, screenText), func() error { return files.WriteBytes(path, []byte(env.Screen(f).Plain())) }
	case ".png", ".jpg", ".jpeg", ".pdf", ".csv", ".npy":
		return "", errors.New("that format can't be saved here: end the name in .svg or .txt for the screen, .gif or .cast for an animation, .mat or .npz for arrays, .toml for the scenario, or .run")
	default:
		what, namesFormat = "the run", false
		for _, arg := range env.programFlags(f.For) {
			reopen += " " + quote(arg)
		}
		output, write = files.File{Path: path, Kind: "a saved run", Ours: isSavedRun}, func() error { return saveRun(path, f) }
	}
	// A name such as job.sh is a slip even if the user has agreed to replace it.
	if namesFormat && !d.KeepOthers {
		output.Ours = nil
	}
	if err := files.Check(nil, output); err != nil {
		return "", err
	}
	return fmt.Sprintf("Saved %s to %s%s", what, path, reopen), write()
}

// How a saved screen begins, now or in an earlier release.
var (
	screenSVG  = regexp.MustCompile(`^<svg xmlns="http://www.w3.org/2000/svg" viewBox="-8 -8 [^>]*>\n<rect x="-8" y="-8" `)
	screenText = regexp.MustCompile(`^ rislab   \S|^rislab [·.] .*\niteration \d+ `)
)

func screenFile(path string, start *regexp.Regexp) files.File {
	return files.File{Path: path, Kind: "a picture of the screen", Ours: func(path string) bool {
		text, err := files.ReadLongText(path)
		return err == nil && start.MatchString(text)
	}}
}

// Open implements Files.
func (Disk) Open(ctx context.Context, env Env, path, data string) (engine.State, string, error) {
	// The content decides, since a saved run may have any ending.
	if a, ok := export.FormatOf(path); ok && a.Ours(path) {
		return engine.State{}, "", fmt.Errorf("%s is %s, which holds only pictures: to reopen a run, save it with a name that ends in .run", path, a.Kind)
	}
	return openRun(ctx, env, path, data)
}

// Exists implements Files.
func (Disk) Exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
