package scenario

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"rislab/algos"
)

// Unknown returns the error for a word that is none of the names. It lists them,
// and suggests the nearest unless the word is nothing like any.
func Unknown(what, word string, names []string) error {
	return unknownAs(what, word, nearest(word, names), names)
}

func unknownAs(what, word, guess string, names []string) error {
	if guess != "" {
		return refuse("", "unknown %s %.40q: did you mean %s? Known: %s", what, word, guess, strings.Join(names, ", "))
	}
	return refuse("", "unknown %s %.40q. Known: %s", what, word, strings.Join(names, ", "))
}

// nearest returns the name that a mistyped word most likely stands for, or "" if
// that would change more than half of it.
func nearest(word string, names []string) string {
	word = strings.ToLower(word[:min(len(word), 64)])
	distance := func(name string) int {
		shuffled := slices.Equal(slices.Sorted(slices.Values([]byte(name))), slices.Sorted(slices.Values([]byte(word))))
		if name != word && (shuffled || len(word) > 2 && strings.Contains(name, word)) {
			return 1
		}
		return levenshtein.ComputeDistance(word, name)
	}
	best := slices.MinFunc(names, func(a, b string) int { return distance(a) - distance(b) })
	if 2*distance(best) > max(len(best), utf8.RuneCountInString(word)) {
		return ""
	}
	return best
}

// lookup finds a row of a table by name, in any letter case.
func lookup[T any](what, name string, table []T, nameOf func(T) string) (T, error) {
	name = strings.TrimSpace(name)
	if i := slices.IndexFunc(table, func(row T) bool { return strings.EqualFold(nameOf(row), name) }); i >= 0 {
		return table[i], nil
	}
	var none T
	return none, Unknown(what, name, namesOf(table, nameOf))
}

func namesOf[T any](table []T, nameOf func(T) string) []string {
	names := make([]string, len(table))
	for i, row := range table {
		names[i] = nameOf(row)
	}
	return names
}

// ParseAlgorithms reads a list such as "sm-sbl,fm-sbl", or "all", which leaves out algos.Given.
func ParseAlgorithms(list string) ([]string, error) {
	var names []string
	for name := range strings.SplitSeq(list, ",") {
		found := algos.Algorithms()
		if !strings.EqualFold(strings.TrimSpace(name), "all") {
			one, err := lookup("algorithm", name, found, func(a algos.Algorithm) string { return a.Name })
			if err != nil && strings.Contains(name, "=") {
				return nil, fmt.Errorf("%w (only a sweep takes settings after an algorithm's name: use --set, or fork in the debugger)", err)
			} else if err != nil {
				return nil, err
			}
			found = []algos.Algorithm{one}
		} else {
			found = slices.DeleteFunc(found, func(a algos.Algorithm) bool { return a.Name == algos.Given })
		}
		for _, a := range found {
			if !slices.Contains(names, a.Name) {
				names = append(names, a.Name)
			}
		}
	}
	return names, nil
}
