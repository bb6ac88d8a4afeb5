package scenario

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"rislab/scenario/internal/dataset"
)

// Inspect describes the source's data file: what it holds, how it would be read, and the flags for its other
// readings. If the file makes no problem, it returns what the file holds together with the error.
func Inspect(source Source) (string, error) {
	format, entries, err := dataset.List(source.Data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", source.Data, err)
	}
	var parts []string
	if format != "" {
		parts = append(parts, fmt.Sprintf("%s (%s) holds:\n%s", source.Data, format, listEntries(entries)))
	}
	s, err := Load(source)
	if q, ok := errors.AsType[*Question](err); ok {
		parts, err = append(parts, q.Text+".\nThe choices, with the likely one first:\n"+listChoices(q.Choices)), nil
	} else if err == nil {
		parts, err = s.inspect(parts)
	}
	return strings.Join(parts, "\n\n"), err
}

func (s Scenario) inspect(parts []string) ([]string, error) {
	parts = append(parts, s.Reading())
	in, err := s.Build()
	if err != nil {
		return parts, err
	}
	if contradiction := in.Contradiction(); contradiction != "" {
		parts = append(parts, contradiction)
	}
	if others := newQuestion("", s.data.Others, nil).Choices; others != nil {
		parts = append(parts, "Other readings that the sizes allow:\n"+listChoices(others))
	}
	return parts, nil
}

func listEntries(entries []dataset.Entry) string {
	var nameWidth, sizeWidth int
	for _, e := range entries {
		nameWidth, sizeWidth = max(nameWidth, min(utf8.RuneCountInString(e.Name), 40)), max(sizeWidth, len(e.Size))
	}
	var lines []string
	for _, e := range entries {
		lines = append(lines, strings.TrimRight(fmt.Sprintf("  %-*s  %-*s  %s", nameWidth, e.Name, sizeWidth, e.Size, e.Remark), " "))
	}
	if lines == nil {
		return "  no variables"
	}
	return strings.Join(lines, "\n")
}
