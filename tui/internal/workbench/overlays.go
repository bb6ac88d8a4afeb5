package workbench

import (
	"strconv"
	"strings"

	tea "charm.land/bubbletea/v2"

	"rislab/tui/internal/screen"
)

func (m *Model) closeOverlay() { m.modes.pop(overlayLevel) }

// reader is a text that is too long for the bottom of the screen.
type reader struct{ screen.Overlay }

func (*reader) level() level                             { return overlayLevel }
func (*reader) keys(*Model) []KeyGroup                   { return []KeyGroup{readerKeys()} }
func (*reader) unbound(*Model, string, tea.Msg)          {}
func (r *reader) show(_ *Model, content *screen.Content) { content.Overlay = &r.Overlay }

func (m *Model) read(title string, items []screen.Item) {
	m.modes.push(&reader{screen.Overlay{Title: title, Items: items, Chosen: -1}})
}

func (m *Model) readOutput(text string) {
	var items []screen.Item
	for line := range strings.SplitSeq(text, "\n") {
		items = append(items, screen.Item{Detail: line})
	}
	m.read("Output", items)
}

// scrollBy returns the rows that the keys down, up, space, pgup and pgdown move by.
func (m *Model) scrollBy(which int) int {
	page := max(1, m.height-6)
	return []int{1, -1, page, -page, page}[which]
}

func readerKeys() KeyGroup {
	return KeyGroup{"In a long text", []Key{
		bind("down up space pgup pgdown", "scroll", func(m *Model, which int) {
			if r, ok := m.modes.at(overlayLevel).(*reader); ok {
				r.Scroll = min(max(0, r.Scroll+m.scrollBy(which)), r.LastScroll(m.width, m.height, m.theme))
			}
		}).offered(always, "scroll"),
		does("esc ? enter q", "close", (*Model).closeOverlay).offered(always, "close"),
	}}
}

// list is items to choose from.
type list struct {
	screen.Overlay
	open func(choice int)
}

func (*list) level() level                             { return overlayLevel }
func (*list) keys(*Model) []KeyGroup                   { return []KeyGroup{listKeys()} }
func (*list) unbound(*Model, string, tea.Msg)          {}
func (l *list) show(_ *Model, content *screen.Content) { content.Overlay = &l.Overlay }

func (l *list) move(by int) { l.Chosen = min(max(l.Chosen+by, 0), len(l.Items)-1) }

// choose closes the list and opens an item, if it has that one.
func (l *list) choose(m *Model, i int) {
	if i >= 0 && i < len(l.Items) {
		m.closeOverlay()
		l.open(i)
	}
}

// numbered puts before an item's name the digit that opens it, which only the first nine have.
func numbered(i int, name string) string {
	if i >= 9 {
		return "  " + name
	}
	return strconv.Itoa(i+1) + " " + name
}

func listKeys() KeyGroup {
	inList := func(act func(m *Model, l *list, which int)) func(*Model, int) {
		return func(m *Model, which int) {
			if l, ok := m.modes.at(overlayLevel).(*list); ok {
				act(m, l, which)
			}
		}
	}
	return KeyGroup{"In a list", []Key{
		bind("down up space pgup pgdown", "choose an item", inList(func(m *Model, l *list, which int) { l.move(m.scrollBy(which)) })).offered(always, "choose"),
		bind("enter", "open the chosen one", inList(func(m *Model, l *list, _ int) { l.choose(m, l.Chosen) })).offered(always, "open"),
		bind("1 2 3 4 5 6 7 8 9", "open that one", inList(func(m *Model, l *list, which int) { l.choose(m, which) })),
		does("esc ? q", "close", (*Model).closeOverlay).offered(always, "close"),
	}}
}
