// Package figures holds the nine figures of Nakul, Rajoriya and Budhiraja as sweep definitions.
package figures

import (
	"embed"
	"slices"

	"rislab/scenario"
	"rislab/scenario/sweep"
)

//go:embed definitions/*.toml
var definitions embed.FS

// Names returns the figures in the paper's order.
func Names() []string {
	return []string{"snr", "pilots", "paths", "map", "antennas", "kl", "sum-se", "nser", "runtime"}
}

// Definition returns a figure's sweep.
func Definition(name string) (sweep.Definition, error) {
	if !slices.Contains(Names(), name) {
		return sweep.Definition{}, scenario.Unknown("figure", name, Names())
	}
	text, err := definitions.ReadFile("definitions/" + name + ".toml")
	if err != nil {
		return sweep.Definition{}, err
	}
	return sweep.Parse(string(text))
}
