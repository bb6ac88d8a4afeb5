package workbench

import (
	"fmt"
	"slices"
	"strings"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/screen"
)

var keyLabels = strings.NewReplacer("pgup", "pgup", "pgdown", "pgdn", "up", "↑", "down", "↓", "left", "←", "right", "→")

// Label returns the keys as they are shown.
func (k Key) Label() string {
	label := keyLabels.Replace(strings.Join(k.Keys, " "))
	if strings.HasPrefix(label, "shift+") {
		return "shift+arrows"
	}
	return label
}

func (m *Model) hints() []screen.Hint {
	var hints []screen.Hint
	groups, separator := m.activeGroups(), ""
	if m.theme.ASCII {
		separator = "/" // arrows are words there
	}
	for _, group := range groups {
		for _, key := range group.Keys {
			name, optional := strings.CutSuffix(key.hint, "?")
			label := keyLabels.Replace(key.Keys[0])
			if label != key.Keys[0] {
				label += separator + keyLabels.Replace(key.Keys[1])
			}
			if label == "1" {
				if label = "1-9"; name == "answer" {
					label = fmt.Sprint("1-", len(m.reader.Current().Choices))
				}
			}
			if name == "play" && m.player.playing {
				name = "pause"
			}
			if name == "done" && m.offersUndo() {
				name = "undo"
			}
			// The keys of a mode come first, and the rest fill what is left.
			optional = optional || group.active == nil && groups[0].active != nil && name != "help" && name != "quit"
			shadowed := m.startsValue(key.Keys[0]) || slices.ContainsFunc(hints, func(h screen.Hint) bool { return h.Key == key.Keys[0] })
			if name != "" && !shadowed && (name != "edit" || !m.form.editing) {
				hints = append(hints, screen.Hint{Key: key.Keys[0], Label: label, Name: name, Optional: optional})
			}
		}
	}
	return hints
}

// KeysToRead returns the table in the order for a reader: the keys that need no mode first.
func KeysToRead() []KeyGroup {
	all := Keys()
	plain, last := slices.IndexFunc(all, func(g KeyGroup) bool { return g.active == nil }), len(all)-1
	modes := all[:plain]
	slices.Reverse(modes)
	return slices.Concat(all[last:], all[plain:last], modes)
}

// keyHelp lists the keys of the mode that the viewer is in, then those that run and look, what the screen shows, and the rest.
func (m *Model) keyHelp() []canvas.Line {
	var lines []canvas.Line
	heading := func(text string) { lines = append(lines, canvas.Line{canvas.Style{Bold: true}.Of(text)}) }
	row := func(name, text string) {
		label := m.theme.Accent.Of("  " + name)
		lines = append(lines, canvas.Line{label, canvas.Plain(strings.Repeat(" ", max(1, 16-m.theme.Width(label))) + text)})
	}
	active := m.activeGroups()
	inForce := func(g KeyGroup) bool {
		return g.active != nil && slices.ContainsFunc(active, func(a KeyGroup) bool { return a.Title == g.Title })
	}
	groups := slices.Concat(slices.DeleteFunc(KeysToRead(), func(g KeyGroup) bool { return !inForce(g) }), slices.DeleteFunc(KeysToRead(), inForce))
	for _, group := range groups {
		heading(group.Title)
		for _, key := range group.Keys {
			row(key.Label(), key.Help)
		}
		if group.Title == displayKeys().Title {
			heading("What you see")
			for _, term := range glossary {
				row(term[0], term[1])
			}
		}
	}
	return lines
}

var glossary = [][2]string{
	{"H̃", "the channel by direction: row n at the surface,"},
	{"", "column m at the base station, for user k"},
	{"SBL", "sparse Bayesian learning: it fits q, a Gaussian belief"},
	{"", "about H̃, and a prior that says which entries are zero"},
	{"SM-, FM-", "structured or factorised mean field: q keeps the"},
	{"", "correlations between entries, or drops them"},
	{"support", "the entries that are taken to be non-zero"},
	{"leaks", "the small entries around a path that lies between bins"},
	{"NMSE", "squared error over the channel's energy, in dB"},
	{"NSER", "wrong entries of the support, per true one"},
	{"ELBO", "the lower bound on the log evidence that EM climbs"},
	{"KL", "its gap: how far q is from the exact posterior"},
	{"missed (o)", "a true entry that is not in the support, drawn red"},
	{"false (x)", "a zero entry that is in it, drawn white or black"},
	{"sample", "a map with no room for all entries shows some of them,"},
	{"", "with the same shares of found, missed and false"},
	{"rules", "printed is the paper's algorithm, which fails; paper has"},
	{"", "the fewest repairs that work; tuned, the default, has all"},
	{"▼ ▾", "on a curve: the ELBO fell in this step, or fell slightly"},
	{"···", "on a curve: the run has stopped, and this is its last value"},
	{"!", "a run did not converge, or does badly for one user"},
	{"B", "on the timeline: a breakpoint begins to hold"},
	{"mouse", "click keys, fields, entries, curves; the wheel turns them"},
}
