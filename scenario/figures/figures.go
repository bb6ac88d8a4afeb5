// Package figures holds the nine figures of Nakul, Rajoriya and Budhiraja as sweep definitions, and some that the paper lacks.
package figures

import (
	"embed"
	"io/fs"
	"slices"
	"strings"

	"rislab/scenario"
	"rislab/scenario/sweep"
)

// A figure is one file, NUMBER-NAME.toml, whose number gives its place. Once it is released, its set, vary and
// plot stay as they are so that the folders that users have started still resume.
//
//go:embed definitions/*.toml
var definitions embed.FS

func paths() []string {
	all, _ := fs.Glob(definitions, "definitions/*.toml") // the pattern is valid
	return all
}

// Names returns the paper's figures in its order, and then the others.
func Names() (names []string) {
	for _, path := range paths() {
		_, name, _ := strings.Cut(strings.TrimSuffix(path, ".toml"), "-")
		names = append(names, name)
	}
	return names
}

// Definition returns a figure's sweep.
func Definition(name string) (sweep.Definition, error) {
	i := slices.Index(Names(), name)
	if i < 0 {
		return sweep.Definition{}, scenario.Unknown("figure", name, Names())
	}
	text, err := definitions.ReadFile(paths()[i])
	if err != nil {
		return sweep.Definition{}, err
	}
	return sweep.Parse(string(text))
}
