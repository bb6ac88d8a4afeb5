package command

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"rislab/algos/format"
	"rislab/scenario/files"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/export"
)

// animation is a format that shows a run from its start to its end.
type animation struct {
	kind  string
	ours  func(path string) bool
	write func(export.Recording, context.Context, io.Writer) error
}

func animationOf(path string) (a animation, ok bool) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gif":
		return animation{"an animation", export.IsGIF, export.Recording.WriteGIF}, true
	case ".cast":
		return animation{"an asciinema recording", export.IsCast, export.Recording.WriteCast}, true
	}
	return a, false
}

// Animates reports whether the line saves an animation, which may take long.
func Animates(line string) bool {
	path, saves := Saves(line)
	_, ok := animationOf(path)
	return saves && ok
}

func (d Disk) saveAnimation(ctx context.Context, a animation, path string, f *engine.Frame, env Env) (string, error) {
	output := files.File{Path: path, Kind: a.kind}
	if d.KeepOthers {
		output.Ours = a.ours
	}
	if err := files.Check(nil, output); err != nil {
		return "", err
	}
	r, err := export.Record(ctx, env.Engine, f.For, export.MostFrames, env.Screen)
	if err != nil {
		return "", err
	}
	// The file is opened last, so that ctrl+c in the workbench, which ends the program at once, leaves no temporary file.
	var encoded bytes.Buffer
	if err := a.write(r, ctx, &encoded); err != nil {
		return "", err
	}
	if err := files.WriteBytes(path, encoded.Bytes()); err != nil {
		return "", err
	}
	report := fmt.Sprintf("Saved %s of %s to %s", a.kind, format.Count(len(r.Steps), "frame", "frames"), path)
	if !r.Whole {
		report += ". The run is long, so later steps are skipped evenly."
	}
	return report, nil
}
