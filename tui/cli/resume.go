package cli

import (
	"path/filepath"
	"slices"
	"strings"

	"rislab/scenario/sweep"
)

// resumedAlgorithms returns the algorithms to run in a folder, given a list that rislab
// chose: a figure's, or "all". Such a list grows between releases, and a journal numbers
// its algorithms, so a folder that holds a part of the list keeps that part, in its order.
// The algorithms in named were typed beside "all", and are never left out.
func (c *console) resumedAlgorithms(folder string, current, named []string) []string {
	stored, err := sweep.Read(filepath.Join(folder, "sweep.toml"))
	if err != nil || len(stored.Algo) == 0 || len(without(stored.Algo, current)) > 0 || len(without(named, stored.Algo)) > 0 {
		return current // the folder is new, or running the sweep says why it is refused
	}
	if lacking := without(current, stored.Algo); len(lacking) > 0 {
		c.note("%s was started without %s, and keeps its own algorithms. To run them all, choose another folder.", folder, strings.Join(lacking, ", "))
	}
	return stored.Algo
}

// sweepAlgorithms returns the names that --algo stands for, with "all" as the folder stored it.
func (c *console) sweepAlgorithms(f sweepFlags, names []string) []string {
	typed := strings.Split(strings.ToLower(strings.Join(strings.Fields(f.algorithms), "")), ",")
	if !slices.Contains(typed, "all") {
		return names
	}
	return c.resumedAlgorithms(f.out, names, without(typed, []string{"all"}))
}

func without(names, others []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}
