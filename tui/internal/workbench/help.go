package workbench

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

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

// briefLabel returns the first key, or the pair of arrows or the range of digits that it begins.
func (k Key) briefLabel(ascii bool) string {
	switch first := k.Keys[0]; {
	case first == "1":
		return "1-" + k.Keys[len(k.Keys)-1]
	case keyLabels.Replace(first) == first:
		return first
	case ascii: // where arrows are words
		return keyLabels.Replace(first + "/" + k.Keys[1])
	}
	return keyLabels.Replace(k.Keys[0] + k.Keys[1])
}

// keysInForce returns the keys that work now, those of the highest mode first. The first so many are not the workbench's own.
func (m *Model) keysInForce() (keys []Key, ofModes int) {
	_, editing := m.modes.listening()[0].(*form)
	for _, mode := range m.modes.listening() {
		for _, group := range mode.keys(m) {
			for _, key := range group.Keys {
				shadows := func(above Key) bool { return slices.Contains(above.Keys, key.Keys[0]) }
				if !slices.ContainsFunc(keys, shadows) && (!editing || key.prominence == searchOnly || !m.form.startsValue(m.state.Scenario, key.Keys[0])) {
					keys = append(keys, key)
				}
			}
		}
		if mode.level() != workbenchLevel {
			ofModes = len(keys)
		}
	}
	return keys, ofModes
}

// hints returns the bottom row. In a mode, the workbench's own keys give way to the mode's.
func (m *Model) hints() (hints []screen.Hint) {
	keys, ofModes := m.keysInForce()
	for i, key := range keys {
		hint := screen.Hint{Key: key.Keys[0], Label: key.briefLabel(m.theme.ASCII), Name: key.hint, Optional: key.prominence == ifRoom}
		if ofModes > 0 && i >= ofModes && hint.Key != "?" && hint.Key != "q" {
			if hint.Optional = true; !slices.Contains([]string{"space", "n", "b"}, hint.Key) {
				continue
			}
		}
		if hint.Name == "play" && m.player.playing {
			hint.Name = "pause"
		}
		// At the end, space starts again and no step is left, which makes room for what to do next.
		if ofModes == 0 && m.frame.Serves(m.state) && m.frame.AtEnd() {
			if hint.Key == "n" || hint.Key == "r" {
				continue
			}
			hint.Name = strings.Replace(hint.Name, "play", "replay", 1)
		}
		if hint.Name == "done" && m.offersUndo() {
			hint.Name = "undo"
		}
		if key.prominence >= ifRoom {
			hints = append(hints, hint)
		}
	}
	return hints
}

// mostMainKeys is the number of keys in the help.
const mostMainKeys = 12

// mainKeys returns the keys that matter most where the viewer is. The last is the one that finds all others.
func (m *Model) mainKeys() (hints []screen.Hint) {
	keys, _ := m.keysInForce()
	for _, key := range keys {
		if key.prominence == searchOnly || key.Keys[0] == "?" || key.Keys[0] == "q" {
			continue
		}
		clause := strings.FieldsFunc(key.Help, func(r rune) bool { return strings.ContainsRune(",:;", r) })[0]
		hints = append(hints, screen.Hint{Key: key.Keys[0], Label: key.briefLabel(m.theme.ASCII), Name: clause})
	}
	if len(hints) > mostMainKeys {
		hints = slices.Delete(hints, mostMainKeys-1, len(hints)-1)
	}
	return hints
}

// help shows the main keys of the modes under it, and what the pictures mean.
type help struct{ main []screen.Hint }

func (help) level() level { return overlayLevel }

func (help) keys(*Model) []KeyGroup {
	return []KeyGroup{{Keys: []Key{does("esc ? enter q", "close", (*Model).closeOverlay).offered(always, "close")}}}
}

// unbound closes the help and presses the key, which the viewer has just read about.
func (help) unbound(m *Model, name string, msg tea.Msg) {
	m.closeOverlay()
	m.press(name, msg)
}

func (h help) show(_ *Model, content *screen.Content) { content.Help = h.main }

// listKeys shows the whole table.
func (m *Model) listKeys() {
	var items []screen.Item
	for _, group := range Keys() {
		for i, key := range group.Keys {
			items = append(items, screen.Item{Name: key.Label(), Detail: key.Help})
			if i == 0 {
				items[len(items)-1].Heading = group.Title
			}
		}
	}
	m.read("All keys", items)
}
