package scenario

import (
	"fmt"
	"slices"
)

// Draws returns the number of realisations in the data file that WithDraw can choose from.
// It is 1 without such a file, and if the hint draw=I has chosen one.
func (s Scenario) Draws() int {
	if s.data == nil {
		return 1
	}
	return s.data.Draws()
}

// WithDraw returns the scenario with a realisation of its data, counted from 1. It may read the data file.
func (s Scenario) WithDraw(index int) (Scenario, error) {
	switch {
	case index != 1 && s.Draws() == 1:
		return s, refuse("", "there is only one realisation here: others need a data file that has them, opened without --read draw=I")
	case index < 1 || index > s.Draws():
		return s, refuse("", "there is no realisation %d: choose from 1 to %d", index, s.Draws())
	case index == 1:
		s.data = s.data.firstDraw()
		return s, nil
	}
	first := s.data.firstDraw()
	set, hints, err := first.Draw(index)
	if err != nil {
		return s, fmt.Errorf("%s: %w", first.path, err)
	}
	hints = slices.DeleteFunc(hints, func(hint string) bool { return slices.Contains(first.hints, hint) })
	s.data = newData(set, first.path, slices.Concat(first.hints, hints), first.stamp)
	s.data.first = first
	// Only a known noise can be told to the estimators.
	s.estimateNoise = s.estimateNoise || set.Measured() && set.Sigma2 == 0
	return s, nil
}

func (d *data) firstDraw() *data {
	if d != nil && d.first != nil {
		return d.first
	}
	return d
}
