package cli

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/charmbracelet/colorprofile"

	"rislab/algos/format"
	"rislab/scenario/files"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/export"
	"rislab/tui/internal/export/handout"
	"rislab/tui/internal/lessons"
)

// exportLesson writes the handout or the animation of the one lesson that was named.
func (c *console) exportLesson(ctx context.Context, chosen []*lessons.Lesson, path string, size screenSize) error {
	if len(chosen) != 1 {
		return wrongCallf("name one lesson to export, as in: rislab lesson elbo --export elbo.html")
	}
	output := handout.File(path)
	animation, isAnimation := export.FormatOf(path)
	// A name without an ending may be a stream, such as /dev/stdout.
	if ending := strings.ToLower(filepath.Ext(path)); isAnimation {
		output = files.File{Path: path, Kind: animation.Kind, Ours: animation.Ours}
	} else if path == "" || !slices.Contains([]string{".html", ".htm", ""}, ending) {
		return wrongCallf("a handout is a web page: end its name in .html, and print it from a browser for a PDF; for an animation, end it in .gif or .cast")
	}
	if err := files.Check(nil, output); err != nil {
		return wrongCall{err}
	}
	lesson, m := chosen[0], c.newMeter()
	progress := func(i int) { m.show(float64(i)/float64(len(lesson.Pages)), fmt.Sprint("page ", i+1)) }
	var page bytes.Buffer
	var err error
	if isAnimation {
		theme := canvas.NewTheme(canvas.Terminal{Profile: colorprofile.TrueColor})
		err = animation.Write(lesson.Animation(ctx, c.env, size.columns, size.rows, theme, progress), &page)
	} else {
		err = handout.Write(ctx, &page, lesson, c.env, progress)
	}
	if m.clear(); err != nil {
		return err
	}
	if err := files.WriteBytes(path, page.Bytes()); err != nil {
		return err
	}
	c.note("Wrote %s to %s (%d kB).", format.Count(len(lesson.Pages), "page", "pages"), path, (page.Len()+999)/1000)
	return nil
}
