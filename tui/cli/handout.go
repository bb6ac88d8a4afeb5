package cli

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"rislab/algos/format"
	"rislab/scenario/files"
	"rislab/tui/internal/export/handout"
	"rislab/tui/internal/lessons"
)

// exportLesson writes the handout of the one lesson that was named.
func (c *console) exportLesson(ctx context.Context, chosen []*lessons.Lesson, path string) error {
	if len(chosen) != 1 {
		return wrongCallf("name one lesson to export, as in: rislab lesson elbo --export elbo.html")
	}
	// A name without an ending may be a stream, such as /dev/stdout.
	if ending := strings.ToLower(filepath.Ext(path)); path == "" || !slices.Contains([]string{".html", ".htm", ""}, ending) {
		return wrongCallf("a handout is a web page: end its name in .html, and print it from a browser for a PDF")
	}
	if err := files.Check(nil, handout.File(path)); err != nil {
		return wrongCall{err}
	}
	lesson, m := chosen[0], c.newMeter()
	var page bytes.Buffer
	err := handout.Write(ctx, &page, lesson, c.env, func(i int) {
		m.show(float64(i)/float64(len(lesson.Pages)), fmt.Sprint("page ", i+1))
	})
	if m.clear(); err != nil {
		return err
	}
	if err := files.WriteBytes(path, page.Bytes()); err != nil {
		return err
	}
	c.note("Wrote %s to %s (%d kB).", format.Count(len(lesson.Pages), "page", "pages"), path, (page.Len()+999)/1000)
	return nil
}
