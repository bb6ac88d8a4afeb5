package screen

import (
	"slices"
	"strings"

	"charm.land/bubbles/v2/viewport"
	"charm.land/lipgloss/v2"

	"rislab/tui/internal/canvas"
)

// Overlay is a text or a list that takes the place of the runs until it is closed.
type Overlay struct {
	Title, Footer string
	Items         []Item
	// Chosen is the item that is kept in sight, or −1 if the overlay is only to be read. Then Scroll is its first row.
	Chosen, Scroll int
}

// Item is a line of an overlay. Its texts are plain.
type Item struct {
	Heading      string // stands above it, unless ""
	Name, Detail string
	Off          bool // whether it has nothing to show here
}

// widestOverlay bounds the text inside an overlay's border.
const widestOverlay = 96

// overlayLayout is an overlay's text in a window.
type overlayLayout struct {
	title, footer []string
	rows          []string
	items         []int // the item to which each row belongs, or −1 for a heading
	width, height int   // of the part that scrolls
}

func (o Overlay) layOut(t *canvas.Theme, area canvas.Rect) overlayLayout {
	l := overlayLayout{width: min(area.W-4, widestOverlay)}
	l.title = canvas.Wrap(l.width, t.Bold.Render(o.Title))
	l.footer = when(o.Footer != "", canvas.Wrap(l.width, t.Dim.Render(o.Footer)))
	add := func(item int, rows ...string) {
		l.rows, l.items = append(l.rows, rows...), append(l.items, slices.Repeat([]int{item}, len(rows))...)
	}
	nameWidth := 0
	for _, item := range o.Items {
		nameWidth = max(nameWidth, when(item.Name != "", lipgloss.Width(t.Normal.Render(item.Name))+4))
	}
	for i, item := range o.Items {
		if item.Heading != "" {
			add(-1, canvas.Wrap(l.width, t.Dim.Render(item.Heading))...)
		}
		name, detail := t.Bold.Render("  "+item.Name), t.Normal.Render(item.Detail)
		if item.Off {
			name, detail = t.Dim.Render("  "+item.Name), t.Dim.Render(item.Detail)
		}
		if i == o.Chosen {
			name = t.Accent.Render("▸ " + item.Name)
		}
		switch {
		case item.Name == "":
			add(i, canvas.Wrap(l.width, detail)...)
		case item.Detail == "" || nameWidth > l.width*2/3:
			add(i, canvas.Wrap(l.width, name+"  "+detail)...)
		default:
			row := lipgloss.JoinHorizontal(lipgloss.Top, lipgloss.PlaceHorizontal(nameWidth, lipgloss.Left, name), strings.Join(canvas.Wrap(l.width-nameWidth, detail), "\n"))
			add(i, strings.Split(row, "\n")...)
		}
	}
	const borders = 2
	l.width = min(l.width, lipgloss.Width(strings.Join(slices.Concat(l.title, l.rows, l.footer), "\n")))
	l.height = max(1, min(len(l.rows), area.H-borders-len(l.title)-len(l.footer)))
	return l
}

// LastScroll returns how far an overlay can scroll in a window.
func (o Overlay) LastScroll(width, height int, t *canvas.Theme) int {
	l := o.layOut(t, canvas.Rect{W: width - 2, H: height - 1})
	return max(0, len(l.rows)-l.height)
}

func (p *painter) drawOverlay(area canvas.Rect) {
	overlay := *p.Overlay
	if p.Notice.Bad {
		overlay.Footer = p.Notice.Text
	}
	l := overlay.layOut(p.Theme, area)
	view := viewport.New(viewport.WithWidth(l.width), viewport.WithHeight(l.height))
	view.SetContentLines(l.rows)
	view.SetYOffset(p.Overlay.Scroll)
	if p.Overlay.Chosen >= 0 {
		view.SetYOffset(slices.Index(l.items, p.Overlay.Chosen) - l.height/2)
	}
	frame := lipgloss.NewStyle().Border(lipgloss.RoundedBorder()).BorderForeground(p.Border.GetForeground()).Padding(0, 1)
	block := frame.Render(lipgloss.JoinVertical(lipgloss.Left, slices.Concat(l.title, []string{view.View()}, l.footer)...))
	box := area.Centre(lipgloss.Size(block))
	p.Print(box, block)

	p.Zone(canvas.Zone{Rect: area, Click: func(int, int) canvas.Action { return press("esc") }, Wheel: wheel(press("up"), press("down"))})
	_, list := box.Inset(2, 1).Top(len(l.title))
	for y, item := range l.items[view.YOffset():][:min(l.height, len(l.items))] {
		if item >= 0 && p.Overlay.Chosen >= 0 {
			p.Button(list.Row(y), canvas.Action{Choice: item + 1})
		}
	}
	if !view.AtBottom() {
		_, more := p.TextRight(box.Inset(2, 0).Row(box.H-1), p.Accent.Render(" ▼ more "))
		p.Button(more, press("space"))
	}
}
