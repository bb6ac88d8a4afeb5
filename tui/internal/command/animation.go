package command

import (
	"bytes"
	"context"
	"fmt"

	"rislab/algos/format"
	"rislab/scenario/files"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/export"
)

// Animates reports whether the line saves an animation, which may take long.
func Animates(line string) bool {
	path, saves := Saves(line)
	_, ok := export.FormatOf(path)
	return saves && ok
}

func (d Disk) saveAnimation(ctx context.Context, a export.Format, path string, f *engine.Frame, env Env) (string, error) {
	output := files.File{Path: path, Kind: a.Kind}
	if d.KeepOthers {
		output.Ours = a.Ours
	}
	if err := files.Check(nil, output); err != nil {
		return "", err
	}
	draw := env.Screen
	if a.InTerminal {
		draw = env.CastScreen
	}
	r, err := export.Record(ctx, env.Engine, f.For, export.MostFrames, draw)
	if err != nil {
		return "", err
	}
	// The file is opened last, so that ctrl+c in the workbench, which ends the program at once, leaves no temporary file.
	var encoded bytes.Buffer
	if err := a.Write(r.Animation(ctx), &encoded); err != nil {
		return "", err
	}
	if err := files.WriteBytes(path, encoded.Bytes()); err != nil {
		return "", err
	}
	report := fmt.Sprintf("Saved %s of %s to %s", a.Kind, format.Count(len(r.Steps), "frame", "frames"), path)
	if !r.Whole {
		report += ". The run is long, so later steps are skipped evenly."
	}
	return report, nil
}
