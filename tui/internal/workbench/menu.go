package workbench

import (
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/screen"
)

// menu is a list to choose from. It is open while its sheet is the model's.
type menu struct {
	title, footer string
	items         []canvas.Line
	choice        int
	open          func(choice int)
	sheet         *screen.Sheet
}

func (m *Model) choosing() bool { return m.sheet != nil && m.sheet == m.menu.sheet }

// showMenu opens a list, scrolled so that its chosen item is in sight.
func (m *Model) showMenu(list menu) {
	list.choice = min(max(list.choice, 0), len(list.items)-1)
	list.sheet = &screen.Sheet{Title: list.title, Choices: len(list.items), Scroll: max(0, list.choice-10)}
	for i, item := range list.items {
		line := append(canvas.Line{canvas.Plain("  ")}, item...)
		if i == list.choice {
			line[0].Text = "▸ "
			line[0].Style, line[1].Style = m.theme.Accent, m.theme.Accent
		}
		list.sheet.Lines = append(list.sheet.Lines, line)
	}
	list.sheet.Lines = append(list.sheet.Lines, nil, canvas.Line{m.theme.Dim.Of(list.footer)})
	m.menu, m.sheet = list, list.sheet
}

func (m *Model) moveChoice(by int) {
	m.menu.choice += by
	m.showMenu(m.menu)
}

// choose closes the list and opens an item, if it has that one.
func (m *Model) choose(i int) {
	if m.choosing() && i >= 0 && i < len(m.menu.items) {
		m.sheet = nil
		m.menu.open(i)
	}
}
