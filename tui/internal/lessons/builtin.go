package lessons

import (
	"embed"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"
)

//go:embed builtin/*.md
var builtin embed.FS

// Builtin returns the numbered lessons that come with rislab, in order.
var Builtin = sync.OnceValue(func() (all []*Lesson) {
	files, _ := fs.Glob(builtin, "builtin/[0-9]*.md") // the pattern is valid
	for _, file := range files {
		_, name, _ := strings.Cut(strings.TrimSuffix(file, ".md"), "-")
		all = append(all, readBuiltin(file, name))
	}
	return slices.Clip(all)
})

// Tour returns the lesson that turns its own pages. It has no number, so that those of an operator's lessons stay as they are.
var Tour = sync.OnceValue(func() *Lesson { return readBuiltin("builtin/tour.md", "tour") })

// readBuiltin panics on a fault, which the tests would find: they parse every one.
func readBuiltin(file, name string) *Lesson {
	text, err := builtin.ReadFile(file)
	if err != nil {
		panic(err)
	}
	lesson, err := parse(path.Base(file), name, string(text))
	if err != nil {
		panic(err)
	}
	return lesson
}
