package workbench

import (
	"cmp"
	"fmt"
	"slices"

	"rislab/algos"
	"rislab/tui/internal/screen"
)

// byFamily returns the algorithms with those of one family together. The families are in the order of their
// first members, except that those beyond the paper come second, where digits reach them, and those with an oracle last.
func byFamily() []algos.Algorithm {
	all, rank := algos.Algorithms(), map[string]int{}
	for i, a := range all {
		switch _, seen := rank[familyOf(a)]; {
		case a.Definition().Oracle:
			rank[familyOf(a)] = len(all) + i
		case !seen && a.Definition().BeyondPaper:
			rank[familyOf(a)] = 1
		case !seen:
			rank[familyOf(a)] = i
		}
	}
	slices.SortStableFunc(all, func(a, b algos.Algorithm) int { return rank[familyOf(a)] - rank[familyOf(b)] })
	return all
}

func familyOf(a algos.Algorithm) string { return cmp.Or(a.Definition().Family, "Your own") }

// listAlgorithms offers every algorithm for the active pane, and says what those need that can't run here.
func (m *Model) listAlgorithms() {
	all, pane := byFamily(), m.state.Active
	l := &list{open: func(i int) { m.useAlgorithm(all[i]) }}
	l.Title = fmt.Sprintf("Algorithm for pane %d (esc, then tab, for another pane)", pane+1)
	for i, a := range all {
		item := itemUnlessLacking(numbered(i, a.Name), a.Summary, m.lack(a))
		if i == 0 || familyOf(a) != familyOf(all[i-1]) {
			item.Heading = familyOf(a)
		}
		if l.Items = append(l.Items, item); a.Name == m.state.Panes[pane].Algorithm {
			l.Chosen = i
		}
	}
	m.modes.push(l)
}

// itemUnlessLacking returns an item that says what it is, or else what it lacks.
func itemUnlessLacking(name, summary, lack string) screen.Item {
	if lack != "" {
		return screen.Item{Name: name, Detail: "(needs " + lack + ")", Off: true}
	}
	return screen.Item{Name: name, Detail: summary}
}

// useAlgorithm puts an algorithm into the active pane.
func (m *Model) useAlgorithm(a algos.Algorithm) {
	m.act(action{fmt.Sprint("pane ", m.state.Active+1, " ", a.Name), fmt.Sprintf("%s: %s.", a.Title, a.Summary)})
}

// lack names what an algorithm needs and the problem on the screen does not have, or returns "".
func (m *Model) lack(a algos.Algorithm) string {
	if m.frame == nil {
		return ""
	}
	return m.frame.Instance.Lacks(a.Name)
}

// nextAlgorithm puts the next algorithm of the list that can run and is not yet shown into the active pane.
func (m *Model) nextAlgorithm() action {
	all, s := byFamily(), m.state
	current := slices.IndexFunc(all, func(a algos.Algorithm) bool { return a.Name == s.Panes[s.Active].Algorithm })
	for _, a := range slices.Concat(all[current+1:], all[:current+1]) {
		if m.lack(a) == "" && !slices.Contains(s.Algorithms(), a.Name) {
			return action{fmt.Sprint("pane ", s.Active+1, " ", a.Name), fmt.Sprintf("%s: %s. Press a for the list.", a.Title, a.Summary)}
		}
	}
	return action{}
}
