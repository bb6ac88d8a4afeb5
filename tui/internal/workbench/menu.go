package workbench

import (
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/screen"
)

// menu is a list to choose from. It is open while its overlay is the model's.
type menu struct {
	title, footer string
	items         []canvas.Line
	headings      map[int]string // each stands before the item with its index
	alone         bool           // whether nothing of the scenario shows behind it
	choice        int
	open          func(choice int)
	overlay       *screen.Overlay
}

func (m *Model) choosing() bool { return m.overlay != nil && m.overlay == m.menu.overlay }

// showMenu opens a list, scrolled so that its chosen item is in sight.
func (m *Model) showMenu(list menu) {
	list.choice = min(max(list.choice, 0), len(list.items)-1)
	list.overlay = &screen.Overlay{Title: list.title, Alone: list.alone}
	for i, item := range list.items {
		if heading, ok := list.headings[i]; ok {
			list.overlay.Lines = append(list.overlay.Lines, canvas.Line{m.theme.Dim.Of(heading)})
		}
		list.overlay.Choices = append(list.overlay.Choices, len(list.overlay.Lines))
		line := append(canvas.Line{canvas.Plain("  ")}, item...)
		if i == list.choice {
			line[0].Text = "▸ "
			line[0].Style, line[1].Style = m.theme.Accent, m.theme.Accent
		}
		list.overlay.Lines = append(list.overlay.Lines, line)
	}
	list.overlay.Lines = append(list.overlay.Lines, nil, canvas.Line{m.theme.Dim.Of(list.footer)})
	if list.choice >= 0 {
		list.overlay.CentreOn(list.overlay.Choices[list.choice], m.width, m.height, m.theme)
	}
	m.menu, m.overlay = list, list.overlay
}

func (m *Model) moveChoice(by int) {
	m.menu.choice += by
	m.showMenu(m.menu)
}

// choose closes the list and opens an item, if it has that one.
func (m *Model) choose(i int) {
	if m.choosing() && i >= 0 && i < len(m.menu.items) {
		m.overlay = nil
		m.menu.open(i)
	}
}
