package sweep

import (
	"errors"
	"fmt"
	"strings"

	"rislab/algos"
)

// revisionOf returns the word that identifies an algorithm's code, or "" for one that has none, as rislab's own.
func revisionOf(name string) (string, error) {
	a, _ := algos.Lookup(name)
	if a.Definition().Revision == nil {
		return "", nil
	}
	revision, err := a.Definition().Revision()
	if err != nil {
		return "", fmt.Errorf("%s %w", name, err)
	}
	return strings.Join(strings.Fields(revision), "_"), nil
}

// revisionsOf returns the present revisions of the algorithms that have one, by name.
func revisionsOf(variants []string) (map[string]string, error) {
	revisions := map[string]string{}
	var problems []error
	for _, variant := range variants {
		name, _ := split(variant)
		revision, err := revisionOf(name)
		if revision != "" {
			revisions[name] = revision
		}
		problems = append(problems, err)
	}
	return revisions, errors.Join(problems...)
}

// checkRevision returns an error unless the algorithm still has the revision with which the sweep began.
func checkRevision(name, began string) error {
	now, err := revisionOf(name)
	if err == nil && now != began {
		return fmt.Errorf("%s has changed during the sweep, or another file that its command names has "+
			"(if the program writes that file, end its name in .log, or leave it out of the command)", name)
	}
	return err
}

// program is an entry of a folder's record: an algorithm that has a revision, as it last ran there.
type program struct{ title, revision string }

// parsePrograms reads entries "NAME REVISION TITLE".
func parsePrograms(entries []string) map[string]program {
	programs := map[string]program{}
	for _, entry := range entries {
		name, rest, _ := strings.Cut(entry, " ")
		revision, title, _ := strings.Cut(rest, " ")
		programs[name] = program{title, revision}
	}
	return programs
}

func (p program) entry(name string) string { return name + " " + p.revision + " " + p.title }
